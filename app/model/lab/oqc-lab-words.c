#include "app/model/lab/oqc-lab-words.h"

#include "app/model/oqc-stored-text.h"
#include "app/oqc-i18n.h"
#include "app/report/oqc-lab-facts.h"
#include "hw/config/oqc-quantity.h"

#include <math.h>
#include <string.h>

static OqcWord
word_verdict (OqcLabVerdict verdict)
{
  return (OqcWord[]){
    [OQC_LAB_OPEN] = { C_ ("sample", "In test"), "plain" },
    [OQC_LAB_PASS] = { C_ ("run", "Passed"), "good" },
    [OQC_LAB_FAIL] = { C_ ("run", "Failed"), "bad" },
    [OQC_LAB_INCOMPLETE] = { C_ ("run", "Incomplete"), "wary" },
  }[verdict];
}

OqcWord
oqc_lab_words_state (const OqcLabSummary *run)
{
  return (OqcWord[]){
    [OQC_LAB_RUNNING] = { C_ ("run", "Running"), "noted" },
    [OQC_LAB_WAITING] = { C_ ("run", "Waiting"), "wary" },
    [OQC_LAB_PAUSED] = { C_ ("run", "Paused"), "plain" },
    [OQC_LAB_STOPPED] = { C_ ("run", "Stopped"), "plain" },
    [OQC_LAB_TROUBLE] = { C_ ("run", "Trouble"), "wary" },
    [OQC_LAB_INTERRUPTED] = { C_ ("run", "Interrupted"), "wary" },
    [OQC_LAB_ENDED] = word_verdict (run->verdict),
    [OQC_LAB_SCRIPT] = { C_ ("run", "Script"), "plain" },
  }[run->state];
}

OqcWord
oqc_lab_words_sample (const OqcLabSample *sample)
{
  return word_verdict (sample->failure != NULL ? OQC_LAB_FAIL : sample->verdict);
}

char *
oqc_lab_words_subject (const OqcLabSummary *run)
{
  return g_strjoin (" · ", run->part, oqc_translate (run->title), NULL);
}

/* The lab stores its reasons as sentences in a row. */
static char *
translate_sentences (const char *text)
{
  g_auto (GStrv) sentences = g_strsplit (text != NULL ? text : "", ". ", -1);

  for (char **sentence = sentences; *sentence != NULL; sentence++)
    {
      g_autofree char *english = *sentence;

      *sentence = oqc_stored_text_translate (english);
    }
  /* Translators: between two sentences. */
  return g_strjoinv (C_ ("between sentences", ". "), sentences);
}

static char *
word_stage (const OqcLabRun *run)
{
  const OqcLabPoint *now = &run->now;

  if (now->stage == OQC_LAB_STAGE_BASELINE)
    return g_strdup (_ ("Taking the baseline of each sample."));
  if (now->stage == OQC_LAB_STAGE_RECOVERY)
    return g_strdup (_ ("The samples are recovering at room conditions."));
  if (now->stage == OQC_LAB_STAGE_FINAL)
    return g_strdup (_ ("The samples are having their final check."));
  if (run->test->kind == OQC_LAB_MANUAL)
    return g_strdup (_ ("A technician is exposing the samples by hand."));
  if (run->test->kind == OQC_LAB_SHOCK)
    return g_strdup_printf (now->phase % 2 == 0 ? _ ("Cycle %u of %u, on the cold side.")
                                                : _ ("Cycle %u of %u, on the hot side."),
                            now->phase / 2 + 1, run->test->cycles);
  if (isnan (now->temperature_c))
    return g_strdup (_ ("No reading of the chamber has been stored yet."));
  return g_strdup (now->within ? _ ("The air is within tolerance, and the exposure counts.")
                               : _ ("The air is out of tolerance, so this time does not count."));
}

char *
oqc_lab_words_situation (const OqcLabRun *run)
{
  const OqcLabEvent *halt = oqc_lab_run_get_halt (run);

  if (run->test == NULL)
    return g_strdup (_ ("A script recorded these values. They have no verdict."));
  if (run->summary.state == OQC_LAB_ENDED)
    return translate_sentences (run->reason);
  if (run->summary.state == OQC_LAB_INTERRUPTED)
    return g_strdup (_ ("Its program was killed, or the computer lost power."));
  return halt != NULL ? oqc_lab_words_event (halt) : word_stage (run);
}

