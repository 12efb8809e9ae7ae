#include "app/station/oqc-equipment-private.h"

#include "app/bench/oqc-bench-choice.h"
#include "app/bench/oqc-scan.h"
#include "app/oqc-app-error.h"
#include "app/oqc-i18n.h"
#include "app/station/oqc-unit.h"
#include "hw/host/oqc-system-host.h"
#include "hw/host/oqc-trace-host.h"
#include "sequences/oqc-runner.h"

#include <errno.h>

OqcEquipment *
oqc_equipment_new (const char *fixture, GError **error)
{
  g_autofree char *chosen = oqc_bench_choice_find (fixture, error);
  g_autoptr (OqcEquipment) self = g_new0 (OqcEquipment, 1);

  if (chosen == NULL)
    return NULL;
  self->n_used = 1;
  if (g_str_equal (chosen, OQC_VIRTUAL_FIXTURE))
    self->simulation = oqc_simulation_new ();
  else
    self->fixture = oqc_fixture_load (chosen, error);
  return self->simulation != NULL || self->fixture != NULL ? g_steal_pointer (&self) : NULL;
}

void
oqc_equipment_disconnect (OqcEquipment *self)
{
  g_clear_pointer (&self->interlock, oqc_interlock_free);
  g_clear_pointer (&self->chamber, oqc_chamber_free);
  g_clear_pointer (&self->host, oqc_host_free);
  g_clear_pointer (&self->profile, oqc_profile_unref);
}

void
oqc_equipment_free (OqcEquipment *self)
{
  oqc_equipment_disconnect (self);
  g_clear_pointer (&self->fixture, oqc_fixture_free);
  g_clear_pointer (&self->simulation, oqc_simulation_free);
  g_clear_pointer (&self->trace, fclose);
  g_free (self);
}

gboolean
oqc_equipment_set_trace (OqcEquipment *self, const char *path, GError **error)
{
  /* Appended to, so that no file is lost to a wrong name, and several runs make one report. */
  g_clear_pointer (&self->trace, fclose);
  self->trace = fopen (path, "ae");
  if (self->trace == NULL)
    return oqc_app_refuse (error, "cannot write the trace %s: %s; name a file that you may write",
                           path, g_strerror (errno));
  fprintf (self->trace, "# OQC Station " OQC_VERSION ": seconds, device, > sent or < received\n");
  return TRUE;
}

static OqcHost *
new_host (OqcEquipment *self)
{
  OqcHost *host = self->simulation != NULL
                      ? oqc_virtual_bench_new_host (oqc_simulation_get_bench (self->simulation))
                      : oqc_system_host_new ();

  return self->trace != NULL ? oqc_trace_host_new (host, self->trace) : host;
}

GPtrArray *
oqc_equipment_scan (const char *fixture, OqcProfile *profile, const char *trace_path,
                    GError **error)
{
  g_autoptr (OqcEquipment) self = g_new0 (OqcEquipment, 1);

  if (trace_path != NULL && !oqc_equipment_set_trace (self, trace_path, error))
    return NULL;
  if (g_strcmp0 (fixture, OQC_VIRTUAL_FIXTURE) == 0)
    {
      self->simulation = oqc_simulation_new ();
      self->fixture = oqc_simulation_build (self->simulation, profile, 1, error);
      if (self->fixture == NULL)
        return NULL;
    }
  self->host = new_host (self);
  return oqc_scan_devices (self->host);
}

const char *
oqc_equipment_get_name (OqcEquipment *self)
{
  return self->simulation != NULL ? "Virtual bench" : self->fixture->name;
}

gboolean
oqc_equipment_is_virtual (OqcEquipment *self)
{
  return self->simulation != NULL;
}

gboolean
oqc_equipment_is_simulated (OqcEquipment *self)
{
  return self->simulation != NULL || oqc_fixture_is_simulated (self->fixture);
}

