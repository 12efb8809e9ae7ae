ui_sources += files('oqc-engineer-dialog.c')
ui_sources += gnome.compile_resources('oqc-engineer-resources', 'engineer.gresource.xml',
  c_name: 'oqc_engineer')
