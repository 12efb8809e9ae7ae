/* The page that is signed. However long the lot's history, it has a bounded number of lines. */

#include "app/report/oqc-report-content.h"

#define MOST_REASON_CHARS 240
#define MOST_WAIVERS 6

/* Returns: (transfer full) */
static char *
shorten (const char *reason)
{
  g_autofree char *text = g_utf8_make_valid (reason != NULL ? reason : "", -1);

  if (g_utf8_strlen (text, -1) <= MOST_REASON_CHARS)
    return g_steal_pointer (&text);
  *g_utf8_offset_to_pointer (text, MOST_REASON_CHARS) = '\0';
  return g_strconcat (text, "… (in full in the audit trail)", NULL);
}

/* Returns: (transfer full): "by Li, 2026-01-31 08:00 UTC: the reason". */
static char *
attribute (const OqcEvent *event)
{
  g_autofree char *time = oqc_report_format_time (event->at);
  g_autofree char *reason = shorten (event->reason);

  return g_strdup_printf ("by %s, %s%s%s", event->person, time, *reason != '\0' ? ": " : "",
                          reason);
}

static void
add_disposition (OqcDocument *document, const OqcLot *lot)
{
  const OqcEvent *cause = NULL;
  OqcDisposition disposition = oqc_lot_get_disposition (lot, &cause);
  const char *label = disposition == OQC_DISPOSITION_ON_HOLD       ? "ON HOLD"
                      : disposition == OQC_DISPOSITION_CONCESSION  ? "CONCESSION"
                      : disposition == OQC_DISPOSITION_RESUBMITTED ? "RESUBMITTED"
                                                                   : NULL;

  if (label == NULL || cause == NULL)
    return;

  g_autofree char *what =
      disposition == OQC_DISPOSITION_RESUBMITTED
          ? g_strconcat ("Resubmitted as lot ", cause->subject, NULL)
          : g_strdup (disposition == OQC_DISPOSITION_ON_HOLD ? "Put on hold" : "Released");
  g_autofree char *who = attribute (cause);
  g_autofree char *text = g_strdup_printf ("%s The verdict stays %s. %s %s",
                                           oqc_lot_may_ship (lot) ? "May ship." : "Do not ship.",
                                           oqc_verdict_to_string (lot->verdict), what, who);

  oqc_document_add (document, OQC_BLOCK_ALERT, label, text);
}

static void
add_verdict (OqcDocument *document, const OqcLot *lot)
{
  g_autofree char *word = g_ascii_strup (oqc_verdict_to_string (lot->verdict), -1);
  g_autofree char *why = oqc_lot_explain_verdict (lot);
  g_autofree char *text =
      g_strconcat (lot->verdict == OQC_VERDICT_OPEN ? "No verdict yet. " : "", why, NULL);

  if (lot->altered)
    oqc_report_warn_of_alteration (document, "lot");
  oqc_document_add (document, OQC_BLOCK_VERDICT, word, text)->verdict = lot->verdict;
  add_disposition (document, lot);
  if (lot->discontinued != NULL)
    oqc_document_add (document, OQC_BLOCK_ALERT, "STOPPED", lot->discontinued);
  if (oqc_lot_clashes (lot))
    oqc_report_warn_of_clash (document, "lot", lot->given_name, lot->station_name);
  if (lot->simulated)
    oqc_document_add (document, OQC_BLOCK_ALERT, "SIMULATED", "This lot was " OQC_SIMULATED_WORDS);
}

