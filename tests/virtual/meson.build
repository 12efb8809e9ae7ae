rig = static_library('rig', 'rig.c', dependencies: virtual_dep)

foreach name : ['adapter', 'instruments', 'module', 'violations']
  test('virtual-' + name,
    executable('test-' + name, 'test-' + name + '.c', link_with: rig, dependencies: virtual_dep),
    env: test_env, protocol: 'tap', timeout: 300)
endforeach

test('oqc-bench', python, args: pytest_args + files('test_bench.py'),
  depends: oqc_bench, env: test_env, protocol: 'tap', timeout: 600)