char *
oqc_lab_words_advice (const OqcLabRun *run)
{
  OqcLabState state = run->summary.state;

  if (run->summary.is_foreign && state < OQC_LAB_ENDED)
    return g_strdup_printf (_ ("As last synced. Stop, resume or confirm it at station %s."),
                            run->station_name);
  if (state == OQC_LAB_RUNNING || state >= OQC_LAB_ENDED)
    return NULL;

  g_autofree char *command = oqc_lab_run_dup_next_command (run);

  return g_strdup_printf (_ ("To go on, in a terminal: %s"), command);
}

char *
oqc_lab_words_progress (const OqcLabRun *run)
{
  guint n_phases = oqc_lab_test_count_phases (run->test);
  g_autofree char *done = oqc_quantity_format_time (run->summary.exposure_s);
  g_autofree char *planned = oqc_quantity_format_time (run->summary.planned_s);

  if (run->test->kind == OQC_LAB_MANUAL)
    return g_strdup_printf (_ ("%u of %u instructions done"),
                            (guint) lround (oqc_lab_run_get_progress (run) * n_phases), n_phases);
  return g_strdup_printf (C_ ("exposure", "%s of %s"), done, planned);
}

char *
oqc_lab_words_time_left (const OqcLabRun *run)
{
  return oqc_quantity_format_time (oqc_lab_run_get_time_left_s (run));
}

gboolean
oqc_lab_is_astray (const OqcLabPoint *point)
{
  g_autofree char *air = oqc_lab_words_air (point);
  g_autofree char *target = oqc_quantity_format_air (point->target_c, point->target_rh);

  /* Air that has not been read since its target was set is not yet "within", wherever it is. */
  return !isnan (point->temperature_c) && !point->within && !g_str_equal (air, target);
}

char *
oqc_lab_words_air (const OqcLabPoint *point)
{
  if (isnan (point->temperature_c))
    return g_strdup ("–");
  return oqc_quantity_format_air (point->temperature_c,
                                  isnan (point->target_rh) ? NAN : point->humidity_rh);
}

char *
oqc_lab_words_target (const OqcLabPoint *point)
{
  if (isnan (point->target_c))
    return g_strdup ("");

  g_autofree char *target = oqc_quantity_format_air (point->target_c, point->target_rh);

  return oqc_lab_is_astray (point) ? g_strdup_printf (_ ("Not at its target of %s"), target)
                                   : g_strdup_printf (_ ("Target %s"), target);
}

char *
oqc_lab_words_sample_news (const OqcLabSample *sample)
{
  if (sample->verdict != OQC_LAB_PASS && sample->reason != NULL)
    return translate_sentences (sample->reason);
  if (sample->failure != NULL)
    {
      const char *cause = strstr (sample->failure->text, ": ");

      return translate_sentences (cause != NULL ? cause + 2 : sample->failure->text);
    }
  if (sample->baseline == NULL)
    return NULL;

  const OqcLabReadout *latest = sample->readouts->pdata[sample->readouts->len - 1];
  double light = oqc_lab_sample_get_share (sample, latest, OQC_LAB_LUMINANCE);
  g_autofree char *luminance = oqc_lab_format_share (light);
  g_autofree char *current =
      latest == sample->baseline
          ? oqc_review_words_value (latest->current_a, "A")
          : oqc_lab_format_share (oqc_lab_sample_get_share (sample, latest, OQC_LAB_CURRENT));

  if (latest == sample->baseline)
    return g_strdup_printf (_ ("Baseline %s"), current);
  return isfinite (light) ? g_strdup_printf (_ ("Current %s, luminance %s"), current, luminance)
                          : g_strdup_printf (_ ("Current %s"), current);
}

char *
oqc_lab_words_lifetime (const OqcLabSample *sample)
{
  const OqcLifetime *fit = &sample->lifetime;
  g_autofree char *observed =
      oqc_quantity_format_time (fmax (oqc_lab_sample_get_observed_s (sample), 0));
  g_autofree char *half = oqc_lab_format_hours (fit->half);
  g_autofree char *low = oqc_lab_format_hours (fit->low);
  g_autofree char *high = isinf (fit->high) ? g_strdup ("∞") : oqc_lab_format_hours (fit->high);

  if (!isfinite (fit->half))
    return NULL;
  return g_strdup_printf (_ ("Extrapolated from %s, not measured: half the luminance after about "
                             "%s (95 %% interval: %s to %s)."),
                          observed, half, low, high);
}

char *
oqc_lab_words_event (const OqcLabEvent *event)
{
  /* The report lists the instruments. */
  return event->kind == OQC_LAB_EVENT_RUNNING ? g_strdup (_ ("The run's program started"))
                                              : translate_sentences (event->text);
}
