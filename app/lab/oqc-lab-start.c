/* Everything that can be refused is refused here, and not 240 hours later. */
#include "app/lab/oqc-lab-session.h"

#include "app/station/oqc-label.h"
#include "app/station/oqc-row-forms.h"
#include "pattern-library/oqc-pattern.h"
#include "sequences/oqc-ratings.h"

/* @out_text: (transfer full): the file's. */
static GPtrArray *
read_tests (const OqcProfile *profile, const char *test_file, char **out_text, GError **error)
{
  if (test_file == NULL)
    return g_ptr_array_ref (profile->lab_tests);
  *out_text = oqc_config_read_file (test_file, error);
  return *out_text != NULL ? oqc_lab_tests_parse (test_file, *out_text, error) : NULL;
}

GPtrArray *
oqc_lab_list_tests (const OqcProfile *profile, const char *test_file, GError **error)
{
  g_autofree char *text = NULL;

  return read_tests (profile, test_file, &text, error);
}

static gboolean
has_defect (const OqcProfile *profile, const char *name)
{
  for (guint i = 0; i < profile->defects->len; i++)
    if (g_str_equal (((OqcDefect *) profile->defects->pdata[i])->name, name))
      return TRUE;
  return FALSE;
}

static gboolean
check_test (const OqcProfile *profile, const OqcLabTest *test, GError **error)
{
  gboolean powered = oqc_lab_test_is_powered (test);
  g_autoptr (OqcFrame) frame =
      powered ? oqc_pattern_draw (test->pattern, &profile->module.window.format, error) : NULL;

  if (powered && frame == NULL)
    return FALSE;

  for (GStrv name = test->disregarded; *name != NULL; name++)
    if (!has_defect (profile, *name))
      return oqc_app_refuse (error,
                             "%s: %s has no defect '%s' to disregard; use a name from its profile",
                             test->name, profile->part, *name);
  if (test->kind == OQC_LAB_MANUAL)
    return TRUE;
  if (oqc_ratings_check (profile, test->temperature_c, test->humidity_rh, powered, error)
      && (isnan (test->cold_c) || oqc_ratings_check (profile, test->cold_c, NAN, FALSE, error)))
    return TRUE;
  g_prefix_error (error, "%s: ", test->name);
  return FALSE;
}

/* Returns: (transfer full): one for each sample, NULL where it has none. */
static GPtrArray *
list_serials (const OqcLabRequest *request, const OqcLabTest *test, GError **error)
{
  g_autoptr (GPtrArray) serials = g_ptr_array_new_with_free_func (g_free);

  for (const char *const *typed = request->serials; typed != NULL && *typed != NULL; typed++)
    {
      g_autofree char *serial = oqc_label_clean (*typed, "the serial number", error);

      if (serial == NULL)
        return NULL;
      for (guint i = 0; i < serials->len; i++)
        if (g_ascii_strcasecmp (serial, serials->pdata[i]) == 0)
          {
            oqc_app_refuse (error, "the serial number %s is given twice; give each sample's once",
                            serial);
            return NULL;
          }
      g_ptr_array_add (serials, g_steal_pointer (&serial));
    }

  guint n_samples = request->n_samples > 0 ? request->n_samples
                    : serials->len > 0     ? serials->len
                                           : test->samples;

  if (n_samples > OQC_MOST_SOCKETS)
    oqc_app_refuse (error, "a run takes %d samples at most; make it several", OQC_MOST_SOCKETS);
  else if (serials->len > 0 && serials->len != n_samples)
    oqc_app_refuse (error, "there are %u samples and %u serial numbers; give one for each, or none",
                    n_samples, serials->len);
  else
    {
      g_ptr_array_set_size (serials, (int) n_samples);
      return g_steal_pointer (&serials);
    }
  return NULL;
}

gboolean
oqc_lab_check_sockets (OqcEquipment *equipment, const OqcLabTest *test, guint n_samples,
                       GError **error)
{
  return !oqc_lab_test_is_powered (test)
         || oqc_lab_count_sockets (equipment, n_samples) == n_samples
         || oqc_app_refuse (
             error,
             "%u powered samples need a socket each, and the fixture '%s' has %u; use "
             "a larger rack, or start with fewer --samples",
             n_samples, oqc_equipment_get_name (equipment),
             oqc_equipment_get_n_sockets (equipment));
}

gboolean
oqc_lab_connect (OqcEquipment *equipment, OqcProfile *profile, guint n_samples, const char *chamber,
                 const char *faults, guint32 seed, GError **error)
{
  g_auto (GStrv) each = g_strsplit (faults != NULL ? faults : "", "\n", -1);

  oqc_equipment_disconnect (equipment);
  oqc_equipment_clear_faults (equipment, 0);
  for (GStrv fault = each; *fault != NULL; fault++)
    if (!oqc_equipment_plant_numbered_fault (equipment, *fault, error))
      return FALSE;
  if (oqc_equipment_get_last_faulty_sample (equipment) > n_samples)
    return oqc_app_refuse (error, "a fault is for sample %u, and there are %u; give a lower number",
                           oqc_equipment_get_last_faulty_sample (equipment), n_samples);
  if (!oqc_equipment_use_sockets (equipment, oqc_lab_count_sockets (equipment, n_samples), error)
      || (chamber != NULL && !oqc_equipment_choose_chamber (equipment, chamber, error))
      || !oqc_equipment_connect (equipment, profile, error))
    return FALSE;
  oqc_equipment_seat_all (equipment, seed);
  return TRUE;
}

