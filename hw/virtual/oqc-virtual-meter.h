/* What bench multimeters share, for DC volts and amps: ranges, burden, integration and errors. A
 * model adds its figures, a table of commands and its quirks. */
#pragma once

#include "hw/virtual/oqc-virtual-scpi-common.h"

#define OQC_METER_MAX_RANGES 8

/* The tags of the commands below. */
typedef enum
{
  OQC_METER_VOLTS,
  OQC_METER_AMPS,
  OQC_METER_N_FUNCTIONS
} OqcMeterFunction;

typedef struct
{
  double full_scale;
  double offset; /* the most zero error, as a share of full scale; warm, half the one-year figure */
  double shunt_ohms;
} OqcMeterRange;

typedef struct
{
  double gain_error;
  OqcMeterRange ranges[OQC_METER_MAX_RANGES]; /* rising; the rest are zero */
} OqcMeterFigures;

typedef struct
{
  OqcVirtualScpiClass scpi;
  OqcMeterFigures figures[OQC_METER_N_FUNCTIONS];
  double noise;      /* the most at one power-line cycle, as a share of full scale */
  double resolution; /* as a share of full scale; 0 if finer than the noise */
  guint switching_ms;

  double nplcs[8];   /* rising; the rest are zero */
  gboolean any_nplc; /* between the first and the last */
  double default_nplc;
  gboolean autozero; /* by default; it doubles a reading's time */

  const char *format;
} OqcVirtualMeterClass;

typedef struct
{
  guint range;
  gboolean autorange, autozero;
  double nplc;
  double gain, offsets[OQC_METER_MAX_RANGES];
} OqcMeterSettings;

typedef struct
{
  OqcVirtualScpi scpi;
  OqcMeterInput *input;
  OqcMeterFunction function;
  OqcMeterSettings settings[OQC_METER_N_FUNCTIONS];
  gboolean continuous;       /* a change of current range makes before it breaks */
  gboolean ten_amp_terminal; /* to which nothing is wired */
  gboolean high_impedance;
  gboolean replies; /* to the reading under way */
  guint ranging_steps;
  double reading; /* NAN if there is none */
} OqcVirtualMeter;

/* For the class. */
void oqc_virtual_meter_init (OqcVirtualScpi *scpi);
void oqc_virtual_meter_reset (OqcVirtualScpi *scpi);

/* For a model's own commands. */
const OqcVirtualMeterClass *oqc_virtual_meter_get_class (OqcVirtualScpi *scpi);
guint oqc_virtual_meter_count_ranges (OqcVirtualScpi *scpi, OqcMeterFunction function);
double oqc_virtual_meter_get_full_scale (OqcVirtualScpi *scpi, OqcMeterFunction function);
void oqc_virtual_meter_restore_defaults (OqcVirtualScpi *scpi, OqcMeterFunction function);
/* Moves the relays, which opens the current path meanwhile, and then calls @next. */
void oqc_virtual_meter_switch (OqcVirtualScpi *scpi, OqcMeterFunction function, guint range,
                               OqcScpiFunc next);
void oqc_virtual_meter_reply_number (OqcVirtualScpi *scpi, double value);

/* Commands. */
void oqc_virtual_meter_initiate (OqcVirtualScpi *scpi, const OqcScpiCall *call);
void oqc_virtual_meter_fetch (OqcVirtualScpi *scpi, const OqcScpiCall *call);
void oqc_virtual_meter_read (OqcVirtualScpi *scpi, const OqcScpiCall *call);
/* Selects the tag's function with the settings that it had, and reads. */
void oqc_virtual_meter_select_and_read (OqcVirtualScpi *scpi, const OqcScpiCall *call);
