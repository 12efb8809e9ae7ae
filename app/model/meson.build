locale_dir = get_option('datadir') / 'oqc-station/locale'

# Each folder adds its sources.
model_sources = []
subdir('bench')
subdir('lab')
subdir('review')
model_sources += files('oqc-briefing.c', 'oqc-language.c', 'oqc-preferences.c',
  'oqc-station-model-close.c', 'oqc-station-model-steps.c', 'oqc-stored-text.c',
  'oqc-sync-model.c', 'oqc-sync-words.c')

model_dep = declare_dependency(
  link_with: static_library('oqc-model', model_sources,
    'oqc-cycle-settings.c', 'oqc-flaw-sheet.c', 'oqc-lot-watch.c', 'oqc-unit-answers.c',
    'oqc-fault-menu.c', 'oqc-lot-draft.c', 'oqc-notice.c', 'oqc-opening.c',
    'oqc-station-model.c', 'oqc-unit-job.c', 'oqc-unit-model.c', 'oqc-wording.c', 'oqc-worker.c',
    c_args: '-DOQC_LOCALE_DIR="@0@"'.format(get_option('prefix') / locale_dir),
    c_pch: gio_pch,
    dependencies: app_dep),
  dependencies: app_dep)