static void
add_identity (OqcDocument *document, const OqcLot *lot)
{
  static const char *const dispositions[] = {
    [OQC_DISPOSITION_PENDING] = "pending",
    [OQC_DISPOSITION_RELEASED] = "released",
    [OQC_DISPOSITION_WITHHELD] = "withheld",
    [OQC_DISPOSITION_ON_HOLD] = "on hold",
    [OQC_DISPOSITION_CONCESSION] = "released by concession",
    [OQC_DISPOSITION_RESUBMITTED] = "resubmitted",
  };
  const OqcProfile *profile = lot->profile;
  g_autofree char *opened = oqc_report_format_time (lot->opened_at);
  g_autofree char *decided = oqc_report_format_time (lot->decided_at);
  OqcBlock *facts = oqc_document_add_facts (document);

  facts->narrow = TRUE;
  oqc_block_add_fact (facts, "Part", "%s", profile->part);
  oqc_block_set_strong (facts, TRUE);
  oqc_block_add_fact (facts, "Lot size", "%u", lot->size);
  oqc_block_add_fact (facts, "Description", "%s; bus %s, supply %s", profile->description,
                      profile->bus, profile->supply);
  oqc_block_add_fact (facts, "Inspected", "%u of a sample of %u", oqc_lot_count_inspected (lot),
                      lot->sample_size);
  oqc_block_add_fact (facts, "Supplier", "%s",
                      *lot->supplier != '\0' ? lot->supplier : "not recorded");
  oqc_block_add_fact (facts, "Opened", "%s", opened);
  oqc_block_add_fact (facts, "Opened by", "%s, at station %s", lot->operator_name,
                      lot->station_name);
  oqc_block_add_fact (facts, "Decided", "%s", lot->decided_at != NULL ? decided : "not yet");
  oqc_block_add_fact (facts, "Disposition", "%s",
                      dispositions[oqc_lot_get_disposition (lot, NULL)]);
  oqc_block_set_strong (facts, TRUE);
  if (lot->resubmits != NULL)
    oqc_block_add_fact (facts, "Resubmits", "%u of the %u units of rejected lot %s", lot->size,
                        lot->resubmits_size, lot->resubmits);
}

void
oqc_report_add_classes (OqcDocument *document, const GArray *tallies, gboolean with_counts)
{
  OqcBlock *table =
      oqc_document_add_table (document, with_counts ? "llrllrrrrrl" : "llrllrrr", "Class", "Level",
                              "AQL", "Severity", "Letter", "Sample", "Ac", "Re",
                              with_counts ? "Inspected" : NULL, "Defective", "Result", NULL);
  const char *doubt = NULL;

  for (guint i = 0; i < tallies->len; i++)
    {
      const OqcTally *tally = &g_array_index (tallies, OqcTally, i);

      oqc_block_add (table, tally->name);
      oqc_block_add (table, tally->level != NULL ? tally->level : "-");
      oqc_block_add (table, tally->aql != NULL ? tally->aql : "-");
      oqc_block_add (table, oqc_severity_to_string (tally->severity));
      oqc_block_printf (table, "%c", tally->plan.code_letter);
      oqc_block_printf (table, "%u", tally->plan.sample_size);
      oqc_block_printf (table, "%u", tally->plan.accept);
      oqc_block_printf (table, "%u", tally->plan.reject);
      if (with_counts)
        {
          oqc_block_printf (table, "%u", tally->inspected);
          oqc_block_printf (table, "%u", tally->defectives);
          oqc_block_set_strong (table, TRUE);
          oqc_block_add (table, oqc_verdict_to_string (oqc_tally_get_verdict (tally)));
          oqc_block_set_strong (table, TRUE);
        }
      doubt = doubt != NULL ? doubt : oqc_plan_get_doubt (&tally->plan);
    }
  if (with_counts)
    oqc_document_add_note (
        document,
        "Ac is the acceptance number. A class is rejected when its defective units reach Re.");
  if (doubt != NULL)
    oqc_document_add_note (document, "%s", doubt);
}

static void
add_plan (OqcDocument *document, const OqcLot *lot)
{
  g_autofree char *heading = g_strconcat ("Plan: ", oqc_standard_describe (lot->standard), NULL);
  OqcBlock *facts = NULL;

  oqc_document_add_heading (document, heading);
  oqc_report_add_classes (document, lot->tallies, TRUE);
  for (guint i = 0; i < lot->tallies->len; i++)
    {
      const OqcTally *tally = &g_array_index (lot->tallies, OqcTally, i);

      if (tally->why == NULL)
        continue;
      facts = facts != NULL ? facts : oqc_document_add_facts (document);
      oqc_block_printf (facts, "Severity, %s", tally->name);
      oqc_block_add (facts, tally->why);
    }
}

