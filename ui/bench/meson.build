ui_sources += files(
  'oqc-bench-page.c',
  'oqc-calibration-pane.c',
  'oqc-check-pane.c',
  'oqc-cycle-pane.c',
  'oqc-fact-row.c',
  'oqc-fixture-pane.c',
  'oqc-manual-pane.c',
)
ui_sources += gnome.compile_resources('oqc-bench-resources', 'bench.gresource.xml',
  c_name: 'oqc_bench')
