ui_sources = files(
  'oqc-frame-view.c',
  'oqc-key-button.c',
  'oqc-limit-bar.c',
  'oqc-notice-view.c',
  'oqc-power-sign.c',
  'oqc-reading-row.c',
  'oqc-station.c',
  'oqc-widgets.c',
)
subdir('bench')
subdir('engineer')
subdir('frame')
subdir('inspect')
subdir('lab')
subdir('po')
subdir('review')
subdir('start')

# Debian 12 sets the API level, also when building on something newer.
gtk_dep = declare_dependency(
  compile_args: [
    '-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8', '-DGDK_VERSION_MAX_ALLOWED=GDK_VERSION_4_8',
    '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2', '-DADW_VERSION_MAX_ALLOWED=ADW_VERSION_1_2',
  ],
  dependencies: gtk_deps)

station_exe = executable('oqc-station', ui_sources,
  gnome.compile_resources('oqc-station-resources', 'oqc-station.gresource.xml'),
  c_pch: adwaita_pch,
  dependencies: [model_dep, gtk_dep, alsa_dep],
  install: true)
