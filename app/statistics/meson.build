app_sources += files(
  'oqc-capability.c',
  'oqc-spread.c',
)
