/* The baseline and the final check: the profile's whole inspection, of one sample at a time. */
#include "app/lab/oqc-lab-session.h"

#include "sequences/oqc-runner.h"

static const OqcStep *
find_all_on (const OqcProfile *profile, OqcStepKind kind)
{
  for (guint i = 0; i < profile->steps->len; i++)
    {
      const OqcStep *step = profile->steps->pdata[i];

      if (step->kind == kind && (kind != OQC_STEP_CURRENT || step->rail == OQC_RAIL_DISPLAY)
          && !step->asleep && step->before == NULL && g_str_equal (step->pattern, "all-on"))
        return step;
    }
  return NULL;
}

const OqcStep *
oqc_lab_find_current_step (const OqcProfile *profile)
{
  return find_all_on (profile, OQC_STEP_CURRENT);
}

const OqcStep *
oqc_lab_find_luminance_step (const OqcProfile *profile)
{
  return find_all_on (profile, OQC_STEP_LUMINANCE);
}

guint
oqc_lab_count_sockets (OqcEquipment *equipment, guint n_samples)
{
  return n_samples <= oqc_equipment_get_n_sockets (equipment) ? n_samples : 1;
}

/* The limits of a new module do not hold for one that has been through a test; but a glass that
 * draws next to nothing is dark, and a pump that misses its voltage does not work. */
static gboolean
is_malfunction (const OqcLabSession *self, const OqcFinding *finding)
{
  const OqcProfile *profile = self->run->profile;

  if (finding->defect_class == NULL
      || g_strv_contains ((const char *const *) self->test->disregarded, finding->defect))
    return FALSE;
  if (g_str_equal (finding->defect, profile->overcurrent->name)
      || g_str_equal (finding->defect, profile->no_response->name))
    return TRUE;
  for (guint i = 0; i < profile->steps->len; i++)
    {
      const OqcStep *step = profile->steps->pdata[i];

      if (!g_str_equal (step->name, finding->step))
        continue;
      if (step->kind == OQC_STEP_CURRENT || step->kind == OQC_STEP_POWER)
        return step->below != NULL && g_str_equal (finding->defect, step->below->name);
      return step->kind == OQC_STEP_COSMETIC ? self->test->judges_appearance
                                             : !oqc_step_is_optical (step);
    }
  return TRUE;
}

typedef struct
{
  OqcLabSession *session;
  guint sample;
} Keeper;

/* At once, so that neither a kill nor an error later in the check gives it a second chance. */
static gboolean
keep_failure (gpointer data, const GPtrArray *findings, GError **error)
{
  Keeper *keeper = data;
  OqcLabSeat *seat = &keeper->session->seats[keeper->sample - 1];

  for (guint i = 0; !seat->failed && i < findings->len; i++)
    if (is_malfunction (keeper->session, findings->pdata[i]))
      {
        g_autofree char *text = oqc_finding_describe (findings->pdata[i]);

        seat->failed = TRUE;
        return oqc_lab_log_event (
            keeper->session, OQC_LAB_EVENT_SAMPLE_FAILED, keeper->sample, NAN,
            g_strdup_printf ("Sample %u failed its final check: %s", keeper->sample, text), error);
      }
  return TRUE;
}

static void
append_item (GString *list, const char *heading, const char *item)
{
  g_string_append_printf (list, "%s%s", list->len > 0 ? "; " : heading, item);
}

/* Replaces the outcome for a new module by that for a sample. */
static void
judge (const OqcLabSession *self, OqcLabReadoutKind kind, OqcRun *run)
{
  const GPtrArray *steps = self->run->profile->steps;
  g_autoptr (GString) faults = g_string_new (NULL);
  g_autoptr (GString) remarks = g_string_new (NULL);
  g_autoptr (GString) undone = g_string_new (NULL);

  for (guint i = 0; i < run->findings->len; i++)
    {
      const OqcFinding *finding = run->findings->pdata[i];
      g_autofree char *text = oqc_finding_describe (finding);

      if (finding->defect_class == NULL)
        continue;
      if (kind == OQC_LAB_READOUT_BASELINE || is_malfunction (self, finding))
        append_item (faults, "", text);
      else
        append_item (remarks, "It would no longer pass as new: ", text);
    }
  for (guint i = 0; i < steps->len; i++)
    {
      const OqcStep *step = steps->pdata[i];
      OqcStatus status = ((OqcStepResult *) run->steps->pdata[i])->status;

      if (step->unit == NULL && !step->only_advises && status != OQC_STATUS_PASS
          && status != OQC_STATUS_FAIL
          && (step->kind != OQC_STEP_COSMETIC || self->test->judges_appearance))
        append_item (undone, "Not done: ", step->name);
    }
  if (faults->len > 0)
    oqc_run_set_outcome (run, OQC_OUTCOME_FAIL, faults->str);
  else if (undone->len > 0)
    oqc_run_set_outcome (run, OQC_OUTCOME_INCOMPLETE, undone->str);
  else
    oqc_run_set_outcome (run, OQC_OUTCOME_PASS, remarks->str);
}

/* A capped lens must not cost the whole run its verdict.
 * Returns: (nullable): why a luminance that the criteria need, and the bench can give, is missing.
 */