static gboolean
check_socket (OqcEquipment *self, const OqcProfile *profile, GError **error)
{
  /* A virtual socket also takes any profile that names its module as the twin. */
  if (oqc_fixture_check_socket (self->fixture, profile->part, &profile->module, NULL))
    return TRUE;
  return oqc_fixture_check_socket (
      self->fixture, oqc_equipment_is_simulated (self) ? profile->virtual_twin : profile->part,
      &profile->module, error);
}

OqcProfile *
oqc_equipment_load_profile (OqcEquipment *self, const char *part, const char *bus,
                            const char *supply, GError **error)
{
  if (self->simulation != NULL)
    return oqc_profile_load (part, bus, supply, error);

  g_autoptr (OqcProfile) profile = oqc_profile_load (
      part, bus != NULL ? bus : oqc_bus_names[self->fixture->bus],
      supply != NULL ? supply : oqc_supply_mode_names[self->fixture->uses_pump], NULL);

  /* If the module cannot do what the socket is wired for, say that, and not what it lacks. */
  if (profile == NULL)
    profile = oqc_profile_load (part, bus, supply, error);
  return profile != NULL && check_socket (self, profile, error) ? g_steal_pointer (&profile) : NULL;
}

gboolean
oqc_equipment_plant_fault (OqcEquipment *self, guint sample, const char *fault, GError **error)
{
  if (self->simulation == NULL)
    return oqc_app_refuse (error, "a fault can only be put into a virtual module; use --fixture "
                                  "virtual, or give the fault to oqc-bench");
  oqc_simulation_plant_fault (self->simulation, sample, fault);
  return TRUE;
}

gboolean
oqc_equipment_plant_numbered_fault (OqcEquipment *self, const char *text, GError **error)
{
  g_auto (GStrv) parts = g_strsplit (text, ":", 2);
  guint64 sample = 0;

  if (g_strv_length (parts) != 2
      || !g_ascii_string_to_unsigned (parts[0], 10, 1, G_MAXINT, &sample, NULL))
    return oqc_app_refuse (error,
                           "cannot read the fault '%s'; write the unit's number first, like "
                           "3:missing-row=5",
                           text);
  return oqc_equipment_plant_fault (self, sample, parts[1], error);
}

void
oqc_equipment_clear_faults (OqcEquipment *self, guint sample)
{
  if (self->simulation != NULL)
    oqc_simulation_clear_faults (self->simulation, sample);
}

guint
oqc_equipment_get_last_faulty_sample (OqcEquipment *self)
{
  return self->simulation != NULL ? oqc_simulation_get_last_faulty_sample (self->simulation) : 0;
}

gboolean
oqc_equipment_cause_trouble (OqcEquipment *self, const char *trouble, GError **error)
{
  g_return_val_if_fail (self->simulation != NULL, FALSE);
  return oqc_virtual_bench_set_trouble (oqc_simulation_get_bench (self->simulation), trouble, TRUE,
                                        error);
}

OqcFrame *
oqc_equipment_look (OqcEquipment *self)
{
  g_return_val_if_fail (self->simulation != NULL, NULL);
  return oqc_virtual_bench_look (oqc_simulation_get_bench (self->simulation));
}

const char *const *
oqc_equipment_get_flaws (OqcEquipment *self)
{
  g_return_val_if_fail (self->simulation != NULL, NULL);
  return oqc_virtual_bench_get_flaws (oqc_simulation_get_bench (self->simulation));
}

static gboolean
open_devices (OqcEquipment *self, OqcProfile *profile, GError **error)
{
  oqc_equipment_disconnect (self);
  if (self->simulation != NULL)
    {
      g_clear_pointer (&self->fixture, oqc_fixture_free);
      self->fixture = oqc_simulation_build (self->simulation, profile, self->n_used, error);
    }

  if (self->fixture == NULL || !check_socket (self, profile, error))
    return FALSE;
  self->host = new_host (self);
  self->profile = oqc_profile_ref (profile);
  self->interlock =
      oqc_interlock_open (self->host, self->fixture, &profile->module, self->n_used, error);
  return self->interlock != NULL;
}

