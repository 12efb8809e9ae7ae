# Each folder adds its sources.
model_sources = []
subdir('review')

model_dep = declare_dependency(
  link_with: static_library('oqc-model', model_sources,
    'oqc-cycle-settings.c',
    'oqc-fault-menu.c', 'oqc-lot-draft.c', 'oqc-notice.c', 'oqc-opening.c',
    'oqc-station-model.c', 'oqc-unit-job.c', 'oqc-unit-model.c', 'oqc-wording.c', 'oqc-worker.c',
    dependencies: app_dep),
  dependencies: app_dep)
