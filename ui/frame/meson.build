ui_sources += files(
  'oqc-callout.c',
  'oqc-exit-guard.c',
  'oqc-file-entry.c',
  'oqc-main-menu.c',
  'oqc-main-window.c',
  'oqc-problem-page.c',
  'oqc-sync-sign.c',
)
ui_sources += gnome.compile_resources('oqc-frame-resources', 'frame.gresource.xml',
  c_name: 'oqc_frame')

install_data('oqc-station.svg', install_dir: get_option('datadir') / 'icons/hicolor/scalable/apps')
install_data('oqc-station.desktop', install_dir: get_option('datadir') / 'applications')
