#include "app/station/oqc-intake.h"

#include "app/oqc-i18n.h"
#include "app/station/oqc-decisions.h"
#include "app/station/oqc-history.h"
#include "app/station/oqc-records-private.h"
#include "app/station/oqc-suppliers.h"

guint32
oqc_intake_new_seed (void)
{
  return g_random_int_range (0, G_MAXINT);
}

OqcProfile *
oqc_intake_choose_profile (OqcLotRequest *request, OqcEquipment *equipment, const char *part,
                           const char *bus, const char *supply, GError **error)
{
  request->simulated = equipment != NULL && oqc_equipment_is_simulated (equipment);
  request->real = equipment != NULL && !request->simulated;
  request->profile = equipment != NULL
                         ? oqc_equipment_load_profile (equipment, part, bus, supply, error)
                         : oqc_profile_load (part, bus, supply, error);
  return request->profile;
}

static const char *
choose_standard (const OqcLotRequest *request, GError **error)
{
  const char *own = oqc_standard_from_string (request->profile->standard, error);
  const char *wanted = own != NULL && request->standard != NULL
                           ? oqc_standard_from_string (request->standard, error)
                           : own;

  if (wanted == NULL || g_str_equal (wanted, own) || g_str_equal (wanted, OQC_STANDARD_ALL))
    return wanted;
  oqc_app_refuse (
      error, "%s is sampled by standard %s; leave the standard out, or give 100 to test every unit",
      request->profile->part, own);
  return NULL;
}

static OqcLot *
draft_lot (OqcRecords *records, const OqcLotRequest *request, const char *resubmits, GError **error)
{
  g_autoptr (OqcLot) lot = oqc_lot_new ();
  g_autofree char *supplier = oqc_suppliers_spell (records, request->supplier, error);
  guint n_serials = request->serials != NULL ? g_strv_length ((GStrv) request->serials) : 0;

  lot->standard = supplier != NULL ? choose_standard (request, error) : NULL;
  if (lot->standard == NULL)
    return NULL;
  if (n_serials > 0 && request->size > 0 && request->size != n_serials)
    {
      oqc_app_refuse (error,
                      "the lot's size is %u, but its list has %u serial numbers; list every unit "
                      "of the lot, or correct the size",
                      request->size, n_serials);
      return NULL;
    }
  lot->profile = oqc_profile_ref (request->profile);
  lot->supplier = oqc_lot_keep_text (lot, supplier);
  lot->resubmits = oqc_lot_keep_text (lot, resubmits);
  lot->size = n_serials > 0 ? n_serials : request->size;
  lot->seed = request->seed;
  lot->simulated = request->simulated;
  lot->settled = request->simulated || request->real;
  lot->in_history = !request->outside_history && resubmits == NULL
                    && !g_str_equal (lot->standard, OQC_STANDARD_ALL);
  if (!oqc_history_plan_lot (records, lot, lot->simulated, error))
    return NULL;
  oqc_lot_update (lot);
  return g_steal_pointer (&lot);
}

OqcLot *
oqc_intake_preview_lot (OqcRecords *records, const OqcLotRequest *request, GError **error)
{
  return draft_lot (records, request, NULL, error);
}

/* Returns: (transfer full): @wanted, or else the first free name of @prefix and a number. */
static char *
choose_name (OqcRecords *records, const char *wanted, const char *prefix, GError **error)
{
  for (guint number = 1;; number++)
    {
      g_autofree char *numbered = prefix != NULL ? g_strdup_printf ("%s%u", prefix, number) : NULL;
      g_autofree char *name =
          oqc_label_clean (wanted != NULL ? wanted : numbered, "the lot's name", error);
      gboolean taken = FALSE;

      if (name == NULL || !oqc_store_has_lot (records->store, name, &taken, error))
        return NULL;
      if (!taken)
        return g_steal_pointer (&name);
      if (wanted != NULL)
        {
          oqc_app_refuse (error, "there is a lot '%s' already; resume it, or choose another name",
                          name);
          return NULL;
        }
    }
}

static OqcLot *
add_lot (OqcRecords *records, const OqcLotRequest *request, const char *prefix,
         const char *resubmits, GError **error)
{
  g_autofree char *operator_name = oqc_people_identify (records, request->operator_name, error);
  g_autofree char *name =
      operator_name != NULL ? choose_name (records, request->name, prefix, error) : NULL;
  g_autoptr (OqcLot) draft = name != NULL ? draft_lot (records, request, resubmits, error) : NULL;

  if (draft == NULL
      || (draft->in_history
          && !oqc_history_check_named (
              records, &(OqcSource){ draft->profile, draft->supplier, draft->simulated }, error)))
    return NULL;
  if (draft->discontinued != NULL)
    {
      g_set_error_literal (error, OQC_APP_ERROR, OQC_APP_ERROR_NEEDS_ENGINEER, draft->discontinued);
      return NULL;
    }

  g_autofree char *id = oqc_store_new_id ();
  g_autofree char *now = oqc_store_new_time ();
  gboolean has_conditions = request->temperature != NULL || request->humidity != NULL;
  OqcLotRow row = {
    .id = id,
    .name = name,
    .operator_name = operator_name,
    .opened_at = now,
    .supplier = draft->supplier,
    .standard = draft->standard,
    .resubmits = resubmits,
    .in_history = draft->in_history,
    .profile = oqc_profile_row (request->profile),
    .size = draft->size,
    .seed = draft->seed,
    .settled = draft->settled,
    .simulated = draft->simulated,
    .serials = request->serials,
  };

  if (!oqc_store_add_lot (records->store, &row, error)
      || (has_conditions
          && !oqc_decisions_record_conditions (records, name, operator_name, request->temperature,
                                               request->humidity, error)))
    return NULL;
  return oqc_records_load_lot (records, name, error);
}

