foreach name : ['grading', 'pick']
  test(name, executable('test-' + name, 'test-' + name + '.c', dependencies: test_rig_dep),
    env: test_env, protocol: 'tap', timeout: 300)
endforeach

sampling_probe = executable('sampling-probe', 'sampling-probe.c', dependencies: app_dep)

foreach name : ['sampling_sums', 'plan_and_grade']
  test(name, python, args: pytest_args + files('test_' + name + '.py'),
    depends: [oqc, sampling_probe], env: test_env, protocol: 'tap', timeout: 300)
endforeach
