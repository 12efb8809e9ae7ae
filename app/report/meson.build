app_sources += files(
  'oqc-report-csv.c',
  'oqc-report-json.c',
  'oqc-report-text.c',
  'oqc-table.c',
)
