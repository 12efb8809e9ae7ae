model_sources += files(
  'oqc-approval.c',
  'oqc-engineer-action.c',
)