OqcLot *
oqc_intake_open_lot (OqcRecords *records, const OqcLotRequest *request, GError **error)
{
  if (!oqc_store_begin (records->store, error))
    return NULL;

  g_autoptr (OqcLot) lot =
      add_lot (records, request, request->simulated ? "DEMO-" : NULL, NULL, error);

  return oqc_store_end (records->store, lot != NULL, error) ? g_steal_pointer (&lot) : NULL;
}

/* Returns: (transfer full): "L7-R", for L7 and for its resubmission L7-R1 alike. */
static char *
name_resubmissions (const OqcLot *lot)
{
  g_autoptr (GRegex) ending =
      g_regex_new (lot->resubmits != NULL ? "(-R[0-9]+)?$" : "$", 0, 0, NULL);
  g_autofree char *stem = g_regex_replace_literal (ending, lot->given_name, -1, 0, "", 0, NULL);

  return g_strconcat (stem, "-R", NULL);
}

/* What comes back is some of what was rejected, and is looked at no less closely. */
static gboolean
check_is_same_lot (const OqcLot *old, const OqcLot *lot, GError **error)
{
  g_autoptr (GHashTable) listed = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  if (lot->size > old->size)
    return oqc_app_refuse (
        error, "lot %s had %u units, and cannot come back with %u; open a new lot for new units",
        old->name, old->size, lot->size);
  if (g_str_equal (old->standard, OQC_STANDARD_ALL)
      && !g_str_equal (lot->standard, OQC_STANDARD_ALL))
    return oqc_app_refuse (error,
                           "every unit of lot %s was to be tested, so it cannot come back for "
                           "sampling; leave the standard out",
                           old->name);
  for (guint i = 0; i < old->serials->len; i++)
    g_hash_table_add (listed, g_ascii_strdown (old->serials->pdata[i], -1));
  for (guint i = 0; old->serials->len > 0 && i < lot->serials->len; i++)
    {
      g_autofree char *serial = g_ascii_strdown (lot->serials->pdata[i], -1);

      if (!g_hash_table_contains (listed, serial))
        return oqc_app_refuse (error, "%s was not in lot %s; open a new lot for new units",
                               (const char *) lot->serials->pdata[i], old->name);
    }
  return TRUE;
}

static OqcLot *
resubmit (OqcRecords *records, const OqcLot *old, OqcLotRequest request, const char *reason,
          GError **error)
{
  g_autofree char *prefix = name_resubmissions (old);
  g_autoptr (GPtrArray) serials = g_ptr_array_new_null_terminated (old->serials->len, NULL, TRUE);

  g_ptr_array_extend (serials, old->serials, NULL, NULL);
  if (request.serials == NULL && serials->len > 0)
    request.serials = (const char *const *) serials->pdata;
  if (request.serials == NULL && request.size == 0)
    request.size = old->size;
  request.profile = old->profile;
  request.supplier = old->supplier;
  request.standard = request.standard != NULL ? request.standard : old->standard;
  request.simulated = old->simulated;
  request.real = !old->simulated;

  g_autoptr (OqcLot) lot = add_lot (records, &request, prefix, old->name, error);

  if (lot != NULL && check_is_same_lot (old, lot, error)
      && oqc_records_log (
          records, OQC_EVENT_RESUBMIT,
          &(OqcEventRow){ NULL, lot->operator_name, FALSE, reason, lot->name, .lot_id = old->id },
          error))
    return g_steal_pointer (&lot);
  return NULL;
}

OqcLot *
oqc_intake_resubmit (OqcRecords *records, const char *lot_name, const OqcLotRequest *request,
                     const char *reason, GError **error)
{
  if (!oqc_store_begin (records->store, error))
    return NULL;

  g_autoptr (OqcLot) old = oqc_records_load_lot (records, lot_name, error);
  g_autoptr (OqcLot) lot = old != NULL && oqc_lot_check_own (old, error)
                                   && oqc_decisions_check_withheld (old, _ ("resubmitted"), error)
                               ? resubmit (records, old, *request, reason, error)
                               : NULL;

  return oqc_store_end (records->store, lot != NULL, error) ? g_steal_pointer (&lot) : NULL;
}
