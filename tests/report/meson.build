report_env = test_env
report_env.set('LSAN_OPTIONS', 'suppressions=' + meson.project_source_root() / 'tests/ui/leaks.supp')

test('chart', executable('test-chart', 'test-chart.c', dependencies: app_dep),
  env: report_env, protocol: 'tap')
