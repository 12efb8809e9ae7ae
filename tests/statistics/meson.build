foreach name : ['files', 'sums']
  test('statistics-' + name,
    executable('test-' + name, 'test-' + name + '.c', dependencies: app_dep),
    env: test_env, protocol: 'tap', timeout: 300)
endforeach

foreach name : ['stats', 'trend']
  test('statistics-' + name, python, args: pytest_args + files('test_' + name + '.py'),
    depends: oqc, env: test_env, protocol: 'tap', timeout: 300)
endforeach
