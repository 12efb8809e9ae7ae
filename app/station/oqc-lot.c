#include "app/station/oqc-lot.h"

#include "app/oqc-app-error.h"

static const char *const disposition_names[] = {
  [OQC_DISPOSITION_PENDING] = "pending",       [OQC_DISPOSITION_RELEASED] = "released",
  [OQC_DISPOSITION_WITHHELD] = "withheld",     [OQC_DISPOSITION_ON_HOLD] = "on-hold",
  [OQC_DISPOSITION_CONCESSION] = "concession", [OQC_DISPOSITION_RESUBMITTED] = "resubmitted",
};

OqcLot *
oqc_lot_new (void)
{
  OqcLot *self = g_atomic_rc_box_new0 (OqcLot);

  self->supplier = "";
  self->standard = OQC_STANDARD_105E;
  self->serials = g_ptr_array_new ();
  self->conditions = g_array_new (FALSE, FALSE, sizeof (OqcConditions));
  self->events = oqc_event_list_new ();
  self->former_holds = oqc_event_list_new ();
  self->tallies = oqc_tally_list_new ();
  self->decisions = g_array_new (FALSE, FALSE, sizeof (OqcDecision));
  self->units = g_ptr_array_new_with_free_func ((GDestroyNotify) oqc_unit_unref);
  self->texts = g_atomic_rc_box_new (GStringChunk *);
  *self->texts = g_string_chunk_new (1024);
  self->counted = g_hash_table_new (NULL, NULL);
  return self;
}

OqcLot *
oqc_lot_copy (const OqcLot *self)
{
  OqcLot *copy = g_atomic_rc_box_new (OqcLot);

  *copy = *self;

  oqc_profile_ref (copy->profile);
  g_ptr_array_ref (copy->serials);
  g_array_ref (copy->conditions);
  g_ptr_array_ref (copy->events);
  g_ptr_array_ref (copy->former_holds);
  copy->texts = g_atomic_rc_box_acquire (self->texts);
  copy->tallies = oqc_tally_list_copy (self->tallies);
  copy->decisions = g_array_copy (self->decisions);
  copy->units = g_ptr_array_copy (self->units, NULL, NULL);
  copy->counted = g_hash_table_new (NULL, NULL);
  for (guint i = 0; i < copy->units->len; i++)
    {
      OqcUnit *unit = oqc_unit_ref (copy->units->pdata[i]);

      if (unit->counts)
        g_hash_table_insert (copy->counted, GUINT_TO_POINTER (unit->sample), unit);
    }
  return copy;
}

const char *
oqc_lot_keep_text (OqcLot *self, const char *text)
{
  return text != NULL ? g_string_chunk_insert (*self->texts, text) : NULL;
}

