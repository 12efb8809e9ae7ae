# Each folder adds its sources and libraries.
app_sources = []
app_libraries = [sequences_dep, db_dep, virtual_dep, json_dep, cc.find_library('csv', has_headers: 'csv.h')]
subdir('files')
subdir('chart')
subdir('report')
subdir('statistics')
subdir('trend')
subdir('sampling')

app_dep = declare_dependency(
  link_with: static_library('oqc-app',
    app_sources,
    'bench/oqc-bench-check.c',
    'bench/oqc-scan-draft.c',
    'bench/oqc-scan.c',
    'lab/oqc-console.c',
    'oqc-app-error.c',
    'quality/oqc-sampling-105e.c',
    'quality/oqc-sampling-1916.c',
    'quality/oqc-sampling.c',
    'quality/oqc-tally.c',
    'station/oqc-equipment.c',
    'station/oqc-inspection.c',
    'station/oqc-label.c',
    'station/oqc-lot.c',
    'station/oqc-picture.c',
    'station/oqc-records.c',
    'station/oqc-simulation.c',
    'station/oqc-virtual-inspector.c',
    gnome.compile_resources('oqc-tables', 'quality/tables.gresource.xml',
      source_dir: 'quality', c_name: 'oqc_tables'),
    dependencies: app_libraries),
  dependencies: [sequences_dep, json_dep])

install_data('quality/mil-std-1916.ini')

subdir('cli')
subdir('model')
