/* The fixture's analogue side: supply outputs, switches, relays, the meter's inputs and the
 * capacitors at the module's power pins, solved step by step in time. */
#pragma once

#include "hw/virtual/oqc-virtual-output.h"
#include "hw/virtual/oqc-virtual-power-rules.h"

#define OQC_N_OUTPUTS 3

/* Bits of a mask of controls. Each but the last is followed by the same part of the next
 * OqcPowerPin. */
enum
{
  OQC_CONTROL_SWITCH = 0,
  OQC_CONTROL_VOLTAGE_RELAY = OQC_CONTROL_SWITCH + OQC_N_FED_PINS,
  OQC_CONTROL_CURRENT_RELAY = OQC_CONTROL_VOLTAGE_RELAY + OQC_N_PINS,
  OQC_CONTROL_TEST_LOADS = OQC_CONTROL_CURRENT_RELAY + OQC_N_FED_PINS,
  OQC_N_CONTROLS
};

typedef struct
{
  gboolean stuck_open[OQC_N_CONTROLS], stuck_closed[OQC_N_CONTROLS];
  gboolean fuse_blown;
  gboolean display_leak, display_short, rails_bridged; /* on the socket board */
} OqcCircuitTroubles;

/* The meter's terminals, whatever the instrument behind them. */
typedef struct
{
  /* The instrument sets these, and then calls oqc_virtual_circuit_disturb(). */
  double shunt_ohms;
  gint64 open_until_ns;

  /* Integrals, which the instrument zeroes. */
  double volt_seconds, amp_seconds;
} OqcMeterInput;

typedef struct _OqcVirtualCircuit OqcVirtualCircuit;

/* Called after every step. */
typedef void (*OqcCircuitFunc) (gpointer user_data, gint64 time_ns);

OqcVirtualCircuit *oqc_virtual_circuit_new (OqcVirtualMonitor *monitor, OqcCircuitFunc stepped,
                                            gpointer user_data);
void oqc_virtual_circuit_free (OqcVirtualCircuit *self);

/* Returns: (transfer none): output @index, from 0. They feed logic, display and VDDIO. */
OqcVirtualOutput *oqc_virtual_circuit_get_output (OqcVirtualCircuit *self, guint index);
/* Returns: (transfer none) */
OqcMeterInput *oqc_virtual_circuit_get_meter_input (OqcVirtualCircuit *self);

/* Time never goes back: an earlier @time_ns does nothing. */
void oqc_virtual_circuit_advance (OqcVirtualCircuit *self, gint64 time_ns);
/* Returns: until when the circuit hardly changes, unless the module's loads do. */
gint64 oqc_virtual_circuit_get_due (OqcVirtualCircuit *self);

/* These take effect at the time last advanced to. */
void oqc_virtual_circuit_disturb (OqcVirtualCircuit *self);
void oqc_virtual_circuit_set_module (OqcVirtualCircuit *self, OqcVirtualModule *module);
void oqc_virtual_circuit_set_controls (OqcVirtualCircuit *self, guint controls);
void oqc_virtual_circuit_set_troubles (OqcVirtualCircuit *self, const OqcCircuitTroubles *troubles);
/* Tells the guard. Call it before the controls fall. */
void oqc_virtual_circuit_set_usb_power (OqcVirtualCircuit *self, gboolean on);

/* Whether a supply feeds the pin; and whether the pin has been raised and not discharged. */
gboolean oqc_virtual_circuit_is_fed (OqcVirtualCircuit *self, OqcPowerPin pin);
gboolean oqc_virtual_circuit_is_up (OqcVirtualCircuit *self, OqcPowerPin pin);