OqcLot *
oqc_lot_ref (OqcLot *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
texts_clear (gpointer texts)
{
  g_string_chunk_free (*(GStringChunk **) texts);
}

static void
lot_clear (gpointer data)
{
  OqcLot *self = data;

  g_clear_pointer (&self->profile, oqc_profile_unref);
  g_ptr_array_unref (self->serials);
  g_array_unref (self->conditions);
  g_ptr_array_unref (self->events);
  g_ptr_array_unref (self->former_holds);
  g_array_unref (self->tallies);
  g_array_unref (self->decisions);
  g_ptr_array_unref (self->units);
  g_hash_table_unref (self->counted);
  g_atomic_rc_box_release_full (self->texts, texts_clear);
}

void
oqc_lot_unref (OqcLot *self)
{
  g_atomic_rc_box_release_full (self, lot_clear);
}

GArray *
oqc_lot_plan_classes (const OqcProfile *profile, const char *standard, guint size,
                      OqcSeverity severity, GError **error)
{
  g_autoptr (GArray) tallies = oqc_tally_list_new ();

  for (guint i = 0; i < profile->classes->len; i++)
    {
      const OqcClassSpec *spec = profile->classes->pdata[i];
      OqcTally tally = { .severity = severity };

      if (!oqc_sampling_find_plan (standard != NULL ? standard : profile->standard, spec->level,
                                   spec->aql, size, severity, &tally.plan, error))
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
  return g_hash_table_lookup (self->counted, GUINT_TO_POINTER (sample));
}

guint
oqc_lot_count_inspected (const OqcLot *self)
{
  return g_hash_table_size (self->counted);
}

const OqcUnit *
oqc_lot_find_reseat (const OqcLot *self, guint sample)
{
  /* A void gives the unit a fresh start: it may have been the wrong module. */
  for (guint i = self->units->len; i-- > 0;)
    {
      const OqcUnit *unit = self->units->pdata[i];

      if (unit->sample == sample && unit->voided != NULL)
        break;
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
  self->next_sample = MAX (self->next_sample, 1);
  while (oqc_lot_find_counted (self, self->next_sample) != NULL)
    self->next_sample++;
  /* A line that tests every unit goes on after the lot is rejected. */
  if (self->next_sample > self->sample_size
      || (self->verdict != OQC_VERDICT_OPEN && !g_str_equal (self->standard, OQC_STANDARD_ALL)))
    self->next_sample = 0;
}

void
oqc_lot_add_decision (OqcLot *self, OqcVerdict verdict, const char *at)
{
  GArray *decisions = self->decisions;
  OqcDecision decision = { verdict, oqc_lot_keep_text (self, at) };

  if (decisions->len == 0
      || g_array_index (decisions, OqcDecision, decisions->len - 1).verdict != verdict)
    g_array_append_val (decisions, decision);
  self->decided_at = verdict != OQC_VERDICT_OPEN ? decision.at : NULL;
}

void
oqc_lot_add_unit (OqcLot *self, OqcUnit *unit)
{
  OqcOutcome outcome = unit->run->outcome;

  unit->counts = (outcome == OQC_OUTCOME_PASS || outcome == OQC_OUTCOME_FAIL)
                 && unit->voided == NULL && oqc_lot_find_counted (self, unit->sample) == NULL;
  if (unit->counts)
    g_hash_table_insert (self->counted, GUINT_TO_POINTER (unit->sample), unit);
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

gboolean
oqc_lot_has_waived (const OqcLot *self, const OqcStep *step)
{
  return oqc_event_list_find (self->events, OQC_EVENT_WAIVE_STEP, step->name) != NULL;
}

char *
oqc_lot_name_steps_left (const OqcLot *self, const OqcStep *except)
{
  GString *names = g_string_new (NULL);

  for (guint i = 0; i < self->profile->steps->len; i++)
    {
      const OqcStep *step = self->profile->steps->pdata[i];

      if (step != except && !oqc_step_is_optional (step) && !oqc_lot_has_waived (self, step))
        g_string_append_printf (names, "%s%s", names->len > 0 ? ", " : "", step->name);
    }
  return g_string_free (names, FALSE);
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
  return g_strdup_printf ("%u of the %u units of the sample are inspected.",
                          oqc_lot_count_inspected (self), self->sample_size);
}

OqcDisposition
oqc_lot_get_disposition (const OqcLot *self, const OqcEvent **out_cause)
{
  const OqcEvent *hold = oqc_event_list_find (self->former_holds, OQC_EVENT_HOLD, NULL);
  const OqcEvent *last_word = NULL;

  for (guint i = 0; i < self->events->len; i++)
    {
      const OqcEvent *event = self->events->pdata[i];

      /* A concession at a desk may cross a resubmission, after which the units are another lot's.
       */
      if (event->kind == OQC_EVENT_HOLD && event->stands)
        hold = event;
      else if (event->kind == OQC_EVENT_RESUBMIT || (event->stands && last_word == NULL))
        last_word = event;
    }
  if (out_cause != NULL)
    *out_cause = hold != NULL ? hold : last_word;
  if (hold != NULL)
    return OQC_DISPOSITION_ON_HOLD;
  if (last_word != NULL)
    return last_word->kind == OQC_EVENT_CONCESSION ? OQC_DISPOSITION_CONCESSION
                                                   : OQC_DISPOSITION_RESUBMITTED;
  return self->verdict == OQC_VERDICT_ACCEPTED   ? OQC_DISPOSITION_RELEASED
         : self->verdict == OQC_VERDICT_REJECTED ? OQC_DISPOSITION_WITHHELD
                                                 : OQC_DISPOSITION_PENDING;
}

const char *
oqc_disposition_to_string (OqcDisposition disposition)
{
  return disposition_names[disposition];
}

OqcDisposition
oqc_disposition_from_string (const char *text)
{
  for (guint i = 0; i < G_N_ELEMENTS (disposition_names); i++)
    if (g_strcmp0 (disposition_names[i], text) == 0)
      return i;
  return OQC_DISPOSITION_PENDING;
}

gboolean
oqc_disposition_may_ship (OqcDisposition disposition)
{
  return disposition == OQC_DISPOSITION_RELEASED || disposition == OQC_DISPOSITION_CONCESSION;
}

gboolean
oqc_lot_may_ship (const OqcLot *self)
{
  return !self->altered && oqc_disposition_may_ship (oqc_lot_get_disposition (self, NULL));
}

const OqcConditions *
oqc_lot_find_unmet_conditions (const OqcLot *self)
{
  const OqcEvent *waiver = oqc_event_list_find (self->events, OQC_EVENT_WAIVE_CONDITIONS, NULL);
  const OqcConditions *latest =
      self->conditions->len > 0
          ? &g_array_index (self->conditions, OqcConditions, self->conditions->len - 1)
          : NULL;

  if (latest == NULL || oqc_conditions_are_met (latest, self->profile)
      || (waiver != NULL && g_strcmp0 (waiver->value, latest->id) == 0))
    return NULL;
  return latest;
}

gboolean
oqc_lot_is_as (const OqcLot *self, const OqcLot *other)
{
  return g_strcmp0 (self->stamp, other->stamp) == 0;
}

gboolean
oqc_lot_is_conceded (const OqcLot *self)
{
  for (guint i = 0; i < self->events->len; i++)
    {
      const OqcEvent *event = self->events->pdata[i];

      if (event->kind == OQC_EVENT_CONCESSION && event->stands)
        return TRUE;
    }
  return FALSE;
}

gboolean
oqc_lot_clashes (const OqcLot *self)
{
  return g_strcmp0 (self->name, self->given_name) != 0;
}

gboolean
oqc_lot_check_own (const OqcLot *self, GError **error)
{
  return !self->is_foreign
         || oqc_app_refuse (error, "lot %s was opened at station %s; do that there", self->name,
                            self->station_name);
}

OqcLotSummary *
oqc_lot_summarize (const OqcLot *self)
{
  OqcLotSummary *summary = g_new (OqcLotSummary, 1);

  *summary = (OqcLotSummary){
    .name = g_strdup (self->name),
    .part = g_strdup (self->profile->part),
    .supplier = g_strdup (self->supplier),
    .operator_name = g_strdup (self->operator_name),
    .opened_at = g_strdup (self->opened_at),
    .station_name = g_strdup (self->station_name),
    .is_foreign = self->is_foreign,
    .clashes = oqc_lot_clashes (self),
    .size = self->size,
    .simulated = self->simulated,
    .verdict = self->verdict,
    .disposition = oqc_lot_get_disposition (self, NULL),
  };
  return summary;
}

void
oqc_lot_summary_free (OqcLotSummary *self)
{
  g_free (self->name);
  g_free (self->part);
  g_free (self->supplier);
  g_free (self->operator_name);
  g_free (self->opened_at);
  g_free (self->station_name);
  g_free (self);
}
