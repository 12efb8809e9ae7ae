# Made only on demand, by './run fuzz' and by CI. Clang compiles the parsers again, with libFuzzer's
# counters and the sanitizers. These objects come before the build's own libraries, which give the
# rest.
parsers = [
  'app/files/oqc-grid.c',
  'app/files/oqc-numeral.c',
  'app/files/oqc-serial-list.c',
  'app/files/oqc-sheet-header.c',
  'app/files/oqc-sheet.c',
  'app/lab/oqc-console-measure.c',
  'app/lab/oqc-console-module.c',
  'app/lab/oqc-console-record.c',
  'app/lab/oqc-console-time.c',
  'app/lab/oqc-console.c',
  'app/station/oqc-intake-import.c',
  'app/station/oqc-label.c',
  'app/trend/oqc-study-columns.c',
  'app/trend/oqc-study-gauge.c',
  'app/trend/oqc-study.c',
  'hw/chamber/oqc-chamber.c',
  'hw/chamber/oqc-espec.c',
  'hw/chamber/oqc-modbus.c',
  'hw/chamber/oqc-watlow.c',
  'hw/config/oqc-config.c',
  'hw/config/oqc-quantity.c',
  'hw/config/oqc-text-file.c',
  'hw/controller/oqc-controller.c',
  'hw/fixture/oqc-adjust-rules.c',
  'hw/fixture/oqc-fixture-chamber.c',
  'hw/fixture/oqc-fixture-parser.c',
  'hw/fixture/oqc-power-rules.c',
  'hw/instrument/oqc-dialect.c',
  'hw/instrument/oqc-lines.c',
  'hw/instrument/oqc-link.c',
  'hw/instrument/oqc-meter.c',
  'hw/instrument/oqc-pr670.c',
  'hw/instrument/oqc-scpi.c',
  'hw/instrument/oqc-supply.c',
  'hw/instrument/oqc-usbtmc.c',
  'hw/virtual/oqc-virtual-faults.c',
  'sequences/oqc-defect-sizes.c',
  'sequences/oqc-defect.c',
  'sequences/oqc-inspector.c',
  'sequences/oqc-lab-test.c',
  'sequences/oqc-profile-catalogue.c',
  'sequences/oqc-profile-files.c',
  'sequences/oqc-profile-lot.c',
  'sequences/oqc-profile-module.c',
  'sequences/oqc-profile-steps.c',
  'sequences/oqc-profile.c',
]

clang = find_program('clang.sh')
clang_args = [
  '-std=c17', '-D_GNU_SOURCE', '-O1', '-gline-tables-only', '-gdwarf-4', '-w',
  '-fsanitize=fuzzer-no-link,address,undefined', '-fno-sanitize-recover=all',
  '-I', meson.project_source_root(), '-I', meson.project_build_root(),
  run_command('pkg-config', '--cflags', 'gio-unix-2.0', 'json-glib-1.0', 'libmodbus', check: true)
    .stdout().split(),
]

# Reading GLib's headers would otherwise take most of the time.
header = custom_target(input: gio_pch, output: 'gio.pch', depfile: 'gio.d',
  command: [clang, clang_args, '-MD', '-MF', '@DEPFILE@', '-x', 'c-header', '@INPUT@', '-o', '@OUTPUT@'])

instrumented = []
foreach parser : parsers
  instrumented += custom_target(input: meson.project_source_root() / parser,
    output: '@BASENAME@.o', depfile: '@BASENAME@.d',
    command: [clang, clang_args, '-include-pch', header, '-MD', '-MF', '@DEPFILE@',
              '-c', '@INPUT@', '-o', '@OUTPUT@'],
    depends: [dialect_resources, module_resources])
endforeach

executable('oqc-fuzz', 'fuzz-console.c', 'fuzz-files.c', 'fuzz-replies.c', 'fuzz.c', 'mutate.c',
  instrumented,
  custom_target(output: 'libfuzzer.a', command: [clang, 'runtime', '@OUTPUT@']),
  c_args: '-DSOURCE_ROOT="@0@"'.format(meson.project_source_root()),
  link_args: ['-fsanitize=address,undefined', '-l:libstdc++.so.6'],
  dependencies: test_rig_dep,
  build_by_default: false)
