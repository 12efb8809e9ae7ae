#include "app/station/oqc-carry-over.h"

static gboolean
is_cosmetic (const OqcProfile *profile, const char *step_name)
{
  for (guint i = 0; i < profile->steps->len; i++)
    {
      const OqcStep *step = profile->steps->pdata[i];

      if (g_str_equal (step->name, step_name))
        return step->kind == OQC_STEP_COSMETIC;
    }
  return FALSE;
}

/* After trouble with the bench or the seating, only what was seen without power can be trusted. */
static gboolean
carries (const OqcLot *lot, const OqcUnit *try, const OqcFinding *finding)
{
  OqcOutcome outcome = try->run->outcome;

  return finding->defect_class != NULL && try->voided == NULL && outcome != OQC_OUTCOME_FAIL
         && (outcome == OQC_OUTCOME_ABORTED || oqc_run_missed_attention (try->run)
             || is_cosmetic (lot->profile, finding->step));
}

const OqcUnit *
oqc_carry_over_find (const OqcLot *lot, guint sample)
{
  for (guint i = lot->units->len; i-- > 0;)
    {
      const OqcUnit *try = lot->units->pdata[i];

      for (guint j = 0; try->sample == sample && j < try->run->findings->len; j++)
        if (carries (lot, try, try->run->findings->pdata[j]))
          return try;
    }
  return NULL;
}

static gboolean
has_defect (const OqcRun *run, const char *defect)
{
  for (guint i = 0; i < run->findings->len; i++)
    {
      const OqcFinding *finding = run->findings->pdata[i];

      if (finding->defect_class != NULL && g_str_equal (finding->defect, defect))
        return TRUE;
    }
  return FALSE;
}

static void
carry (OqcRun *run, const OqcUnit *try, const OqcFinding *earlier)
{
  OqcFinding *finding = g_new0 (OqcFinding, 1);

  finding->step = g_strdup (earlier->step);
  finding->defect = g_strdup (earlier->defect);
  finding->title = g_strdup (earlier->title);
  finding->defect_class = g_strdup (earlier->defect_class);
  finding->detail = g_strdup_printf ("%s%sfound in try %u", earlier->detail,
                                     *earlier->detail != '\0' ? ", " : "", try->try_number);
  finding->evidence.place = earlier->evidence.place;
  oqc_evidence_set_note (&finding->evidence, earlier->evidence.note);
  g_ptr_array_add (run->findings, finding);

  g_autofree char *description = oqc_finding_describe (finding);
  g_autofree char *reason =
      g_strconcat (run->reason, *run->reason != '\0' ? "; " : "", description, NULL);

  oqc_run_set_outcome (run, OQC_OUTCOME_FAIL, reason);
}

void
oqc_carry_over_apply (const OqcLot *lot, OqcUnit *unit)
{
  OqcOutcome outcome = unit->run->outcome;

  if ((outcome != OQC_OUTCOME_PASS && outcome != OQC_OUTCOME_FAIL)
      || oqc_lot_find_counted (lot, unit->sample) != NULL)
    return;
  for (guint i = 0; i < lot->units->len; i++)
    {
      const OqcUnit *try = lot->units->pdata[i];

      for (guint j = 0; try->sample == unit->sample && j < try->run->findings->len; j++)
        {
          const OqcFinding *finding = try->run->findings->pdata[j];

          if (carries (lot, try, finding) && !has_defect (unit->run, finding->defect))
            carry (unit->run, try, finding);
        }
    }
}