static gboolean
check_chamber (OqcEquipment *equipment, const OqcLabTest *test, GError **error)
{
  OqcChamber *chamber = NULL;
  OqcChamberState state = { 0 };

  if (test->kind != OQC_LAB_MANUAL && !oqc_lab_find_chamber (equipment, &chamber, error))
    return FALSE;
  return chamber == NULL || isnan (test->humidity_rh)
         || (oqc_chamber_read (chamber, &state, error)
             && (!isnan (state.measured.humidity_rh)
                 || oqc_app_refuse (
                     error, "%s needs humidity, and %s shows none; use a chamber that controls it",
                     test->name, oqc_chamber_get_identity (chamber))));
}

static gboolean
is_taken (const GPtrArray *runs, const char *name)
{
  for (guint i = 0; i < runs->len; i++)
    if (g_ascii_strcasecmp (((OqcLabSummary *) runs->pdata[i])->name, name) == 0
        || g_ascii_strcasecmp (((OqcLabSummary *) runs->pdata[i])->given_name, name) == 0)
      return TRUE;
  return FALSE;
}

/* Returns: (transfer full) */
static char *
choose_name (OqcRecords *records, const char *typed, GError **error)
{
  g_autoptr (GPtrArray) runs = oqc_lab_list_runs (records, NULL, error);
  g_autofree char *name =
      runs != NULL && typed != NULL ? oqc_label_clean (typed, "the run's name", error) : NULL;

  if (name != NULL && is_taken (runs, name))
    {
      oqc_app_refuse (error, "there is a run %s already; resume that, or choose another name",
                      name);
      return NULL;
    }
  for (guint n = 1; runs != NULL && typed == NULL && (name == NULL || is_taken (runs, name)); n++)
    {
      g_free (name);
      name = g_strdup_printf ("LAB-%u", n);
    }
  return g_steal_pointer (&name);
}

/* Returns: (transfer full): its name. */
static char *
store_run (OqcRecords *records, OqcLabRunRow row, const GPtrArray *serials,
           const GPtrArray *shortfalls, GError **error)
{
  OqcStore *store = oqc_records_get_store (records);

  if (!oqc_store_begin (store, error))
    return NULL;

  g_autofree char *id = oqc_store_new_id ();
  g_autofree char *name = choose_name (records, row.name, error);

  row.id = id;
  row.name = name;

  gboolean ok = name != NULL
                && oqc_store_add_lab_run (store, &row, (const char *const *) serials->pdata,
                                          serials->len, error);

  for (guint i = 0; ok && i < shortfalls->len; i++)
    ok = oqc_store_add_lab_event (
        store, id,
        &(OqcLabEventRow){ 0, 0, oqc_lab_event_names[OQC_LAB_EVENT_SHORTFALL], shortfalls->pdata[i],
                           0, NAN, NAN, NAN, row.operator_name },
        error);
  return oqc_store_end (store, ok, error) ? g_steal_pointer (&name) : NULL;
}

char *
oqc_lab_start (OqcRecords *records, OqcEquipment *equipment, const OqcLabRequest *request,
               GError **error)
{
  OqcProfile *profile = request->profile;
  g_autofree char *test_text = NULL;
  g_autoptr (GPtrArray) tests = read_tests (profile, request->test_file, &test_text, error);
  g_autoptr (OqcLabTest) test =
      tests != NULL ? oqc_lab_tests_find (tests, request->test, error) : NULL;
  g_autoptr (GPtrArray) serials = test != NULL && check_test (profile, test, error)
                                      ? list_serials (request, test, error)
                                      : NULL;
  g_autofree char *person =
      serials != NULL ? oqc_lab_identify (records, request->operator_name, error) : NULL;

  if (person == NULL)
    return NULL;

  g_autofree char *faults =
      request->faults != NULL ? g_strjoinv ("\n", (GStrv) request->faults) : NULL;
  /* An ordinary chamber takes half an hour from one side of a shock to the other. */
  const char *chamber =
      request->chamber == NULL && test->transit_ns > 0 && oqc_equipment_is_virtual (equipment)
          ? "espec-fast"
          : request->chamber;
  g_autoptr (GPtrArray) shortfalls =
      oqc_lab_check_sockets (equipment, test, serials->len, error)
              && oqc_lab_connect (equipment, profile, serials->len, chamber, faults, request->seed,
                                  error)
              && check_chamber (equipment, test, error)
          ? oqc_lab_list_shortfalls (records, equipment, profile, test, serials->len,
                                     !request->nobody_looks, error)
          : NULL;

  if (shortfalls == NULL)
    return NULL;
  if (shortfalls->len > 0 && !request->partial)
    {
      g_autofree char *text = oqc_lab_explain_shortfalls (shortfalls);

      oqc_app_refuse (error, "%s", text);
      return NULL;
    }
  return store_run (records,
                    (OqcLabRunRow){
                        .name = request->name,
                        .profile = oqc_profile_row (profile),
                        .test = test->name,
                        .title = test->title,
                        .planned_s = oqc_lab_seconds (oqc_lab_test_get_exposure_ns (test)),
                        .test_text = test_text,
                        .operator_name = person,
                        .fixture_file = request->fixture_file,
                        .simulated = oqc_equipment_is_simulated (equipment),
                        .seed = request->seed,
                        .virtual_chamber = chamber,
                        .virtual_faults = faults,
                    },
                    serials, shortfalls, error);
}
