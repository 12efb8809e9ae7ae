locale_dir = get_option('datadir') / 'oqc-station/locale'

model_sources = files(
  'oqc-briefing.c',
  'oqc-cycle-settings.c',
  'oqc-fault-menu.c',
  'oqc-flaw-sheet.c',
  'oqc-language.c',
  'oqc-lot-draft.c',
  'oqc-lot-watch.c',
  'oqc-notice.c',
  'oqc-opening.c',
  'oqc-preferences.c',
  'oqc-station-model-close.c',
  'oqc-station-model-steps.c',
  'oqc-station-model.c',
  'oqc-stored-text.c',
  'oqc-sync-model.c',
  'oqc-sync-words.c',
  'oqc-unit-answers.c',
  'oqc-unit-job.c',
  'oqc-unit-model.c',
  'oqc-wording.c',
  'oqc-worker.c',
)
subdir('bench')
subdir('lab')
subdir('review')

model_dep = declare_dependency(
  link_with: static_library('oqc-model', model_sources,
    c_args: '-DOQC_LOCALE_DIR="@0@"'.format(get_option('prefix') / locale_dir),
    c_pch: gio_pch,
    dependencies: app_dep),
  dependencies: app_dep)
