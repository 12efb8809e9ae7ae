/* What an inspector says of one check: the flaws seen, each with its evidence. */
#pragma once

#include "sequences/oqc-defect.h"

typedef struct
{
  char *flaw; /* as oqc_defect_grade() takes it */
  OqcEvidence evidence;
} OqcSighting;

typedef struct
{
  GPtrArray *sightings; /* of OqcSighting; none passes the check */
  gboolean may_go_back; /* set for the inspector: there is an earlier pattern */
  gboolean go_back;     /* in place of an answer: show that pattern and ask again */
} OqcAnswer;

/* Returns: (transfer full): a pass. */
OqcAnswer *oqc_answer_new (void);
void oqc_answer_free (OqcAnswer *self);
/* Returns: (transfer none): with no evidence yet. */
OqcSighting *oqc_answer_add (OqcAnswer *self, const char *flaw);
/* @flaws is NULL-terminated. */
void oqc_answer_add_all (OqcAnswer *self, const char *const *flaws);

/* As oqc_defect_grade(); each new finding has a copy of its sighting's evidence. */
gboolean oqc_answer_grade (const OqcAnswer *self, const GPtrArray *catalogue, OqcStage stage,
                           const char *step, GPtrArray *findings, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcAnswer, oqc_answer_free)
