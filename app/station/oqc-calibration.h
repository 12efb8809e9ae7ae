/* Calibration due dates, by an instrument's serial number. One is good through its due day, in
 * local time. An instrument with no date on record is not overdue; reports say that it has none. */
#pragma once

#include "app/station/oqc-people.h"

/* @due is like "2027-03-31". @reason names the certificate. */
gboolean oqc_calibration_record (OqcRecords *records, const OqcEngineer *engineer,
                                 const char *serial, const char *due, const char *reason,
                                 GError **error);

/* Sets the due date of each OqcInstrumentUse of @instruments, and whether it has passed. */
gboolean oqc_calibration_look_up (OqcRecords *records, GPtrArray *instruments, GError **error);

/* Returns: (transfer full) (element-type OqcInstrumentUse): all that were ever used or calibrated.
 *   Those never used have no role or identity. */
GPtrArray *oqc_calibration_list (OqcRecords *records, GError **error);
