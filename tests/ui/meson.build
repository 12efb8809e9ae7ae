test('key-guard',
  executable('test-key-guard', 'test-key-guard.c', '../../ui/oqc-key-guard.c',
    dependencies: [base_dep, gtk_dep]),
  env: test_env, protocol: 'tap')

test('fault-menu', executable('test-fault-menu', 'test-fault-menu.c', dependencies: model_dep),
  env: test_env, protocol: 'tap', timeout: 300)

test('station-window', python, args: pytest_args + files('test_station.py'),
  protocol: 'tap', env: test_env, depends: [station_exe, oqc_bench], timeout: 900)
