/* A run's verdict, from its stored rows alone. */
#include "app/lab/oqc-lab-session.h"

#include "app/lab/oqc-lab-readings.h"

typedef struct
{
  GString *faults, *lacks, *notes;
} Reasons;

static Reasons
reasons_new (void)
{
  return (Reasons){ g_string_new (NULL), g_string_new (NULL), g_string_new (NULL) };
}

static void add (GString *list, const char *format, ...) G_GNUC_PRINTF (2, 3);

static void
add (GString *list, const char *format, ...)
{
  va_list arguments;

  if (list->len > 0)
    g_string_append (list, ". ");
  va_start (arguments, format);
  g_string_append_vprintf (list, format, arguments);
  va_end (arguments);
}

/* Frees @self. @out_reason: (transfer full) */
static OqcLabVerdict
conclude (Reasons *self, char **out_reason)
{
  OqcLabVerdict verdict = self->faults->len > 0  ? OQC_LAB_FAIL
                          : self->lacks->len > 0 ? OQC_LAB_INCOMPLETE
                                                 : OQC_LAB_PASS;

  if (self->lacks->len > 0)
    add (self->faults, "%s", self->lacks->str);
  if (verdict == OQC_LAB_PASS)
    add (self->faults, "%s", self->notes->str);
  *out_reason = g_string_free (self->faults, FALSE);
  g_string_free (self->lacks, TRUE);
  g_string_free (self->notes, TRUE);
  return verdict;
}

static void
judge_drift (Reasons *reasons, const char *what, double share, gboolean is_met)
{
  g_autofree char *percent = oqc_quantity_format_number (round (1000 * share) / 10);

  if (!isfinite (share))
    add (reasons->lacks, "Its %s was not measured both before and after", what);
  else
    add (is_met ? reasons->notes : reasons->faults, "Its %s is %s %% of the baseline", what,
         percent);
}

static OqcLabVerdict
judge_sample (const OqcLabTest *test, const OqcLabSample *sample, char **out_reason)
{
  const OqcLabReadout *before = sample->baseline, *after = sample->final;
  Reasons reasons = reasons_new ();

  if (sample->failure != NULL && (after == NULL || after->outcome != OQC_OUTCOME_FAIL))
    {
      g_autofree char *time = oqc_quantity_format_time (sample->failure->exposure_s);
      const char *cause = strstr (sample->failure->text, ": ");

      add (reasons.faults, "It failed after %s%s", time, cause != NULL ? cause : "");
      return conclude (&reasons, out_reason);
    }
  for (guint i = 0; i < sample->readouts->len; i++)
    {
      const OqcLabReadout *readout = sample->readouts->pdata[i];

      if (readout->kind != OQC_LAB_READOUT_BASELINE && readout->outcome == OQC_OUTCOME_FAIL)
        add (reasons.faults, "%s", readout->reason);
    }
  if (before == NULL || after == NULL)
    {
      add (reasons.lacks, "It has no %s", before == NULL ? "baseline" : "final check");
      return conclude (&reasons, out_reason);
    }
  if (before->outcome != OQC_OUTCOME_PASS
      || (after->outcome != OQC_OUTCOME_PASS && after->outcome != OQC_OUTCOME_FAIL))
    add (reasons.lacks, "Nobody looked at it %s the test",
         before->outcome != OQC_OUTCOME_PASS ? "before" : "after");
  add (reasons.notes, "Its functions work");

  double light = oqc_lab_sample_get_share (sample, after, OQC_LAB_LUMINANCE);
  double current = oqc_lab_sample_get_share (sample, after, OQC_LAB_CURRENT);

  if (!isnan (test->min_luminance))
    judge_drift (&reasons, "luminance", light, light > test->min_luminance);
  if (!isnan (test->current_within))
    judge_drift (&reasons, "current", current, fabs (current - 1) <= test->current_within);
  if (*after->reason != '\0')
    add (reasons.notes, "%s", after->reason);
  return conclude (&reasons, out_reason);
}

static void
add_shortfalls (Reasons *reasons, const OqcLabRun *run)
{
  guint n_slow = 0;
  double slowest_s = 0;

  for (guint i = 0; i < run->events->len; i++)
    {
      const OqcLabEvent *event = run->events->pdata[i];

      if (event->kind == OQC_LAB_EVENT_SHORTFALL)
        add (reasons->lacks, "%s", event->text);
      else if (event->kind == OQC_LAB_EVENT_SLOW_TRANSIT)
        {
          n_slow++;
          slowest_s = fmax (slowest_s, event->seconds);
        }
    }

  g_autofree char *slowest = oqc_quantity_format_time (slowest_s);

  if (n_slow > 0)
    add (reasons->lacks, "The shock was milder than the test's: %u of its transits took up to %s",
         n_slow, slowest);
}

OqcLabRun *
oqc_lab_load_open (OqcRecords *records, const char *name, GError **error)
{
  g_autoptr (OqcLabRun) run = oqc_lab_run_load (records, name, OQC_LAB_LOAD_CHECKED, error);

  if (run == NULL)
    return NULL;
  if (run->altered)
    g_set_error (error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                 "the records of run %s were altered outside the station; run 'oqc db verify', and "
                 "go on from a backup",
                 run->summary.name);
  else if (oqc_lab_check_open (&run->summary, error))
    return g_steal_pointer (&run);
  return NULL;
}

gboolean
oqc_lab_check_open (const OqcLabSummary *run, GError **error)
{
  if (run->is_foreign && run->state < OQC_LAB_ENDED)
    return oqc_app_refuse (error, "the run %s was started at another station; do that there",
                           run->name);
  return run->state < OQC_LAB_ENDED
         || oqc_app_refuse (error, "the run %s %s; 'oqc lab report' shows it", run->name,
                            run->state == OQC_LAB_ENDED ? "has ended"
                                                        : "only holds a script's values");
}

gboolean
oqc_lab_store_verdict (OqcRecords *records, const char *name, const char *abandoned, GError **error)
{
  g_autoptr (OqcLabRun) run = oqc_lab_load_open (records, name, error);

  if (run == NULL)
    return FALSE;

  OqcLabSampleRow rows[OQC_MOST_SOCKETS] = { 0 };
  g_autoptr (GPtrArray) texts = g_ptr_array_new_with_free_func (g_free);
  g_autofree char *reason = NULL;
  Reasons reasons = reasons_new ();
  guint n_samples = MIN (run->samples->len, OQC_MOST_SOCKETS);

  for (guint i = 0; i < n_samples; i++)
    {
      char *why = NULL;
      OqcLabVerdict verdict = judge_sample (run->test, run->samples->pdata[i], &why);

      g_ptr_array_add (texts, why);
      rows[i] = (OqcLabSampleRow){ .verdict = oqc_lab_verdict_names[verdict], .reason = why };
      if (verdict == OQC_LAB_FAIL || (verdict == OQC_LAB_INCOMPLETE && abandoned == NULL))
        add (verdict == OQC_LAB_FAIL ? reasons.faults : reasons.lacks, "Sample %u: %s", i + 1, why);
    }
  if (abandoned != NULL)
    add (reasons.lacks, "%s", abandoned);
  add_shortfalls (&reasons, run);
  if (n_samples == 1)
    add (reasons.notes, "The sample meets the criteria");
  else
    add (reasons.notes, "All %u samples meet the criteria", n_samples);

  OqcLabVerdict verdict = conclude (&reasons, &reason);

  return oqc_store_add_lab_verdict (oqc_records_get_store (records), run->summary.id,
                                    oqc_lab_verdict_names[verdict], reason, rows, n_samples, error);
}
