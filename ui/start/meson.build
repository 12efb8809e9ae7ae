ui_sources += files(
  'oqc-briefing-page.c',
  'oqc-clearance.c',
  'oqc-lot-form.c',
  'oqc-lot-page.c',
  'oqc-lot-row.c',
  'oqc-pick-map.c',
  'oqc-pick-tile.c',
  'oqc-plan-view.c',
  'oqc-sign-in-page.c',
  'oqc-tray-view.c',
)
ui_sources += gnome.compile_resources('oqc-start-resources', 'start.gresource.xml',
  c_name: 'oqc_start')
