/* The datasheets' rules on power: order, delays and maxima, judged at the module's pins. */
#pragma once

#include "hw/virtual/oqc-virtual-module.h"

typedef enum
{
  OQC_PIN_LOGIC,
  OQC_PIN_DISPLAY, /* VCC, or VBAT with the pump */
  OQC_PIN_IO,      /* VDDIO, where it is a rail of its own */
  OQC_PIN_PUMP,    /* VCC with the pump; no supply feeds it */
  OQC_N_PINS
} OqcPowerPin;

#define OQC_N_FED_PINS OQC_PIN_PUMP

typedef struct
{
  double volts;
  gboolean fed;      /* switched onto a live output */
  gboolean grounded; /* switched onto an output that pulls down */
  gboolean limited;  /* that output is in current limit */
  double limit_amps;
} OqcPinState;

typedef struct _OqcVirtualPowerRules OqcVirtualPowerRules;

/* Returns: (transfer full): free it with g_free(). */
OqcVirtualPowerRules *oqc_virtual_power_rules_new (OqcVirtualMonitor *monitor);

/* Call it after every change. @pins has OQC_N_PINS entries. */
void oqc_virtual_power_rules_observe (OqcVirtualPowerRules *self, gint64 time_ns,
                                      const OqcVirtualModule *module, const OqcPinState *pins);
/* Returns: whether the pin has been raised and is not yet discharged. */
gboolean oqc_virtual_power_rules_is_up (OqcVirtualPowerRules *self, OqcPowerPin pin);
