test('key-guard',
  executable('test-key-guard', 'test-key-guard.c', '../../ui/inspect/oqc-key-guard.c',
    dependencies: [model_dep, gtk_dep]),
  env: test_env, protocol: 'tap')

test('photo',
  executable('test-photo', 'test-photo.c', '../../ui/inspect/oqc-photo.c',
    dependencies: [model_dep, gtk_dep]),
  env: test_env, protocol: 'tap')

foreach name : ['answers', 'cycle']
  test(name,
    executable('test-' + name, 'test-' + name + '.c', dependencies: [model_dep, test_rig_dep]),
    env: test_env, protocol: 'tap', timeout: 300)
endforeach

test('fault-menu', executable('test-fault-menu', 'test-fault-menu.c', dependencies: model_dep),
  env: test_env, protocol: 'tap', timeout: 300)

test('station-window', python, args: pytest_args + files('test_station.py'),
  protocol: 'tap', env: test_env, depends: [station_exe, oqc, oqc_bench], timeout: 900, priority: 1,
  suite: 'slow')

test('station-model',
  executable('test-station-model', 'test-station-model.c', dependencies: model_dep),
  env: test_env, protocol: 'tap', depends: catalogues, timeout: 300)

test('stored-text',
  executable('test-stored-text', 'test-stored-text.c', dependencies: [model_dep, test_rig_dep]),
  env: test_env, protocol: 'tap', depends: catalogues)

foreach name : ['start', 'bench_page', 'lab_page', 'translations', 'controls', 'storage',
                'names_shown']
  test(name, python, args: pytest_args + files('test_' + name + '.py'),
    protocol: 'tap', env: test_env, depends: [station_exe, oqc, oqc_bench, catalogues], timeout: 900, priority: 1,
  suite: 'slow')
endforeach

test('review-models',
  executable('test-review-models', 'test-review-models.c',
    dependencies: [model_dep, test_rig_dep]),
  env: test_env, protocol: 'tap', timeout: 300)
test('review-window', python, args: pytest_args + files('test_review.py'),
  protocol: 'tap', env: test_env, depends: [station_exe, oqc], timeout: 900, priority: 1,
  suite: 'slow')

test('sync-window', python, args: pytest_args + files('test_sync_window.py'),
  protocol: 'tap', env: test_env, depends: [station_exe, oqc, oqc_fill], timeout: 900, priority: 1,
  suite: 'slow')
