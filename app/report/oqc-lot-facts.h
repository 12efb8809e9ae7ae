/* What several formats say of a lot, worked out once. */
#pragma once

#include "app/station/oqc-lot.h"
#include "app/statistics/oqc-capability.h"

/* With fewer readings, a Cpk is too uncertain to go by. */
#define OQC_FEW_READINGS 30

typedef struct
{
  const OqcStep *step;
  guint position; /* among the profile's steps */
  GArray *values; /* of double: the counted units', in the order tested */
  OqcCapability capability;
} OqcMeasurement;

typedef struct
{
  const OqcInstrumentUse *use;
  guint n_tries;
} OqcInstrumentTotal;

typedef struct
{
  const OqcFinding *first; /* of those with its defect and class */
  guint n_units;
} OqcDefectTotal;

/* The lists borrow from @lot. */

/* Returns: (transfer full) (element-type OqcMeasurement): one for each step that measures. */
GArray *oqc_lot_list_measurements (const OqcLot *lot);
/* Returns: (transfer full) (element-type OqcInstrumentTotal): an instrument has an entry for each
 * state of calibration in which it was used. */
GArray *oqc_lot_list_instruments (const OqcLot *lot);
/* Returns: (transfer full) (element-type OqcDefectTotal): of the tries that count. */
GArray *oqc_lot_list_defects (const OqcLot *lot);
/* @translate (nullable) is for the names of the classes.
 * Returns: (transfer full) (element-type OqcRisk): of the classes that do not test every unit. */
GArray *oqc_lot_list_risks (const OqcLot *lot, const char *(*translate) (const char *text));
/* Returns: (transfer full) (element-type OqcUnit): every try, by unit and then by try. */
GPtrArray *oqc_lot_list_tries (const OqcLot *lot);
/* Returns: (transfer full): where each unit was picked from, by its sample number; "" for one that
 * was taken as it came. */
GPtrArray *oqc_lot_list_places (const OqcLot *lot);

/* Returns: (transfer none) (nullable): a try that a crash cut off has no steps. */
const OqcStepResult *oqc_unit_get_step (const OqcUnit *unit, guint position);
/* Returns: (transfer full): "Unit 3 (SN17), try 2". */
char *oqc_unit_describe (const OqcUnit *unit);

gboolean oqc_event_is_waiver (const OqcEvent *event);

/* Returns: (transfer full): "2026-01-31 08:00 UTC". */
char *oqc_report_format_time (const char *stored);
/* Returns: (transfer full): "12.35 mA", or "-" for NAN. */
char *oqc_report_format_value (double value, const char *unit);
/* @format is printf's for one double. Returns: (transfer full): with a decimal point in every
 * locale, or "-" for NAN. */
char *oqc_report_format_number (const char *format, double value, const char *suffix);
/* Returns: (transfer full): a Cpk or the like. */
char *oqc_report_format_index (double index);
