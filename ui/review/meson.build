ui_sources += files(
  'oqc-review-page.c',
)
ui_sources += gnome.compile_resources('oqc-review-resources', 'review.gresource.xml',
  c_name: 'oqc_review')
