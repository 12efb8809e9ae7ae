# The programs that ./run bench needs, besides those of the tests.
time_cycle = executable('oqc-time-cycle', 'time-cycle.c', dependencies: [test_rig_dep, json_dep])
executable('oqc-time-usb-frame', 'time-usb-frame.c',
  dependencies: [app_dep, dependency('libusb-1.0', include_type: 'system')], export_dynamic: true)
executable('oqc-time-database', 'oqc-time-database.c', link_with: filler,
  dependencies: [test_rig_dep, sqlite_dep])
executable('oqc-try-lines', 'try-lines.c', dependencies: test_rig_dep)
if has_window
  executable('oqc-empty-window', 'empty-window.c', dependencies: gtk_deps, c_pch: adwaita_pch)
  shared_module('oqc-window-probe', 'window-probe.c', dependencies: gtk_deps[0])
endif

test('floor', python, args: pytest_args + files('test_floor.py'), depends: time_cycle, env: test_env,
  protocol: 'tap', timeout: 300)
