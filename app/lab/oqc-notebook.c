#include "app/lab/oqc-notebook.h"

#include "app/lab/oqc-lab-run.h"
#include "app/oqc-app-error.h"
#include "app/station/oqc-label.h"
#include "app/station/oqc-row-forms.h"
#include "db/oqc-store-lab.h"

#include <math.h>

struct _OqcNotebook
{
  OqcStore *store;
  char *run_id;
};

/* @out_id: (transfer full): NULL if there is no such run. */
static gboolean
find (OqcRecords *records, const char *name, const OqcProfile *profile, gboolean simulated,
      char **out_id, GError **error)
{
  g_autoptr (GPtrArray) found = oqc_lab_list_runs (records, name, error);

  if (found == NULL || found->len == 0)
    return found != NULL;

  g_autoptr (OqcLabRun) run = oqc_lab_run_load (records, name, OQC_LAB_LOAD_BRIEF, error);

  if (run == NULL)
    return FALSE;
  *out_id = g_strdup (run->summary.id);
  if (run->summary.is_foreign)
    return oqc_app_refuse (error, "the run '%s' is another station's; choose another name", name);
  if (run->summary.state == OQC_LAB_ENDED)
    return oqc_app_refuse (error, "the run '%s' has its verdict; choose another name", name);
  if (g_ascii_strcasecmp (run->profile->part, profile->part) != 0
      || !g_str_equal (run->profile->bus, profile->bus)
      || !g_str_equal (run->profile->supply, profile->supply))
    return oqc_app_refuse (error, "the run '%s' is of %s on %s with %s supply; choose another name",
                           name, run->profile->part, run->profile->bus, run->profile->supply);
  return run->summary.simulated == simulated
         || oqc_app_refuse (error, "the run '%s' is %s, and this bench is not; choose another name",
                            name, run->summary.simulated ? "simulated" : "real");
}

gboolean
oqc_notebook_check (OqcRecords *records, const char *run_name, const OqcProfile *profile,
                    gboolean simulated, GError **error)
{
  g_autofree char *id = NULL;

  return find (records, run_name, profile, simulated, &id, error);
}

static gboolean
find_or_add (OqcNotebook *self, OqcRecords *records, const OqcProfile *profile, OqcLabRunRow *row,
             GError **error)
{
  if (!find (records, row->name, profile, row->simulated, &self->run_id, error))
    return FALSE;
  if (self->run_id != NULL)
    return TRUE;
  row->id = self->run_id = oqc_store_new_id ();
  return oqc_store_add_lab_run (self->store, row, NULL, 0, error);
}

OqcNotebook *
oqc_notebook_open (OqcRecords *records, const char *run_name, OqcProfile *profile,
                   const char *operator_name, gboolean simulated, GError **error)
{
  g_autoptr (OqcNotebook) self = g_new0 (OqcNotebook, 1);
  g_autofree char *name = oqc_label_clean (run_name, "the run's name", error);
  g_autofree char *person =
      name != NULL ? oqc_label_clean (operator_name != NULL ? operator_name : g_get_user_name (),
                                      "the operator's name", error)
                   : NULL;
  OqcLabRunRow row = { .name = name,
                       .profile = oqc_profile_row (profile),
                       .planned_s = NAN,
                       .operator_name = person,
                       .simulated = simulated };

  self->store = oqc_records_get_store (records);
  return person != NULL && oqc_store_begin (self->store, error)
                 && oqc_store_end (self->store, find_or_add (self, records, profile, &row, error),
                                   error)
             ? g_steal_pointer (&self)
             : NULL;
}

void
oqc_notebook_free (OqcNotebook *self)
{
  g_free (self->run_id);
  g_free (self);
}

gboolean
oqc_notebook_record (OqcNotebook *self, const char *name, double value, const char *unit,
                     GError **error)
{
  g_autofree char *clean_name = oqc_label_clean (name, "the value's name", error);
  g_autofree char *clean_unit = clean_name == NULL ? NULL
                                : *unit != '\0'    ? oqc_label_clean (unit, "the unit", error)
                                                   : g_strdup ("");

  if (clean_unit == NULL)
    return FALSE;
  if (!isfinite (value))
    return oqc_app_refuse (error, "the value of '%s' is no number; give a finite one", clean_name);
  return oqc_store_add_lab_value (self->store, self->run_id,
                                  &(OqcLabValueRow){ clean_name, value, clean_unit }, error);
}
