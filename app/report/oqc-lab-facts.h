/* What every form of a lab run's report works out from its rows. */
#pragma once

#include "app/lab/oqc-lab-readings.h"

/* Returns: the exposure at the last readout that its lifetime was fitted to, or NAN. */
double oqc_lab_sample_get_observed_s (const OqcLabSample *sample);

typedef struct
{
  const OqcLabEvent *left;
  const OqcLabEvent *back; /* NULL if the run halted or ended first, or the air is still out */
  double end_s;            /* elapsed, when it was back or the log ends */
} OqcLabExcursion;

/* Returns: (transfer full) (element-type OqcLabExcursion) */
GArray *oqc_lab_list_excursions (const OqcLabRun *run);
/* Returns: (transfer container) (element-type OqcLabEvent) */
GPtrArray *oqc_lab_list_events (const OqcLabRun *run, OqcLabEventKind kind);
/* Returns: (transfer container) (element-type OqcLabEvent): the first "running" event, and each
 * that names other instruments than the one before. */
GPtrArray *oqc_lab_list_benches (const OqcLabRun *run);

/* Returns: (transfer full): lists of OqcLabValue, one for each name and unit, in order. */
GPtrArray *oqc_lab_group_values (const OqcLabRun *run);
/* Returns: (transfer none): its unit, static, if the station knows its prefixes; else "". */
const char *oqc_lab_value_get_known_unit (const OqcLabValue *value);

/* Returns: (transfer full): "97.5 %", or "-" for NAN. */
char *oqc_lab_format_share (double share);
/* Returns: (transfer full): an estimate, to two digits: "12000 h", or "no bound". */
char *oqc_lab_format_hours (double seconds);
/* Returns: (transfer full): @number in the unit of @kind; a script's own unit takes no prefix. */
char *oqc_lab_format_value (double number, const OqcLabValue *kind);