static void
add_room (OqcBlock *facts, const OqcLot *lot)
{
  g_autofree char *required = oqc_conditions_describe_required (lot->profile);
  g_autoptr (GString) text = g_string_new (NULL);
  const OqcConditions *shown = NULL;
  gboolean met = TRUE;

  /* The latest reading, unless one was outside. */
  for (guint i = 0; met && i < lot->conditions->len; i++)
    {
      shown = &g_array_index (lot->conditions, OqcConditions, i);
      met = oqc_conditions_are_met (shown, lot->profile);
    }

  g_autofree char *reading =
      shown != NULL ? oqc_conditions_describe (shown) : g_strdup ("not recorded");

  g_string_assign (text, reading);
  if (lot->conditions->len > 1)
    g_string_append_printf (text, " (%s of %u readings)", met ? "the last" : "one",
                            lot->conditions->len);
  if (shown != NULL && lot->decided_at != NULL && g_strcmp0 (shown->at, lot->decided_at) > 0)
    g_string_append (text, ", entered after the verdict");
  if (required != NULL)
    g_string_append_printf (text, "%s %s",
                            shown == NULL ? "; the datasheet asks for"
                            : met         ? ": within the datasheet's"
                                          : ": OUTSIDE the datasheet's",
                            required);
  oqc_block_add_fact (facts, "Room", "%s", text->str);
  oqc_block_set_strong (facts, !met);
}

/* Steps that were left out alike share a line. */
static void
add_untested (OqcBlock *facts, const OqcLot *lot)
{
  const GPtrArray *steps = lot->profile->steps;
  g_autofree gboolean *listed = g_new0 (gboolean, steps->len);
  guint n_before = facts->cells->len;

  for (guint i = 0; i < steps->len; i++)
    {
      const char *why = NULL;
      guint count = listed[i] ? 0 : oqc_lot_count_untested (lot, i, &why);
      g_autofree char *reason = shorten (why);
      g_autoptr (GString) titles = g_string_new (NULL);

      for (guint j = i; count > 0 && j < steps->len; j++)
        {
          const char *its_why = NULL;

          if (oqc_lot_count_untested (lot, j, &its_why) != count || g_strcmp0 (its_why, why) != 0)
            continue;
          listed[j] = TRUE;
          g_string_append_printf (titles, "%s%s", j > i ? "; " : "",
                                  ((const OqcStep *) steps->pdata[j])->title);
        }
      if (count > 0)
        oqc_block_add_fact (facts, "Not tested", "%s (%u unit%s): %s", titles->str, count,
                            count == 1 ? "" : "s", reason);
    }
  if (facts->cells->len == n_before)
    oqc_block_add_fact (facts, "Not tested", "no step was left out");
}

static void
add_waivers (OqcBlock *facts, const OqcLot *lot)
{
  guint count = 0;

  for (guint i = 0; i < lot->events->len; i++)
    {
      const OqcEvent *event = lot->events->pdata[i];

      if (!oqc_event_is_waiver (event) || ++count > MOST_WAIVERS)
        continue;

      g_autofree char *what = oqc_event_describe (event);
      g_autofree char *who = attribute (event);

      oqc_block_add_fact (facts, "Waiver", "%s, %s", what, who);
    }
  if (count == 0)
    oqc_block_add_fact (facts, "Waivers", "none");
  else if (count > MOST_WAIVERS)
    oqc_block_add_fact (facts, "Waivers", "%u more, in the audit trail", count - MOST_WAIVERS);
}

static void
add_calibration (OqcBlock *facts, const OqcLot *lot)
{
  g_autoptr (GArray) totals = oqc_lot_list_instruments (lot);
  g_autoptr (GString) overdue = g_string_new (NULL);
  g_autoptr (GString) unknown = g_string_new (NULL);

  for (guint i = 0; i < totals->len; i++)
    {
      const OqcInstrumentUse *use = g_array_index (totals, OqcInstrumentTotal, i).use;

      if (use->overdue)
        g_string_append_printf (overdue, "%s %s %s, due %s",
                                overdue->len > 0 ? ";" : "OVERDUE:", use->role, use->serial,
                                use->due);
      else if (use->due == NULL)
        g_string_append_printf (unknown, "%s %s", unknown->len > 0 ? "," : "not on record for",
                                use->role);
    }
  if (overdue->len > 0)
    {
      oqc_block_add_fact (facts, "Calibration", "%s", overdue->str);
      oqc_block_set_strong (facts, TRUE);
    }
  if (unknown->len > 0 || (totals->len > 0 && overdue->len == 0))
    oqc_block_add_fact (facts, "Calibration", "%s",
                        unknown->len > 0 ? unknown->str : "every instrument was in date");
}

