/* Whether an engineer has checked the figures of a site table. A check holds for those figures
 * alone: correcting one makes the table unverified again. */
#pragma once

#include "app/station/oqc-people.h"

gboolean oqc_tables_record_check (OqcRecords *records, const OqcEngineer *engineer,
                                  const OqcSiteTable *table, const char *reason, GError **error);
/* @out: (transfer full): the latest check of these figures, or NULL. */
gboolean oqc_tables_find_check (OqcRecords *records, const OqcTableId *id, OqcEvent **out,
                                GError **error);

/* Sets plan->unverified. */
gboolean oqc_tables_update_plan (OqcRecords *records, OqcPlan *plan, GError **error);
/* The same from the database at @db_path, as oqc_records_open() takes it, if there is one. */
gboolean oqc_tables_apply_checks (const char *db_path, OqcPlan *plan, GError **error);
