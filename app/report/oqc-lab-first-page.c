/* The page that is signed, and the order of the rest. */

#include "app/report/oqc-lab-content.h"
#include "hw/config/oqc-quantity.h"
#include "hw/host/oqc-host.h"

#include <math.h>

#define MOST_BENCHES 3

/* Returns: (transfer full) */
static char *
explain_open (const OqcLabRun *run)
{
  static const char *const states[] = {
    [OQC_LAB_RUNNING] = "is going on",
    [OQC_LAB_WAITING] = "is waiting for a technician",
    [OQC_LAB_PAUSED] = "is paused",
    [OQC_LAB_STOPPED] = "was stopped",
    [OQC_LAB_TROUBLE] = "is halted by trouble with the equipment",
    [OQC_LAB_INTERRUPTED] = "was interrupted: its program no longer runs",
    [OQC_LAB_ENDED] = "has ended",
  };
  const OqcLabEvent *halt = oqc_lab_run_get_halt (run);

  return g_strdup_printf ("No verdict yet. The run, %d %% done, %s. %s",
                          (int) (100 * oqc_lab_run_get_progress (run)), states[run->summary.state],
                          halt != NULL ? halt->text : "");
}

static void
add_verdict (OqcDocument *document, const OqcLabRun *run)
{
  OqcLabVerdict verdict = run->summary.verdict;
  g_autofree char *word =
      g_ascii_strup (run->test != NULL ? oqc_lab_verdict_names[verdict] : "no verdict", -1);
  g_autofree char *why =
      run->test == NULL
          ? g_strdup ("A script recorded these values, and no criteria apply to them.")
      : verdict == OQC_LAB_OPEN ? g_strchomp (explain_open (run))
                                : g_strconcat (run->reason, ".", NULL);

  if (run->altered)
    oqc_report_warn_of_alteration (document, "run");
  oqc_document_add (document, OQC_BLOCK_VERDICT, word, why)->verdict =
      verdict == OQC_LAB_PASS   ? OQC_VERDICT_ACCEPTED
      : verdict == OQC_LAB_FAIL ? OQC_VERDICT_REJECTED
                                : OQC_VERDICT_OPEN;
  if (oqc_lab_summary_clashes (&run->summary))
    oqc_report_warn_of_clash (document, "run", run->summary.given_name, run->station_name);
  if (run->summary.simulated)
    oqc_document_add (document, OQC_BLOCK_ALERT, "SIMULATED", "This run was " OQC_SIMULATED_WORDS);
}

static void
add_identity (OqcDocument *document, const OqcLabRun *run)
{
  const OqcProfile *profile = run->profile;
  g_autofree char *started = oqc_report_format_time (run->summary.started_at);
  g_autofree char *decided = oqc_report_format_time (run->decided_at);
  OqcBlock *facts = oqc_document_add_facts (document);

  facts->narrow = TRUE;
  oqc_block_add_fact (facts, "Part", "%s", profile->part);
  oqc_block_set_strong (facts, TRUE);
  oqc_block_add_fact (facts, "Started", "%s", started);
  oqc_block_add_fact (facts, "Description", "%s; bus %s, supply %s", profile->description,
                      profile->bus, profile->supply);
  if (run->test != NULL)
    oqc_block_add_fact (facts, "Decided", "%s", run->decided_at != NULL ? decided : "not yet");
  else
    oqc_block_add_fact (facts, "Values", "%u", run->values->len);
  oqc_block_add_fact (facts, "Started by", "%s, at station %s", run->operator_name,
                      run->station_name);
  oqc_block_add_fact (facts, "Software", "%s", run->software);
}

static void
add_test (OqcDocument *document, const OqcLabTest *test)
{
  g_autofree char *heading = g_strdup_printf ("Test: %s (%s)", test->title, test->name);
  g_autofree char *conditions = oqc_lab_test_describe (test);
  g_autofree char *criteria = oqc_lab_test_describe_criteria (test);
  g_autofree char *recovery = oqc_quantity_format_time ((double) test->recovery_ns / OQC_S);
  g_autofree char *kelvin = oqc_quantity_format (test->tolerance_k, "");
  g_autofree char *percent = oqc_quantity_format (test->tolerance_rh, "");

  oqc_document_add_heading (document, heading);

  OqcBlock *facts = oqc_document_add_facts (document);

  oqc_block_add_fact (facts, "Conditions", "%s%s%s%s", conditions,
                      test->recovery_ns > 0 ? "; then " : "", test->recovery_ns > 0 ? recovery : "",
                      test->recovery_ns > 0 ? " at room conditions" : "");
  if (test->kind != OQC_LAB_MANUAL && isnan (test->humidity_rh))
    oqc_block_add_fact (facts, "Tolerance", "±%s K", kelvin);
  else if (test->kind != OQC_LAB_MANUAL)
    oqc_block_add_fact (facts, "Tolerance", "±%s K, ±%s %% RH", kelvin, percent);
  oqc_block_add_fact (facts, "Criteria", "%s", criteria);
  oqc_block_add_fact (facts, "Source", "%s", test->source != NULL ? test->source : "not given");
}

