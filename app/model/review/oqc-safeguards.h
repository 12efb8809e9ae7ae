/* The settings of the cycle that guard a verdict: look time, attention check and serial pattern. */
#pragma once

#include "app/model/oqc-cycle-settings.h"
#include "app/station/oqc-people.h"

/* Returns: (transfer full) (nullable): a line for each that saving @settings would change. All
 * count as changed while the file cannot be read. */
char *oqc_safeguards_describe_changes (const OqcCycleSettings *settings);

/* Saves @settings, with an entry in the audit trail for each such change. @engineer may be NULL
 * only while there is none, and then nothing is entered. */
gboolean oqc_safeguards_save (OqcRecords *records, const OqcEngineer *engineer,
                              const OqcCycleSettings *settings, const char *reason, GError **error);
