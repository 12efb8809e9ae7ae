foreach name : ['switching', 'verdicts', 'search']
  test('lots-' + name, executable('test-' + name, 'test-' + name + '.c', dependencies: test_rig_dep),
    env: test_env, protocol: 'tap', timeout: 300)
endforeach

foreach name : ['history', 'decisions', 'people', 'intake', 'chain', 'shortcuts']
  test('lots-' + name, python, args: pytest_args + files('test_' + name + '.py'),
    depends: [oqc, oqc_bench], env: test_env, protocol: 'tap', timeout: 600, suite: 'slow',
    priority: name == 'history' ? 1 : 0)
endforeach
