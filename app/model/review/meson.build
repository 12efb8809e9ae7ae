model_sources += files(
  'oqc-approval.c',
  'oqc-dossier.c',
  'oqc-engineer-action.c',
  'oqc-exhibit.c',
  'oqc-export.c',
  'oqc-listing.c',
  'oqc-query.c',
  'oqc-review-lists.c',
  'oqc-review-words.c',
  'oqc-safeguards.c',
  'oqc-trend-board.c',
  'oqc-upkeep.c',
)
