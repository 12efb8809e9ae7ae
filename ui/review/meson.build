ui_sources += files(
  'oqc-grid-holder.c',
  'oqc-list-screens.c',
  'oqc-listing-view.c',
  'oqc-lot-screen.c',
  'oqc-report-tools.c',
  'oqc-review-kit.c',
  'oqc-review-page.c',
  'oqc-review-view.c',
  'oqc-trends-screen.c',
  'oqc-unit-screen.c',
  'oqc-upkeep-screens.c',
)
ui_sources += gnome.compile_resources('oqc-review-resources', 'review.gresource.xml',
  c_name: 'oqc_review')