static void
add_change (OqcBlock *table, const OqcLabTest *test, const OqcLabSample *sample,
            OqcLabQuantity quantity)
{
  const char *unit = quantity == OQC_LAB_CURRENT ? "A" : "cd/m2";
  double share = oqc_lab_sample_get_share (sample, sample->final, quantity);

  oqc_block_take (table,
                  oqc_report_format_value (oqc_lab_readout_get (sample->baseline, quantity), unit));
  oqc_block_take (table,
                  oqc_report_format_value (oqc_lab_readout_get (sample->final, quantity), unit));
  oqc_block_take (table, oqc_lab_format_share (share));
  oqc_block_set_strong (table, quantity == OQC_LAB_CURRENT ? fabs (share - 1) > test->current_within
                                                           : share <= test->min_luminance);
}

static void
add_samples (OqcDocument *document, const OqcLabRun *run)
{
  OqcBlock *table =
      oqc_document_add_table (document, "lrrrrrrl", "Sample", "Current before", "After", "Share",
                              "Luminance before", "After", "Share", "Verdict", NULL);
  OqcBlock *facts = NULL;

  for (guint i = 0; i < run->samples->len; i++)
    {
      const OqcLabSample *sample = run->samples->pdata[i];

      if (sample->serial != NULL)
        oqc_block_printf (table, "%u (%s)", sample->number, sample->serial);
      else
        oqc_block_printf (table, "%u", sample->number);
      add_change (table, run->test, sample, OQC_LAB_CURRENT);
      add_change (table, run->test, sample, OQC_LAB_LUMINANCE);
      /* One that was switched off has failed before the run has its verdict. */
      oqc_block_add (
          table, oqc_lab_verdict_names[sample->failure != NULL ? OQC_LAB_FAIL : sample->verdict]);
      oqc_block_set_strong (table, TRUE);
    }
  for (guint i = 0; i < run->samples->len; i++)
    {
      const OqcLabSample *sample = run->samples->pdata[i];
      const char *why = sample->reason == NULL && sample->failure != NULL ? sample->failure->text
                                                                          : sample->reason;
      g_autofree char *lifetime = oqc_lab_describe_lifetime (sample);

      if (sample->verdict != OQC_LAB_PASS && why != NULL)
        {
          facts = facts != NULL ? facts : oqc_document_add_facts (document);
          oqc_block_printf (facts, "Sample %u", sample->number);
          oqc_block_add (facts, why);
        }
      if (lifetime != NULL)
        {
          oqc_document_add (document, OQC_BLOCK_ALERT, "ESTIMATE", lifetime);
          facts = NULL;
        }
    }
}

static guint
count_events (const OqcLabRun *run, OqcLabEventKind kind)
{
  g_autoptr (GPtrArray) events = oqc_lab_list_events (run, kind);

  return events->len;
}

/* Of @count happenings, whose lengths the events of @timed_kind give. */
static void
add_total (OqcBlock *facts, const char *name, guint count, const OqcLabRun *run,
           OqcLabEventKind timed_kind, const char *remark)
{
  g_autoptr (GPtrArray) timed = oqc_lab_list_events (run, timed_kind);
  double total_s = 0, longest_s = 0;

  for (guint i = 0; i < timed->len; i++)
    {
      double seconds = fmax (((const OqcLabEvent *) timed->pdata[i])->seconds, 0);

      total_s += seconds;
      longest_s = fmax (longest_s, seconds);
    }

  g_autofree char *total = oqc_quantity_format_time (total_s);
  g_autofree char *longest = oqc_quantity_format_time (longest_s);

  if (count == 0)
    oqc_block_add_fact (facts, name, "none");
  else if (timed->len < count)
    oqc_block_add_fact (facts, name, "%u, of which %u with no end on record%s", count,
                        count - timed->len, remark);
  else if (count == 1)
    oqc_block_add_fact (facts, name, "1, of %s%s", total, remark);
  else
    oqc_block_add_fact (facts, name, "%u, together %s, the longest %s%s", count, total, longest,
                        remark);
  oqc_block_set_strong (facts, count > 0);
}

