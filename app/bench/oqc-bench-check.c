#include "app/bench/oqc-bench-check.h"

#include "sequences/oqc-runner.h"

#include <math.h>

#define DEVICES "Devices answer"

/* A tenth of the smallest current that is judged on the rail. */
static double
find_allowed_leakage (const OqcProfile *profile, OqcRail rail)
{
  double least_a = NAN;

  for (guint i = 0; i < profile->steps->len; i++)
    {
      const OqcStep *step = profile->steps->pdata[i];

      if (step->kind == OQC_STEP_CURRENT && step->rail == rail)
        least_a = fmin (least_a, step->max);
    }
  return least_a / 10;
}

static void
check_steps (OqcInterlock *interlock, const OqcProfile *profile, GPtrArray *checks)
{
  guint n_before = checks->len;

  for (guint i = 0; i < profile->steps->len; i++)
    {
      const OqcStep *step = profile->steps->pdata[i];
      g_autofree char *obstacle = oqc_runner_find_obstacle (interlock, profile, step);
      g_autofree char *title = g_strconcat (step->title, " can be judged", NULL);

      if (obstacle != NULL)
        oqc_check_list_add (checks, title,
                            oqc_step_is_optional (step) ? OQC_CHECK_NOT_DONE : OQC_CHECK_FAILED,
                            "%s", obstacle);
    }
  if (checks->len == n_before)
    oqc_check_list_add (checks, "Every step can be judged", OQC_CHECK_PASSED,
                        "the instruments are fine enough");
}

static gboolean
run_checks (OqcEquipment *equipment, OqcProfile *profile, guint socket, GPtrArray *checks,
            GCancellable *cancellable, GError **error)
{
  double leakage_a[OQC_N_FED_RAILS];

  if (oqc_equipment_is_virtual (equipment))
    oqc_equipment_plant_fault (equipment, socket, "absent", NULL);
  if (!oqc_equipment_connect (equipment, profile, error))
    return FALSE;
  oqc_equipment_seat_all (equipment, 1);
  oqc_check_list_add (checks, DEVICES, OQC_CHECK_PASSED,
                      "all are found, permitted and known, and the adapter is in step");

  for (OqcRail rail = 0; rail < OQC_N_FED_RAILS; rail++)
    leakage_a[rail] = find_allowed_leakage (profile, rail);
  if (!oqc_fixture_check_run (oqc_equipment_get_socket (equipment, socket), leakage_a, checks,
                              cancellable, error))
    return FALSE;
  check_steps (oqc_equipment_get_socket (equipment, socket), profile, checks);
  return oqc_equipment_check_violations (equipment, error);
}

gboolean
oqc_bench_check (OqcEquipment *equipment, OqcProfile *profile, guint socket, GPtrArray *checks,
                 GCancellable *cancellable, GError **error)
{
  GError *cause = NULL;

  if (run_checks (equipment, profile, socket, checks, cancellable, &cause))
    return TRUE;
  oqc_check_list_add (checks, checks->len == 0 ? DEVICES : "The check runs to its end",
                      OQC_CHECK_FAILED, "%s", cause->message);
  g_propagate_error (error, cause);
  return FALSE;
}
