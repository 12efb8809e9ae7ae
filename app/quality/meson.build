app_sources += files(
  'oqc-sampling-105e.c',
  'oqc-sampling-1916.c',
  'oqc-sampling.c',
  'oqc-site-table.c',
  'oqc-switching.c',
  'oqc-tally.c',
)
app_sources += gnome.compile_resources('oqc-tables', 'tables.gresource.xml', c_name: 'oqc_tables')
