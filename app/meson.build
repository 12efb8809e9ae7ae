# Each folder adds its sources and libraries.
app_sources = []
app_libraries = [sequences_dep, db_dep, virtual_dep, json_dep, cc.find_library('csv', has_headers: 'csv.h')]
subdir('files')
subdir('chart')
subdir('quality')
subdir('report')
subdir('station')
subdir('statistics')
subdir('trend')
subdir('sampling')

app_dep = declare_dependency(
  link_with: static_library('oqc-app',
    app_sources,
    'bench/oqc-bench-check.c',
    'bench/oqc-bench-choice.c',
    'bench/oqc-scan-draft.c',
    'bench/oqc-scan.c',
    'lab/oqc-console-measure.c',
    'lab/oqc-console-module.c',
    'lab/oqc-console-record.c',
    'lab/oqc-console-time.c',
    'lab/oqc-console.c',
    'lab/oqc-lab-air.c',
    'lab/oqc-lab-checks.c',
    'lab/oqc-lab-hold.c',
    'lab/oqc-lab-journal.c',
    'lab/oqc-lab-orders.c',
    'lab/oqc-lab-readings.c',
    'lab/oqc-lab-run.c',
    'lab/oqc-lab-samples.c',
    'lab/oqc-lab-shortfalls.c',
    'lab/oqc-lab-start.c',
    'lab/oqc-lab-verdict.c',
    'lab/oqc-lab.c',
    'lab/oqc-notebook.c',
    'oqc-app-error.c',
    c_pch: gio_pch,
    dependencies: app_libraries),
  dependencies: [sequences_dep, json_dep])

subdir('cli')
subdir('model')
subdir('python')
