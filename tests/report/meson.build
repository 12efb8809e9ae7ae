report_env = test_env
report_env.set('PYTHONPATH', meson.project_source_root() / 'tests')

test('chart', executable('test-chart', 'test-chart.c', dependencies: app_dep),
  env: report_env, protocol: 'tap')

test('reports', python, args: pytest_args + files('test_reports.py'),
  depends: [oqc, executable('strained-lot', 'strained-lot.c', dependencies: app_dep)],
  env: report_env, protocol: 'tap', timeout: 600)
