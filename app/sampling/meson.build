app_sources += files(
  'oqc-oc.c',
  'oqc-pick.c',
  'oqc-risk.c',
)
