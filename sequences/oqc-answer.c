#include "sequences/oqc-answer.h"

static void
sighting_free (gpointer data)
{
  OqcSighting *self = data;

  g_free (self->flaw);
  oqc_evidence_clear (&self->evidence);
  g_free (self);
}

OqcAnswer *
oqc_answer_new (void)
{
  OqcAnswer *self = g_new0 (OqcAnswer, 1);

  self->sightings = g_ptr_array_new_with_free_func (sighting_free);
  return self;
}

void
oqc_answer_free (OqcAnswer *self)
{
  g_ptr_array_unref (self->sightings);
  g_free (self);
}

OqcSighting *
oqc_answer_add (OqcAnswer *self, const char *flaw)
{
  OqcSighting *sighting = g_new0 (OqcSighting, 1);

  sighting->flaw = g_strdup (flaw);
  g_ptr_array_add (self->sightings, sighting);
  return sighting;
}

void
oqc_answer_add_all (OqcAnswer *self, const char *const *flaws)
{
  for (; flaws != NULL && *flaws != NULL; flaws++)
    oqc_answer_add (self, *flaws);
}

gboolean
oqc_answer_grade (const OqcAnswer *self, const GPtrArray *catalogue, OqcStage stage,
                  const char *step, GPtrArray *findings, GError **error)
{
  g_autofree const char **flaws = g_new0 (const char *, self->sightings->len + 1);
  guint first_new = findings->len;

  for (guint i = 0; i < self->sightings->len; i++)
    flaws[i] = ((OqcSighting *) self->sightings->pdata[i])->flaw;
  if (!oqc_defect_grade (catalogue, stage, step, flaws, findings, error))
    return FALSE;
  for (guint i = 0; i < self->sightings->len; i++)
    oqc_evidence_copy (&((OqcFinding *) findings->pdata[first_new + i])->evidence,
                       &((OqcSighting *) self->sightings->pdata[i])->evidence);
  return TRUE;
}
