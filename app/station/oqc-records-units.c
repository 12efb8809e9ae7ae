/* Storing tries, and the plans and verdicts that come with them. */
#include "app/station/oqc-records-private.h"

static gboolean
fix_plan (OqcRecords *self, OqcLot *lot, GError **error)
{
  g_autofree OqcClassRow *classes = g_new (OqcClassRow, lot->tallies->len);

  for (guint i = 0; i < lot->tallies->len; i++)
    {
      const OqcTally *tally = &g_array_index (lot->tallies, OqcTally, i);
      const OqcPlan *plan = &tally->plan;

      classes[i] = (OqcClassRow){
        .name = tally->name,
        .level = tally->level,
        .aql = tally->aql,
        .severity = oqc_severity_to_string (tally->severity),
        .why = tally->why,
        .code_letter = oqc_lot_keep_text (lot, (char[]){ plan->code_letter, '\0' }),
        .sample_size = plan->sample_size,
        .accept = plan->accept,
        .reject = plan->reject,
        .table_name = plan->table.name,
        .table_digest = plan->table.name != NULL ? plan->table.digest : NULL,
      };
    }
  lot->plan_is_fixed = TRUE;
  return oqc_store_add_plan (self->store, lot->id, classes, lot->tallies->len, error);
}

static gboolean
add_attempt (OqcRecords *self, const OqcLot *lot, const OqcProfile *profile, OqcUnit *unit,
             GError **error)
{
  g_autofree OqcInstrumentRow *instruments = g_new (OqcInstrumentRow, unit->instruments->len);
  OqcAttemptRow attempt = {
    .id = unit->id,
    .lot_id = lot != NULL ? lot->id : NULL,
    .sample = unit->sample,
    .serial = unit->serial,
    .operator_name = unit->operator_name,
    .fixture = unit->fixture,
    .started_at = unit->started_at,
    .simulated = unit->simulated,
    .profile = oqc_profile_row (profile),
    .instruments = instruments,
    .n_instruments = unit->instruments->len,
  };

  for (guint i = 0; i < unit->instruments->len; i++)
    {
      const OqcInstrumentUse *use = unit->instruments->pdata[i];

      instruments[i] =
          (OqcInstrumentRow){ use->role, use->identity, use->serial, use->due, use->overdue };
    }
  return oqc_store_begin_attempt (self->store, &attempt, &unit->try_number, error);
}

static void
replace_lot (OqcLot **lot, OqcLot **next)
{
  g_clear_pointer (lot, oqc_lot_unref);
  *lot = g_steal_pointer (next);
}

gboolean
oqc_records_begin_unit (OqcRecords *self, OqcLot **lot, const OqcProfile *profile, OqcUnit *unit,
                        GError **error)
{
  g_autoptr (OqcLot) next = *lot != NULL ? oqc_lot_copy (*lot) : NULL;

  unit->id = oqc_store_new_id ();
  unit->started_at = oqc_store_new_time ();
  if (!oqc_store_begin (self->store, error))
    return FALSE;

  gboolean ok = oqc_store_claim (self->store, unit->id, error)
                && add_attempt (self, next, profile, unit, error)
                && (next == NULL || oqc_records_note_links (self, next, error));

  if (!oqc_store_end (self->store, ok, error))
    {
      oqc_store_release (self->store, unit->id);
      return FALSE;
    }
  replace_lot (lot, &next);
  return TRUE;
}

gboolean
oqc_records_store_verdict (OqcRecords *self, const OqcLot *before, OqcLot *after,
                           const char *attempt_id, GError **error)
{
  g_autofree OqcCountRow *counts = g_new (OqcCountRow, after->tallies->len);
  gboolean counts_differ = FALSE;

  for (guint i = 0; i < after->tallies->len; i++)
    {
      const OqcTally *was = &g_array_index (before->tallies, OqcTally, i);
      const OqcTally *now = &g_array_index (after->tallies, OqcTally, i);

      counts[i] = (OqcCountRow){ now->inspected, now->defectives };
      counts_differ |= was->inspected != now->inspected || was->defectives != now->defectives;
    }
  /* The switching rules read the counts from the latest verdict. */
  if (after->verdict == before->verdict && !(counts_differ && after->next_sample == 0))
    return TRUE;

  g_autofree char *now = oqc_store_new_time ();

  OqcVerdictRow row = { after->id, attempt_id, oqc_verdict_to_string (after->verdict),
                        now,       counts,     after->tallies->len };
  gboolean is_later = before->decisions->len > 0 && after->in_history;

  oqc_lot_add_decision (after, after->verdict, now);
  return is_later ? oqc_history_store_later_verdict (self, after, &row, error)
                  : oqc_store_add_verdict (self->store, &row, error);
}

static OqcFindingRow *
new_finding_rows (const GPtrArray *findings)
{
  OqcFindingRow *rows = g_new (OqcFindingRow, findings->len);

  for (guint i = 0; i < findings->len; i++)
    {
      const OqcFinding *finding = findings->pdata[i];
      const OqcEvidence *evidence = &finding->evidence;

      rows[i] = (OqcFindingRow){ finding->step,         finding->defect,   finding->title,
                                 finding->defect_class, finding->detail,   evidence->place.known,
                                 evidence->place.x,     evidence->place.y, evidence->note,
                                 evidence->has_photo,   evidence->photo };
    }
  return rows;
}

gboolean
oqc_records_keep_findings (OqcRecords *self, const OqcUnit *unit, const GPtrArray *findings,
                           GError **error)
{
  g_autofree OqcFindingRow *rows = new_finding_rows (findings);

  return oqc_store_keep_findings (self->store, unit->id, rows, findings->len, error);
}

static gboolean
add_result (OqcRecords *self, const OqcUnit *unit, GError **error)
{
  const OqcRun *run = unit->run;
  g_autofree OqcStepRow *steps = oqc_step_rows_new (run->steps);
  g_autofree OqcFindingRow *findings = new_finding_rows (run->findings);
  OqcResultRows rows = {
    .attempt_id = unit->id,
    .result = { oqc_outcome_to_string (run->outcome), run->reason, unit->finished_at,
                run->seems_absent },
    .steps = steps,
    .n_steps = run->steps->len,
    .findings = findings,
    .n_findings = run->findings->len,
  };

  return oqc_store_finish_attempt (self->store, &rows, error);
}

static gboolean
add_result_to_lot (OqcRecords *self, OqcLot **lot, OqcUnit *unit, OqcLot **out, GError **error)
{
  /* An engineer may have voided a result while this unit was in the socket. */
  if (!oqc_records_refresh_lot (self, lot, unit->simulated, error))
    return FALSE;
  *out = oqc_lot_copy (*lot);
  oqc_lot_add_unit (*out, unit);
  return (!unit->counts || (*out)->plan_is_fixed || fix_plan (self, *out, error))
         && add_result (self, unit, error)
         && oqc_records_store_verdict (self, *lot, *out, unit->id, error)
         && oqc_records_note_links (self, *out, error);
}

gboolean
oqc_records_finish_unit (OqcRecords *self, OqcLot **lot, OqcUnit *unit, GError **error)
{
  g_autoptr (OqcLot) next = NULL;

  unit->finished_at = oqc_store_new_time ();

  gboolean ok = oqc_store_begin (self->store, error)
                && oqc_store_end (self->store,
                                  *lot != NULL ? add_result_to_lot (self, lot, unit, &next, error)
                                               : add_result (self, unit, error),
                                  error);

  oqc_store_release (self->store, unit->id);
  if (ok)
    replace_lot (lot, &next);
  return ok;
}
