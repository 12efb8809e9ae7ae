#include "app/quality/oqc-tally.h"

static const char *const verdict_names[] = {
  [OQC_VERDICT_OPEN] = "open",
  [OQC_VERDICT_ACCEPTED] = "accepted",
  [OQC_VERDICT_REJECTED] = "rejected",
};

const char *
oqc_verdict_to_string (OqcVerdict verdict)
{
  return verdict_names[verdict];
}

OqcVerdict
oqc_verdict_from_string (const char *text)
{
  for (guint i = 0; i < G_N_ELEMENTS (verdict_names); i++)
    if (g_strcmp0 (verdict_names[i], text) == 0)
      return i;
  return OQC_VERDICT_OPEN;
}

static void
tally_clear (gpointer tally)
{
  g_free (((OqcTally *) tally)->name);
  g_free (((OqcTally *) tally)->level);
  g_free (((OqcTally *) tally)->aql);
  g_free (((OqcTally *) tally)->why);
}

GArray *
oqc_tally_list_new (void)
{
  GArray *tallies = g_array_new (FALSE, TRUE, sizeof (OqcTally));

  g_array_set_clear_func (tallies, tally_clear);
  return tallies;
}

GArray *
oqc_tally_list_copy (const GArray *tallies)
{
  GArray *copy = oqc_tally_list_new ();

  for (guint i = 0; i < tallies->len; i++)
    {
      OqcTally tally = g_array_index (tallies, OqcTally, i);

      tally.name = g_strdup (tally.name);
      tally.level = g_strdup (tally.level);
      tally.aql = g_strdup (tally.aql);
      tally.why = g_strdup (tally.why);
      g_array_append_val (copy, tally);
    }
  return copy;
}

void
oqc_tally_count (OqcTally *self, guint sample, gboolean defective)
{
  if (sample < 1 || sample > self->plan.sample_size)
    return;
  self->inspected++;
  self->defectives += defective ? 1 : 0;
}

/* A count between Ac and Re, which only reduced plans have, accepts. */
OqcVerdict
oqc_tally_get_verdict (const OqcTally *self)
{
  if (self->defectives >= self->plan.reject)
    return OQC_VERDICT_REJECTED;
  return self->inspected >= self->plan.sample_size ? OQC_VERDICT_ACCEPTED : OQC_VERDICT_OPEN;
}

OqcVerdict
oqc_tally_list_get_verdict (const GArray *tallies)
{
  guint n_accepted = 0;

  for (guint i = 0; i < tallies->len; i++)
    {
      OqcVerdict verdict = oqc_tally_get_verdict (&g_array_index (tallies, OqcTally, i));

      if (verdict == OQC_VERDICT_REJECTED)
        return verdict;
      n_accepted += verdict == OQC_VERDICT_ACCEPTED;
    }
  return n_accepted > 0 && n_accepted == tallies->len ? OQC_VERDICT_ACCEPTED : OQC_VERDICT_OPEN;
}

guint
oqc_tally_list_get_sample_size (const GArray *tallies)
{
  guint largest = 0;

  for (guint i = 0; i < tallies->len; i++)
    largest = MAX (largest, g_array_index (tallies, OqcTally, i).plan.sample_size);
  return largest;
}
