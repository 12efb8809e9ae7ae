#include "app/model/review/oqc-upkeep.h"

#include "app/station/oqc-history.h"
#include "app/station/oqc-integrity.h"
#include "app/station/oqc-tables.h"

static gpointer
load_standings (OqcRecords *records, const char *const *arguments, GError **error)
{
  return oqc_history_assess_all (records, error);
}

const OqcQueryKind oqc_standings_query = { load_standings, (GDestroyNotify) g_ptr_array_unref };

static gpointer
load_people (OqcRecords *records, const char *const *arguments, GError **error)
{
  return oqc_people_list (records, error);
}

const OqcQueryKind oqc_people_query = { load_people, (GDestroyNotify) g_ptr_array_unref };

static gpointer
load_integrity (OqcRecords *records, const char *const *arguments, GError **error)
{
  return oqc_integrity_check (records, NULL, error);
}

const OqcQueryKind oqc_integrity_query = { load_integrity, (GDestroyNotify) oqc_integrity_free };

static void
free_table_state (gpointer data)
{
  OqcTableState *state = data;

  g_clear_pointer (&state->table, oqc_site_table_free);
  g_clear_pointer (&state->check, oqc_event_unref);
  g_free (state);
}

static gpointer
load_tables (OqcRecords *records, const char *const *arguments, GError **error)
{
  g_autoptr (GPtrArray) states = g_ptr_array_new_with_free_func (free_table_state);

  for (const char *const *name = oqc_site_table_names; *name != NULL; name++)
    {
      OqcTableState *state = g_new0 (OqcTableState, 1);

      g_ptr_array_add (states, state);
      state->table = oqc_site_table_load (*name, error);
      if (state->table == NULL)
        return NULL;

      OqcTableId id = oqc_site_table_get_id (state->table);

      if (!oqc_tables_find_check (records, &id, &state->check, error))
        return NULL;
    }
  return g_steal_pointer (&states);
}

const OqcQueryKind oqc_tables_query = { load_tables, (GDestroyNotify) g_ptr_array_unref };
