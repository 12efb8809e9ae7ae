filler = static_library('oqc-filler', 'oqc-filler.c', dependencies: test_rig_dep)
oqc_fill = executable('oqc-fill', 'oqc-fill.c', link_with: filler, dependencies: test_rig_dep)

foreach name : ['sharing', 'decisions', 'mishaps']
  test('plant-' + name, python, args: pytest_args + files('test_plant_' + name + '.py'),
    depends: [oqc, oqc_fill], env: test_env, protocol: 'tap', timeout: 600, suite: 'slow',
    priority: 1)
endforeach
