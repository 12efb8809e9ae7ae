app_sources += files(
  'oqc-figures-json.c',
  'oqc-figures-text.c',
  'oqc-study-columns.c',
  'oqc-study-gauge.c',
  'oqc-study-report.c',
  'oqc-study.c',
  'oqc-trend-json.c',
  'oqc-trend-text.c',
  'oqc-trend.c',
)
