#include "app/station/oqc-tables.h"

#include "app/station/oqc-records-private.h"

gboolean
oqc_tables_record_check (OqcRecords *records, const OqcEngineer *engineer,
                         const OqcSiteTable *table, const char *reason, GError **error)
{
  OqcTableId id = oqc_site_table_get_id (table);

  return oqc_records_log (
      records, OQC_EVENT_TABLE_CHECK,
      &(OqcEventRow){ NULL, oqc_engineer_get_name (engineer), TRUE, reason, id.name, id.digest },
      error);
}

gboolean
oqc_tables_find_check (OqcRecords *records, const OqcTableId *id, OqcEvent **out, GError **error)
{
  g_autoptr (GPtrArray) checks =
      oqc_records_find_events (records, OQC_EVENT_TABLE_CHECK, id->name, error);

  *out = NULL;
  for (guint i = checks != NULL ? checks->len : 0; *out == NULL && i-- > 0;)
    if (g_strcmp0 (((OqcEvent *) checks->pdata[i])->value, id->digest) == 0)
      *out = oqc_event_ref (checks->pdata[i]);
  return checks != NULL;
}

gboolean
oqc_tables_update_plan (OqcRecords *records, OqcPlan *plan, GError **error)
{
  g_autoptr (OqcEvent) check = NULL;

  if (plan->table.name != NULL && !oqc_tables_find_check (records, &plan->table, &check, error))
    return FALSE;
  plan->unverified = plan->table.name != NULL && check == NULL;
  return TRUE;
}

gboolean
oqc_tables_apply_checks (const char *db_path, OqcPlan *plan, GError **error)
{
  if (!plan->unverified || !oqc_records_exist (db_path))
    return TRUE;

  g_autoptr (OqcRecords) records = oqc_records_open (db_path, error);

  return records != NULL && oqc_tables_update_plan (records, plan, error);
}
