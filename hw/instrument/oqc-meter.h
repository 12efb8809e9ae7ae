/* A multimeter, always on a fixed range: autoranging would open a rail under the module. */
#pragma once

#include "hw/instrument/oqc-measurand.h"
#include "hw/instrument/oqc-scpi.h"

typedef struct _OqcMeter OqcMeter;

typedef struct
{
  OqcMeasurand measurand;
  double full_scale;     /* V or A */
  double setting;        /* what the meter is told, to choose it */
  double resistance_ohm; /* in series with a current; 0 for a voltage */
  OqcAccuracy accuracy;
} OqcRange;

/* Returns: (transfer full) */
OqcMeter *oqc_meter_open (OqcHost *host, const OqcConnection *connection, GError **error);
void oqc_meter_free (OqcMeter *self);

const char *oqc_meter_get_identity (OqcMeter *self);

/* Returns: (transfer none) (nullable): the smallest range that holds @value. */
const OqcRange *oqc_meter_find_range (OqcMeter *self, OqcMeasurand measurand, double value);

/* Returns: how long its input must have been steady before a reading is of that input alone. */
gint64 oqc_meter_get_lag_ns (OqcMeter *self);

/* The current path may open meanwhile, so the meter must be out of the circuit. */
gboolean oqc_meter_set_range (OqcMeter *self, const OqcRange *range, GError **error);
/* Likewise, but does not wait: the meter changes its range while something else is done. Before a
 * reading, oqc_meter_set_range() is still needed, and reports whatever has gone wrong. */
void oqc_meter_prepare_range (OqcMeter *self, const OqcRange *range);
/* An overload is an error, never a value. */
gboolean oqc_meter_read (OqcMeter *self, double *out, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcMeter, oqc_meter_free)