static const char *
find_missed_luminance (const OqcLabSession *self, const OqcRun *run)
{
  const OqcStep *step = oqc_lab_find_luminance_step (self->run->profile);
  guint index = 0;

  if (run->outcome != OQC_OUTCOME_PASS || isnan (self->test->min_luminance)
      || !g_ptr_array_find (self->run->profile->steps, step, &index))
    return NULL;

  const OqcStepResult *result = run->steps->pdata[index];

  return result->status == OQC_STATUS_NOT_RUN ? result->note : NULL;
}

static gboolean
turn_to (OqcLabSession *self, guint sample, guint socket, GError **error)
{
  gboolean takes_turns = oqc_lab_count_sockets (self->equipment, self->n_samples) < self->n_samples;
  gboolean has_meter =
      oqc_interlock_get_light_meter (oqc_equipment_get_socket (self->equipment, socket),
                                     &(OqcLightAccuracy){ 0 })
      != NULL;
  const char *serial = ((OqcLabSample *) self->run->samples->pdata[sample - 1])->serial;
  g_autofree char *name =
      serial != NULL ? g_strdup_printf ("%u (%s)", sample, serial) : g_strdup_printf ("%u", sample);

  oqc_equipment_turn_to (self->equipment, socket);
  return oqc_lab_ask (self, takes_turns,
                      g_strdup_printf ("See that sample %s is in socket %u%s", name, socket,
                                       has_meter ? ", and aim the light meter at it" : ""),
                      error);
}

static gboolean
check_sample (OqcLabSession *self, guint sample, OqcLabReadoutKind kind, GError **error)
{
  OqcLabSeat *seat = &self->seats[sample - 1];
  guint socket = MIN (sample, oqc_lab_count_sockets (self->equipment, self->n_samples));
  OqcInspector inspector = self->technician->inspector;
  Keeper keeper = { self, sample };

  if (kind == OQC_LAB_READOUT_FINAL)
    {
      inspector.keep_findings = keep_failure;
      inspector.keeper = &keeper;
    }
  if (!turn_to (self, sample, socket, error))
    return FALSE;

  g_autoptr (OqcRun) run = oqc_runner_run (oqc_equipment_get_socket (self->equipment, socket),
                                           self->run->profile, NULL, &inspector, self->cancellable);
  OqcOutcome as_new = run->outcome;

  if (as_new == OQC_OUTCOME_ERROR)
    g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_IO, "sample %u: %s", sample, run->reason);
  if (as_new == OQC_OUTCOME_ERROR || !oqc_equipment_check_violations (self->equipment, error))
    return FALSE;
  judge (self, kind, run);

  /* Stopping takes back no fault that has been seen; without one, the check is done again. */
  if ((as_new == OQC_OUTCOME_ABORTED && run->outcome != OQC_OUTCOME_FAIL)
      || (run->outcome == OQC_OUTCOME_INCOMPLETE
          && (self->technician->inspector.judge != NULL
              || g_cancellable_is_cancelled (self->cancellable))))
    return oqc_lab_halt (self, OQC_LAB_EVENT_WAITING,
                         g_strdup_printf ("The check of sample %u was not finished", sample),
                         error);

  const char *missed = find_missed_luminance (self, run);

  if (missed != NULL)
    return oqc_lab_halt (self, OQC_LAB_EVENT_WAITING,
                         g_strdup_printf ("Sample %u has no luminance: %s", sample, missed), error);

  gboolean is_baseline = kind == OQC_LAB_READOUT_BASELINE;

  if (!oqc_lab_log_readout (self, sample, kind, is_baseline ? ++seat->n_baselines : 1, run, error))
    return FALSE;
  if (is_baseline && run->outcome == OQC_OUTCOME_FAIL)
    return oqc_lab_halt (
        self, OQC_LAB_EVENT_WAITING,
        g_strdup_printf ("Sample %u is faulty before the test (%s): reseat it, or %s", sample,
                         run->reason,
                         ((OqcLabSample *) self->run->samples->pdata[sample - 1])->serial == NULL
                             ? "replace it"
                             : "abandon the run and start one with another serial number"),
        error);
  oqc_lab_tell (self, g_strdup_printf ("Sample %u: %s stored", sample,
                                       is_baseline ? "baseline" : "final check"));
  return TRUE;
}

gboolean
oqc_lab_check_samples (OqcLabSession *self, OqcLabReadoutKind kind, GError **error)
{
  gboolean is_baseline = kind == OQC_LAB_READOUT_BASELINE;

  for (guint sample = 1; sample <= self->n_samples; sample++)
    {
      const OqcLabSeat *seat = &self->seats[sample - 1];

      if (seat->failed || (is_baseline ? seat->has_baseline : seat->has_final))
        continue;
      if (self->technician->name == NULL)
        return oqc_lab_halt (self, OQC_LAB_EVENT_WAITING,
                             g_strdup_printf ("Waiting for a technician to do the %s",
                                              is_baseline ? "baseline" : "final check"),
                             error);
      if (!oqc_lab_review_bench (self, error) || !check_sample (self, sample, kind, error))
        return FALSE;
    }
  return TRUE;
}