/* The plan's table counts a unit only within each class's own sample. */
static void
add_failures (OqcBlock *facts, const OqcLot *lot)
{
  guint n_failed = 0, n_uncounted = 0;

  for (guint i = 0; i < lot->units->len; i++)
    {
      const OqcUnit *unit = lot->units->pdata[i];
      gboolean in_a_sample = FALSE;

      if (!unit->counts || unit->run->outcome != OQC_OUTCOME_FAIL)
        continue;
      for (guint j = 0; j < lot->tallies->len; j++)
        {
          const OqcTally *tally = &g_array_index (lot->tallies, OqcTally, j);

          in_a_sample |= unit->sample <= tally->plan.sample_size
                         && oqc_run_has_defect (unit->run, tally->name);
        }
      n_failed++;
      n_uncounted += !in_a_sample;
    }
  if (n_uncounted > 0)
    oqc_block_add_fact (facts, "Failed units",
                        "%u, to be taken out; %u beyond their class's sample, and so not counted",
                        n_failed, n_uncounted);
  else if (n_failed > 0)
    oqc_block_add_fact (facts, "Failed units", "%u, to be taken out", n_failed);
  if (n_uncounted > 0)
    oqc_block_set_strong (facts, TRUE);
}

static void
add_voids (OqcBlock *facts, const OqcLot *lot)
{
  const OqcDecision *former = NULL;
  guint n_voided = 0, n_voided_fails = 0, n_retests = 0, n_failed_retests = 0;

  for (guint i = 0; i < lot->units->len; i++)
    {
      const OqcUnit *unit = lot->units->pdata[i];
      gboolean failed = unit->run->outcome == OQC_OUTCOME_FAIL;
      gboolean is_retest = !unit->counts && unit->voided == NULL
                           && (failed || unit->run->outcome == OQC_OUTCOME_PASS);

      n_voided += unit->voided != NULL;
      n_voided_fails += unit->voided != NULL && failed;
      n_retests += is_retest;
      n_failed_retests += is_retest && failed;
    }
  if (n_retests > 0)
    oqc_block_add_fact (facts, "Retests", "%u, of which %u failed; a unit's first verdict counts",
                        n_retests, n_failed_retests);
  if (n_failed_retests > 0)
    oqc_block_set_strong (facts, TRUE);
  if (n_voided > 0)
    oqc_block_add_fact (facts, "Voided results", "%u, of which %u had failed", n_voided,
                        n_voided_fails);
  else
    oqc_block_add_fact (facts, "Voided results", "none");
  oqc_block_set_strong (facts, n_voided > 0);

  /* The latest that differs from the verdict in force, if one does. */
  for (guint i = 0; i + 1 < lot->decisions->len; i++)
    {
      const OqcDecision *decision = &g_array_index (lot->decisions, OqcDecision, i);

      if (decision->verdict != OQC_VERDICT_OPEN
          && (former == NULL || decision->verdict != lot->verdict))
        former = decision;
    }
  if (former != NULL)
    {
      g_autofree char *time = oqc_report_format_time (former->at);
      g_autofree char *word = g_ascii_strup (oqc_verdict_to_string (former->verdict), -1);

      oqc_block_add_fact (facts, "Earlier verdict", "%s on %s, until a result was voided", word,
                          time);
      oqc_block_set_strong (facts, TRUE);
    }
}

void
oqc_report_add_first_page (OqcDocument *document, const OqcLot *lot)
{
  add_verdict (document, lot);
  add_identity (document, lot);
  add_plan (document, lot);
  oqc_document_add_heading (document, "Conditions and exceptions");

  OqcBlock *facts = oqc_document_add_facts (document);

  add_failures (facts, lot);
  add_room (facts, lot);
  add_calibration (facts, lot);
  add_untested (facts, lot);
  add_waivers (facts, lot);
  add_voids (facts, lot);
  if (lot->profile->notice != NULL)
    oqc_block_add_fact (facts, "Note on this part", "%s", lot->profile->notice);
  oqc_block_add_fact (facts, "Digest of records", "%s", lot->digest);
}
