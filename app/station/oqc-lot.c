#include "app/station/oqc-lot.h"

OqcUnit *
oqc_unit_new (void)
{
  return g_atomic_rc_box_new0 (OqcUnit);
}

OqcUnit *
oqc_unit_ref (OqcUnit *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
unit_clear (gpointer data)
{
  OqcUnit *self = data;

  g_free (self->id);
  g_free (self->serial);
  g_free (self->operator_name);
  g_free (self->fixture);
  g_free (self->started_at);
  g_free (self->finished_at);
  g_clear_pointer (&self->run, oqc_run_free);
}

void
oqc_unit_unref (OqcUnit *self)
{
  g_atomic_rc_box_release_full (self, unit_clear);
}

OqcLot *
oqc_lot_new (void)
{
  OqcLot *self = g_atomic_rc_box_new0 (OqcLot);

  self->tallies = oqc_tally_list_new ();
  self->units = g_ptr_array_new_with_free_func ((GDestroyNotify) oqc_unit_unref);
  return self;
}

OqcLot *
oqc_lot_ref (OqcLot *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
lot_clear (gpointer data)
{
  OqcLot *self = data;

  g_free (self->id);
  g_free (self->name);
  g_free (self->operator_name);
  g_free (self->opened_at);
  g_free (self->decided_at);
  g_clear_pointer (&self->profile, oqc_profile_unref);
  g_array_unref (self->tallies);
  g_ptr_array_unref (self->units);
}

void
oqc_lot_unref (OqcLot *self)
{
  g_atomic_rc_box_release_full (self, lot_clear);
}

GArray *
oqc_lot_plan_classes (const OqcProfile *profile, guint size, OqcSeverity severity, GError **error)
{
  g_autoptr (GArray) tallies = oqc_tally_list_new ();

  for (guint i = 0; i < profile->classes->len; i++)
    {
      const OqcClassSpec *spec = profile->classes->pdata[i];
      OqcTally tally = { .severity = severity };

      if (!oqc_sampling_find_plan (profile->standard, spec->level, spec->aql, size, severity,
                                   &tally.plan, error))
        {
          if (size > 1)
            g_prefix_error (error, "%s: the plan of class %s: ", spec->place, spec->name);
          return NULL;
        }
      tally.name = g_strdup (spec->name);
      tally.level = g_strdup (spec->level);
      tally.aql = g_strdup (spec->aql);
      g_array_append_val (tallies, tally);
    }
  return g_steal_pointer (&tallies);
}

const OqcUnit *
oqc_lot_find_counted (const OqcLot *self, guint sample)
{
  for (guint i = 0; i < self->units->len; i++)
    {
      const OqcUnit *unit = self->units->pdata[i];

      if (unit->counts && unit->sample == sample)
        return unit;
    }
  return NULL;
}

const OqcUnit *
oqc_lot_find_reseat (const OqcLot *self, guint sample)
{
  for (guint i = 0; i < self->units->len; i++)
    {
      const OqcUnit *unit = self->units->pdata[i];

      if (unit->sample == sample && unit->run->seems_absent
          && unit->run->outcome == OQC_OUTCOME_INCOMPLETE)
        return unit;
    }
  return NULL;
}

void
oqc_lot_update (OqcLot *self)
{
  self->verdict = oqc_tally_list_get_verdict (self->tallies);
  self->sample_size = oqc_tally_list_get_sample_size (self->tallies);
  self->next_sample = self->verdict == OQC_VERDICT_OPEN ? MAX (self->next_sample, 1) : 0;
  while (self->next_sample > 0 && oqc_lot_find_counted (self, self->next_sample) != NULL)
    self->next_sample++;
}

void
oqc_lot_add_unit (OqcLot *self, OqcUnit *unit)
{
  OqcOutcome outcome = unit->run->outcome;

  unit->counts = (outcome == OQC_OUTCOME_PASS || outcome == OQC_OUTCOME_FAIL)
                 && oqc_lot_find_counted (self, unit->sample) == NULL;
  for (guint i = 0; unit->counts && i < self->tallies->len; i++)
    {
      OqcTally *tally = &g_array_index (self->tallies, OqcTally, i);

      oqc_tally_count (tally, unit->sample, oqc_run_has_defect (unit->run, tally->name));
    }
  g_ptr_array_add (self->units, oqc_unit_ref (unit));
  self->simulated |= unit->simulated;
  self->settled = TRUE;
  oqc_lot_update (self);
}

OqcLot *
oqc_lot_new_with_unit (const OqcLot *self, OqcUnit *unit)
{
  OqcLot *next = g_atomic_rc_box_new (OqcLot);

  *next = *self;
  next->id = g_strdup (self->id);
  next->name = g_strdup (self->name);
  next->operator_name = g_strdup (self->operator_name);
  next->opened_at = g_strdup (self->opened_at);
  next->profile = oqc_profile_ref (self->profile);
  next->units = g_ptr_array_copy (self->units, NULL, NULL);
  for (guint i = 0; i < next->units->len; i++)
    oqc_unit_ref (next->units->pdata[i]);
  next->tallies = oqc_tally_list_new ();
  for (guint i = 0; i < self->tallies->len; i++)
    {
      OqcTally tally = g_array_index (self->tallies, OqcTally, i);

      tally.name = g_strdup (tally.name);
      tally.level = g_strdup (tally.level);
      tally.aql = g_strdup (tally.aql);
      g_array_append_val (next->tallies, tally);
    }

  oqc_lot_add_unit (next, unit);
  next->decided_at =
      g_strdup (next->verdict != self->verdict ? unit->finished_at : self->decided_at);
  return next;
}

guint
oqc_lot_count_untested (const OqcLot *self, guint position, const char **out_why)
{
  guint count = 0;

  for (guint i = 0; i < self->units->len; i++)
    {
      const OqcUnit *unit = self->units->pdata[i];
      const OqcStepResult *result = unit->counts && position < unit->run->steps->len
                                        ? unit->run->steps->pdata[position]
                                        : NULL;

      if (result == NULL || result->status != OQC_STATUS_NOT_TESTED)
        continue;
      count++;
      if (out_why != NULL)
        *out_why = result->note;
    }
  return count;
}

char *
oqc_lot_explain_verdict (const OqcLot *self)
{
  for (guint i = 0; i < self->tallies->len; i++)
    {
      const OqcTally *tally = &g_array_index (self->tallies, OqcTally, i);

      if (oqc_tally_get_verdict (tally) == OQC_VERDICT_REJECTED)
        return g_strdup_printf ("%u %s a %s defect, of %u inspected, and the plan rejects at %u.",
                                tally->defectives,
                                tally->defectives == 1 ? "unit has" : "units have", tally->name,
                                tally->inspected, tally->plan.reject);
    }
  if (self->verdict == OQC_VERDICT_ACCEPTED)
    return g_strdup_printf ("All %u units of the sample are inspected, and no class reached its "
                            "rejection number.",
                            self->sample_size);
  return g_strdup_printf ("%u of the %u units of the sample are inspected.", self->next_sample - 1,
                          self->sample_size);
}

void
oqc_lot_summary_free (OqcLotSummary *self)
{
  g_free (self->name);
  g_free (self->part);
  g_free (self->operator_name);
  g_free (self->opened_at);
  g_free (self);
}
