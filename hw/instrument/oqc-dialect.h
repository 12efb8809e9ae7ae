/* What a model of instrument is told, and how well it measures: hw/instrument/dialects/. */
#pragma once

#include "hw/config/oqc-config.h"

typedef enum
{
  OQC_INSTRUMENT_SUPPLY,
  OQC_INSTRUMENT_METER,
} OqcInstrumentKind;

/* "supply" and "meter"; NULL-terminated. */
extern const char *const oqc_instrument_kind_names[];

/* An error of so much of the value, plus so much. */
typedef struct
{
  double relative;
  double absolute; /* in V or A */
} OqcAccuracy;

/* Returns: (transfer full): the dialect for an instrument of @kind whose answer to *IDN? begins
 *   with @maker and @model. Its [instrument] section has been read as far as identity goes. */
OqcConfig *oqc_dialect_find (OqcInstrumentKind kind, const char *maker, const char *model,
                             GError **error);

/* Reads a key written like "0.05 % + 10 mV". */
OqcAccuracy oqc_dialect_get_accuracy (OqcConfig *dialect, const char *section, const char *key,
                                      const char *unit);

/* Returns: the largest error of @value. */
double oqc_accuracy_apply (const OqcAccuracy *self, double value);