static void
add_exposure (OqcBlock *facts, const OqcLabRun *run)
{
  g_autofree char *done = oqc_quantity_format_time (run->summary.exposure_s);
  g_autofree char *planned = oqc_quantity_format_time (run->summary.planned_s);
  g_autoptr (GArray) excursions = oqc_lab_list_excursions (run);
  guint n_readings = count_events (run, OQC_LAB_EVENT_CONFIRMED);

  if (run->test->kind == OQC_LAB_MANUAL)
    {
      oqc_block_add_fact (facts, "Exposure", "by hand: %u of %u instructions confirmed",
                          count_events (run, OQC_LAB_EVENT_STEP_DONE),
                          oqc_lab_test_count_phases (run->test));
      return;
    }
  oqc_block_add_fact (facts, "Exposure", "%s within tolerance, of %s", done, planned);
  if (n_readings > 0)
    oqc_block_add_fact (facts, "Manual chamber",
                        "the conditions are a technician's readings, %u in all", n_readings);
  add_total (facts, "Gaps", count_events (run, OQC_LAB_EVENT_GAP), run, OQC_LAB_EVENT_GAP,
             "; not counted");
  add_total (facts, "Excursions", excursions->len, run, OQC_LAB_EVENT_RETURN, "; not counted");
  if (run->test->transit_ns > 0)
    add_total (facts, "Slow transits", count_events (run, OQC_LAB_EVENT_SLOW_TRANSIT), run,
               OQC_LAB_EVENT_SLOW_TRANSIT, "");
}

static void
add_exceptions (OqcBlock *facts, const OqcLabRun *run)
{
  g_autoptr (GPtrArray) shortfalls = oqc_lab_list_events (run, OQC_LAB_EVENT_SHORTFALL);
  guint n_replaced = 0;

  for (guint i = 0; i < shortfalls->len; i++)
    {
      oqc_block_add_fact (facts, "Shortfall", "%s",
                          ((const OqcLabEvent *) shortfalls->pdata[i])->text);
      oqc_block_set_strong (facts, TRUE);
    }
  for (guint i = 0; i < run->samples->len; i++)
    {
      const OqcLabSample *sample = run->samples->pdata[i];

      for (guint j = 0; j < sample->readouts->len; j++)
        n_replaced += oqc_lab_sample_was_replaced (sample, sample->readouts->pdata[j]) ? 1 : 0;
    }
  if (n_replaced > 0)
    oqc_block_add_fact (facts, "Failed baselines", "%u, before any exposure; see the checks",
                        n_replaced);
}

static void
add_instruments (OqcBlock *facts, const OqcLabRun *run)
{
  g_autoptr (GPtrArray) benches = oqc_lab_list_benches (run);

  for (guint i = 0; i < MIN (benches->len, MOST_BENCHES); i++)
    oqc_block_add_fact (facts, i == 0 ? "Instruments" : "Later", "%s",
                        ((const OqcLabEvent *) benches->pdata[i])->text);
  if (benches->len > MOST_BENCHES)
    oqc_block_add_fact (facts, "Later", "%u more changes, among the events",
                        benches->len - MOST_BENCHES);
}

static void
add_first_page (OqcDocument *document, const OqcLabRun *run)
{
  add_verdict (document, run);
  add_identity (document, run);
  if (run->test != NULL)
    {
      add_test (document, run->test);
      add_samples (document, run);
    }
  else
    oqc_lab_add_value_summary (document, run);
  oqc_document_add_heading (document, run->test != NULL ? "Exposure and exceptions" : "Records");

  OqcBlock *facts = oqc_document_add_facts (document);

  if (run->test != NULL)
    add_exposure (facts, run);
  add_exceptions (facts, run);
  add_instruments (facts, run);
  if (run->profile->notice != NULL)
    oqc_block_add_fact (facts, "Note on this part", "%s", run->profile->notice);
  oqc_block_add_fact (facts, "Digest of records", "%s", run->digest != NULL ? run->digest : "none");

  OqcBlock *signature = oqc_document_add (document, OQC_BLOCK_SIGNATURE, NULL, NULL);

  oqc_block_add (signature, "Tested by");
  oqc_block_add (signature, "Approved by");
}

OqcDocument *
oqc_lab_compose (const OqcLabRun *run)
{
  g_autofree char *subject = g_strconcat ("Run ", run->summary.name, NULL);
  OqcDocument *document =
      oqc_report_begin (run->test != NULL ? "Reliability test report" : "Recorded values", subject,
                        run->digest, run->altered, run->summary.simulated);

  add_first_page (document, run);
  document->n_first_page = document->blocks->len;
  if (run->test != NULL)
    {
      oqc_lab_add_conditions (document, run);
      oqc_lab_add_drift (document, run);
      oqc_lab_add_lifetime (document, run);
      oqc_lab_add_checks (document, run);
      oqc_lab_add_events (document, run);
      oqc_lab_add_value_summary (document, run);
    }
  oqc_lab_add_values (document, run);
  return document;
}
