# The distribution's Python, which has the distribution's modules.
python = find_program('/usr/bin/python3', 'python3')
pytest_args = ['-B', '-m', 'pytest', '-p', 'no:terminal', '-p', 'no:cacheprovider']

test_env = environment({
  'G_TEST_SRCDIR': meson.current_source_dir(),
  'G_DEBUG': 'fatal-warnings',
  'G_SLICE': 'always-malloc',
  'OQC_BUILD_DIR': meson.project_build_root(),
})

foreach name, deps : {
  'pattern': pattern_dep,
}
  test(name, executable('test-' + name, 'test-' + name + '.c', dependencies: deps),
    env: test_env, protocol: 'tap', timeout: 300)
endforeach

subdir('virtual')
subdir('ui')
