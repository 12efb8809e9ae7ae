ui_sources += files(
  'oqc-count-view.c',
  'oqc-flaw-editor.c',
  'oqc-pedal-bar.c',
  'oqc-photo.c',
  'oqc-sound.c',
  'oqc-stop-key.c',
)
ui_sources += gnome.compile_resources('oqc-inspect-resources', 'inspect.gresource.xml',
  c_name: 'oqc_inspect')
