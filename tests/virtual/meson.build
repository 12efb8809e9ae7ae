rig = static_library('rig', 'rig.c', dependencies: virtual_dep)

foreach name : ['module']
  test('virtual-' + name,
    executable('test-' + name, 'test-' + name + '.c', link_with: rig, dependencies: virtual_dep),
    env: test_env, protocol: 'tap', timeout: 300)
endforeach
