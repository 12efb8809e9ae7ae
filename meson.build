project('oqc-station', 'c',
  version: '0.1.0',
  meson_version: '>= 1.0',
  default_options: ['c_std=c17', 'warning_level=2', 'buildtype=debugoptimized', 'b_pch=false'])

cc = meson.get_compiler('c')
gnome = import('gnome')

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DOQC_VERSION="@0@"'.format(meson.project_version()),
  # Debian 12 sets the API level, also when building on something newer.
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_74',
  cc.get_supported_arguments(
    '-Wno-unused-parameter', '-Wno-missing-field-initializers', '-Wformat=2',
    '-Wno-format-nonliteral', '-Wmissing-prototypes', '-Wshadow', '-Wstrict-prototypes', '-Wvla'),
  language: 'c')

# On x86, GCC 14.2 at -O2 inverts the test in `mask >> n & 1 ? mask : 1U << n` when it uses the BT
# instruction. Pins and rails are such masks, so no GCC may use it.
if cc.get_id() == 'gcc'
  add_project_arguments(cc.get_supported_arguments('-mtune-ctrl=^use_bt'), language: 'c')
endif

base_dep = declare_dependency(
  include_directories: '.',
  dependencies: [
    dependency('gio-unix-2.0', version: '>= 2.74', include_type: 'system'),
    cc.find_library('m'),
  ])
# Only CI precompiles these, as Clang's tools cannot read what GCC makes of them.
gio_pch = meson.project_source_root() / '.ci/pch/oqc-gio.h'
adwaita_pch = meson.project_source_root() / '.ci/pch/oqc-adwaita.h'
json_dep = dependency('json-glib-1.0', include_type: 'system')

# The distribution's Python, which has the distribution's modules.
python = find_program('/usr/bin/python3', 'python3')

window = get_option('window')
gtk_deps = [
  dependency('gtk4', version: '>= 4.8', include_type: 'system', required: window),
  dependency('gtk4-unix-print', include_type: 'system', required: window),
  dependency('libadwaita-1', version: '>= 1.2', include_type: 'system', required: window),
]
alsa_dep = dependency('alsa', include_type: 'system', required: window)
has_window = true
foreach library : gtk_deps + alsa_dep
  has_window = has_window and library.found()
endforeach
summary('The window, oqc-station', has_window, bool_yn: true)

subdir('pattern-library')
subdir('hw')
subdir('sequences')
subdir('db')
subdir('app')
if has_window
  subdir('ui')
endif
subdir('docs')
if get_option('tests')
  subdir('tests')
endif
