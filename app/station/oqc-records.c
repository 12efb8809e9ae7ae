#include "app/station/oqc-records-private.h"

#include <glib/gstdio.h>

/* Returns: (nullable): the file that the user has named, in one way or the other. */
static const char *
find_named (const char *path)
{
  const char *from_environment = g_getenv ("OQC_DB");

  return path != NULL || g_strcmp0 (from_environment, "") == 0 ? path : from_environment;
}

static char *
choose_path (const char *path, GError **error)
{
  if (path != NULL && *path == '\0')
    {
      oqc_app_refuse (error, "the database's file name is empty; give one, or leave --db out");
      return NULL;
    }
  if (find_named (path) != NULL)
    return g_strdup (find_named (path));

  g_autofree char *folder = g_build_filename (g_get_user_data_dir (), "oqc-station", NULL);

  /* If this fails, opening the database says so. */
  g_mkdir_with_parents (folder, 0777);
  return g_build_filename (folder, "oqc.db", NULL);
}

/* Takes @store. */
static OqcRecords *
wrap (OqcStore *store)
{
  return store != NULL ? g_memdup2 (&(OqcRecords){ store }, sizeof (OqcRecords)) : NULL;
}

static OqcRecords *
open_file (const char *path, GError **error)
{
  g_autoptr (OqcRecords) self = wrap (oqc_store_open (path, error));

  return self != NULL && oqc_store_close_interrupted (self->store, error) ? g_steal_pointer (&self)
                                                                          : NULL;
}

OqcRecords *
oqc_records_open_as_is (const char *path, GError **error)
{
  g_autofree char *chosen = choose_path (path, error);

  return chosen != NULL ? wrap (oqc_store_open (chosen, error)) : NULL;
}

OqcRecords *
oqc_records_open (const char *path, GError **error)
{
  g_autofree char *chosen = choose_path (path, error);

  return chosen != NULL ? open_file (chosen, error) : NULL;
}

OqcRecords *
oqc_records_open_to_read (const char *path, const char **out_missing, GError **error)
{
  const char *named = find_named (path);

  *out_missing = named != NULL && *named != '\0' && !oqc_records_exist (named) ? named : NULL;
  if (*out_missing == NULL)
    return oqc_records_open (path, error);

  g_autofree char *folder = g_path_get_dirname (named);

  /* Where no database could be made, opening it fails and says why. */
  return open_file (g_access (folder, W_OK | X_OK) == 0 ? NULL : named, error);
}

void
oqc_records_free (OqcRecords *self)
{
  oqc_store_free (self->store);
  g_clear_pointer (&self->limits, oqc_site_table_free);
  g_free (self);
}

gboolean
oqc_records_exist (const char *path)
{
  g_autofree char *chosen = choose_path (path, NULL);

  return chosen != NULL && g_file_test (chosen, G_FILE_TEST_EXISTS);
}

gboolean
oqc_records_back_up (OqcRecords *self, const char *path, GError **error)
{
  /* SQLite would take such a file for a database's log, and delete it. */
  if (g_regex_match_simple ("-(wal|shm|journal|claims)$", path, 0, 0))
    return oqc_app_refuse (error, "%s is named like a part of a database; choose another name",
                           path);
  if (g_file_test (path, G_FILE_TEST_EXISTS))
    return oqc_app_refuse (error, "%s is there already; choose another name", path);
  return oqc_store_back_up (self->store, path, error);
}

OqcRecords *
oqc_records_open_existing (const char *path, GError **error)
{
  g_autofree char *chosen = choose_path (path, error);

  if (chosen != NULL && oqc_records_exist (chosen))
    return oqc_records_open (chosen, error);
  if (chosen != NULL)
    oqc_app_refuse (error, "there is no database %s; check its name, or give another with --db",
                    chosen);
  return NULL;
}

OqcStore *
oqc_records_get_store (OqcRecords *self)
{
  return self->store;
}

static void
add_summary (gpointer summaries, const OqcLotRow *row)
{
  OqcLotSummary *summary = g_new (OqcLotSummary, 1);

  *summary = (OqcLotSummary){
    .name = g_strdup (row->name),
    .part = g_strdup (row->profile.part),
    .operator_name = g_strdup (row->operator_name),
    .opened_at = g_strdup (row->opened_at),
    .supplier = g_strdup (row->supplier),
    .station_name = g_strdup (row->station_name != NULL ? row->station_name : ""),
    .size = row->size,
    .simulated = row->simulated,
    .is_foreign = row->is_foreign,
    .clashes = !g_str_equal (row->name, row->given_name),
    .disposition = oqc_disposition_from_string (row->disposition),
    .verdict = oqc_verdict_from_string (row->verdict),
  };
  g_ptr_array_add (summaries, summary);
}

GPtrArray *
oqc_records_list_lots (OqcRecords *self, const OqcLotSelection *page, GError **error)
{
  g_autoptr (GPtrArray) lots =
      g_ptr_array_new_with_free_func ((GDestroyNotify) oqc_lot_summary_free);

  return oqc_store_read_lots (self->store, page, &(OqcRowVisitor){ add_summary }, lots, error)
             ? g_steal_pointer (&lots)
             : NULL;
}

gboolean
oqc_records_claim_lot (OqcRecords *self, const OqcLot *lot, GError **error)
{
  if (!oqc_lot_check_own (lot, error))
    return FALSE;
  if (!oqc_store_claim (self->store, lot->id, error))
    {
      g_prefix_error (error, "lot %s: ", lot->name);
      return FALSE;
    }
  if (oqc_store_close_interrupted (self->store, error))
    return TRUE;
  oqc_records_release_lot (self, lot);
  return FALSE;
}

void
oqc_records_release_lot (OqcRecords *self, const OqcLot *lot)
{
  oqc_store_release (self->store, lot->id);
}