gboolean
oqc_equipment_connect (OqcEquipment *self, OqcProfile *profile, GError **error)
{
  if ((self->interlock == NULL || self->profile != profile) && !open_devices (self, profile, error))
    return FALSE;
  return self->simulation == NULL || oqc_simulation_check_faults (self->simulation, profile, error);
}

OqcInterlock *
oqc_equipment_get_interlock (OqcEquipment *self)
{
  return self->interlock;
}

/* Appends a sentence on those optional steps that this bench cannot do, of one sort. */
static void
append_untested (OqcEquipment *self, gboolean optical, GString *text)
{
  g_autoptr (GString) titles = g_string_new (NULL);
  g_autofree char *reason = NULL;

  for (guint i = 0; i < self->profile->steps->len; i++)
    {
      const OqcStep *step = self->profile->steps->pdata[i];
      g_autofree char *obstacle =
          oqc_step_is_optional (step) && oqc_step_is_optical (step) == optical
              ? oqc_runner_find_obstacle (self->interlock, self->profile, step)
              : NULL;

      if (obstacle != NULL)
        g_string_append_printf (titles, "%s%s", titles->len > 0 ? "; " : "",
                                oqc_translate (step->title));
      if (reason == NULL)
        reason = g_steal_pointer (&obstacle);
    }
  if (reason == NULL)
    return;
  g_string_append (text, text->len > 0 ? " " : "");
  /* Translators: a reason, such as "the fixture has no light meter", and a list of steps. */
  g_string_append_printf (text, _ ("Not tested, as %s: %s."), oqc_translate (reason), titles->str);
}

char *
oqc_equipment_describe_untested (OqcEquipment *self)
{
  GString *text = g_string_new (NULL);

  append_untested (self, TRUE, text);
  append_untested (self, FALSE, text);
  return g_string_free (text, text->len == 0);
}

char *
oqc_equipment_find_obstacle (OqcEquipment *self, const OqcStep *step)
{
  return oqc_runner_find_obstacle (self->interlock, self->profile, step);
}

static void
add_instrument (GPtrArray *list, const char *role, const char *identity, gboolean is_typed)
{
  const char *space = identity != NULL && !is_typed ? strrchr (identity, ' ') : NULL;

  if (identity != NULL)
    oqc_instrument_list_add (list, role, identity,
                             space != NULL && space[1] != '\0' ? space + 1 : identity);
}

void
oqc_equipment_list_instruments (OqcEquipment *self, GPtrArray *list)
{
  add_instrument (list, "supply", oqc_interlock_get_supply (self->interlock), FALSE);
  add_instrument (list, "meter", oqc_interlock_get_meter (self->interlock), FALSE);
  add_instrument (list, "light-meter",
                  oqc_interlock_get_light_meter (self->interlock, &(OqcLightAccuracy){ 0 }),
                  self->fixture->light.typed_name != NULL);
}

void
oqc_equipment_seat (OqcEquipment *self, guint sample, guint32 seed)
{
  if (self->simulation != NULL)
    oqc_simulation_seat (self->simulation, 1, sample, seed);
}

gboolean
oqc_equipment_check_violations (OqcEquipment *self, GError **error)
{
  return self->simulation == NULL || oqc_simulation_check_violations (self->simulation, error);
}

OqcRun *
oqc_equipment_run_unit (OqcEquipment *self, guint sample, guint32 seed, GHashTable *waived,
                        const OqcInspector *inspector, GCancellable *cancellable)
{
  g_autoptr (GError) violation = NULL;

  oqc_equipment_seat (self, sample, seed);

  OqcRun *run = oqc_runner_run (self->interlock, self->profile, waived, inspector, cancellable);

  if (!oqc_equipment_check_violations (self, &violation) && run->outcome != OQC_OUTCOME_ERROR)
    {
      oqc_run_set_outcome (run, OQC_OUTCOME_ERROR, violation->message);
      run->seems_absent = FALSE;
    }
  if (run->outcome == OQC_OUTCOME_ERROR)
    oqc_equipment_disconnect (self);
  return run;
}
