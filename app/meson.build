app_dep = declare_dependency(
  link_with: static_library('oqc-app',
    'oqc-app-error.c',
    'quality/oqc-sampling.c',
    'quality/oqc-tally.c',
    'report/oqc-report-csv.c',
    'report/oqc-report-json.c',
    'report/oqc-report-text.c',
    'report/oqc-table.c',
    'station/oqc-equipment.c',
    'station/oqc-inspection.c',
    'station/oqc-label.c',
    'station/oqc-lot.c',
    'station/oqc-records.c',
    'station/oqc-simulation.c',
    'station/oqc-virtual-inspector.c',
    dependencies: [
      sequences_dep, db_dep, virtual_dep, json_dep, cc.find_library('csv', has_headers: 'csv.h'),
    ]),
  dependencies: [sequences_dep, json_dep])

subdir('cli')
subdir('model')
