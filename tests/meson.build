pytest_args = ['-B', '-m', 'pytest', '-qq', '--no-summary', '-p', 'no:cacheprovider',
               '-o', 'console_output_style=classic']

test_env = environment({
  'G_TEST_SRCDIR': meson.current_source_dir(),
  'G_DEBUG': 'fatal-warnings',
  'G_SLICE': 'always-malloc',
  'LSAN_OPTIONS': 'suppressions=' + meson.current_source_dir() / 'ui/leaks.supp:print_suppressions=0',
  'OQC_BUILD_DIR': meson.project_build_root(),
})

test_rig_dep = declare_dependency(
  link_with: static_library('oqc-test-rig', 'oqc-test-rig.c', 'fuzz/tape.c',
    dependencies: [app_dep, virtual_dep]),
  dependencies: [app_dep, virtual_dep])

foreach name : ['pattern', 'profile', 'sampling', 'mpsse', 'usbtmc', 'interlock', 'unit',
                'equipment', 'fixture-check', 'cycle-time', 'stand-by', 'lines', 'adjust',
                'fixture-file', 'chamber', 'waking']
  test(name, executable('test-' + name, 'test-' + name + '.c', dependencies: test_rig_dep),
    env: test_env, protocol: 'tap', timeout: 600)
endforeach

test_rack = static_library('oqc-test-rack', 'oqc-test-rack.c', dependencies: test_rig_dep)
foreach name : ['rack', 'rack-faults']
  test(name,
    executable('test-' + name, 'test-' + name + '.c', link_with: test_rack, dependencies: test_rig_dep),
    env: test_env, protocol: 'tap', timeout: 600)
endforeach

test('chamber-ports',
  executable('test-chamber-ports', 'test-chamber-ports.c', dependencies: test_rig_dep),
  depends: oqc_bench, env: test_env, protocol: 'tap', timeout: 600)

foreach name : ['layers', 'cli', 'limits', 'records', 'released', 'durability', 'names', 'console',
                'bring_up', 'usb']
  test(name, python, args: pytest_args + files('test_' + name + '.py'),
    depends: [oqc, oqc_bench], env: test_env, protocol: 'tap', timeout: 600,
    suite: name in ['console', 'bring_up', 'usb'] ? 'slow' : [], priority: name == 'usb' ? 2 : 0)
endforeach

test('console-lines', executable('test-console', 'test-console.c', dependencies: test_rig_dep),
  env: test_env, protocol: 'tap', timeout: 600)
test('python', python, args: pytest_args + files('test_python.py'),
  depends: [oqc, oqc_bench], env: test_env, protocol: 'tap', timeout: 600, suite: 'slow')

test('install', python, args: pytest_args + files('test_install.py'),
  depends: [help_files, has_window ? catalogues : []], env: test_env, protocol: 'tap', timeout: 300)

subdir('catalogue')
subdir('lots')
subdir('statistics')
subdir('report')
subdir('lab')
subdir('plant')
subdir('bench')
subdir('virtual')
subdir('fuzz')
if has_window
  subdir('ui')
endif
