app_sources += files(
  'oqc-grid.c',
  'oqc-numeral.c',
  'oqc-serial-list.c',
  'oqc-settings-file.c',
  'oqc-sheet-header.c',
  'oqc-sheet.c',
)
