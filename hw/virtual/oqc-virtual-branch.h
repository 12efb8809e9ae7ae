/* One socket's part of the circuit: its switches and relays, and the capacitors at the module's
 * power pins. Only the circuit moves it through time. */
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
  gboolean unlimited[OQC_N_FED_PINS]; /* a rack's switch that passes any current */
  gboolean driven[OQC_N_FED_PINS];    /* a switch whose gate is held on */
  gboolean logic_leak, display_leak, display_short, rails_bridged; /* on the socket board */
} OqcBranchTroubles;

/* The meter's terminals, whatever the instrument behind them. */
typedef struct
{
  /* The instrument sets these, and then calls oqc_virtual_circuit_disturb_meter(). */
  double shunt_ohms;
  gint64 open_until_ns;

  gboolean fuse_blown;

  /* Integrals, which the instrument zeroes. */
  double volt_seconds, amp_seconds, ripple_amp_seconds;
} OqcMeterInput;

/* What all branches hang on. */
typedef struct
{
  OqcVirtualOutput outputs[OQC_N_OUTPUTS];
  OqcMeterInput meter;
  guint metered;       /* bit K: socket K has a relay closed */
  guint n_joined;      /* how many pins of a rack are on the meter's HI */
  double joined_volts; /* the highest of those that a supply feeds */
  gint64 now_ns, step_ns;
} OqcTrunk;

/* The step after any sudden change. */
#define OQC_FIRST_STEP_NS (16 * OQC_US)

/* Called after every step. */
typedef void (*OqcBranchFunc) (gpointer user_data, gint64 time_ns);

typedef struct
{
  double volts[OQC_N_PINS];
  double amps[OQC_N_PINS]; /* from each pin's source */
} OqcBranchState;

typedef struct
{
  /* The circuit uses these at every step. */
  OqcVirtualModule *module;
  OqcBranchState now, next;
  gboolean resting; /* nothing in it moves, so it need not be solved */
  gint64 published_ns;

  OqcTrunk *trunk;
  guint socket;
  OqcVirtualMonitor *monitor;
  OqcVirtualPowerRules *rules;
  OqcBranchFunc stepped;
  gpointer user_data;
  OqcLoads loads;
  gboolean in_rack;
  double limit_amps[OQC_N_FED_PINS]; /* of each switch; infinite unless in a rack */
  double switch_ohms[OQC_N_FED_PINS];

  OqcBranchTroubles troubles;
  gboolean usb_lost;
  gint64 guarded_until_ns[OQC_N_CONTROLS]; /* for how long the guard keeps each contact closed */
  guint controls;
  guint closed;                      /* the contacts, which lag behind the controls */
  gint64 moves_ns[OQC_N_CONTROLS];   /* when each relay's contact follows */
  gint64 last_move_ns;               /* the latest of those and of the guard's times */
  double gate_volts[OQC_N_FED_PINS]; /* the most that each slewing switch passes yet */
} OqcVirtualBranch;

/* @trunk and @monitor must outlive it. Give it a module before anything else. */
OqcVirtualBranch *oqc_virtual_branch_new (OqcTrunk *trunk, guint socket, OqcVirtualMonitor *monitor,
                                          OqcBranchFunc stepped, gpointer user_data);
void oqc_virtual_branch_free (OqcVirtualBranch *self);

/* Gives it a rack's switch, which is stated to limit at @amps, and the clamps that go with it. */
void oqc_virtual_branch_fit_limiter (OqcVirtualBranch *self, OqcPowerPin pin, double amps);

/* Adds the pins whose voltage relays are closed to the trunk's joined ones. */
void oqc_virtual_branch_join (const OqcVirtualBranch *self);
/* Finds the next state: after @seconds on @feeds, which has one source for each output. */
void oqc_virtual_branch_solve (OqcVirtualBranch *self, const OqcVirtualSource *feeds,
                               double seconds);
gboolean oqc_virtual_branch_is_small_step (const OqcVirtualBranch *self);
void oqc_virtual_branch_commit (OqcVirtualBranch *self, double seconds);
/* Brings everything that depends on the rails up to date with them. */
void oqc_virtual_branch_publish (OqcVirtualBranch *self);
/* Returns: until when it hardly changes, unless the module's loads do. */
gint64 oqc_virtual_branch_get_due (const OqcVirtualBranch *self);
/* Returns: the voltage ahead of the pin's switch. */
double oqc_virtual_branch_get_input_volts (const OqcVirtualBranch *self, OqcPowerPin pin);

/* These take effect at the time that the circuit was last advanced to. */
void oqc_virtual_branch_disturb (OqcVirtualBranch *self);
void oqc_virtual_branch_set_module (OqcVirtualBranch *self, OqcVirtualModule *module);
void oqc_virtual_branch_set_controls (OqcVirtualBranch *self, guint controls);
void oqc_virtual_branch_set_troubles (OqcVirtualBranch *self, const OqcBranchTroubles *troubles);
/* Tells the guard. Call it before the controls fall. */
void oqc_virtual_branch_set_usb_power (OqcVirtualBranch *self, gboolean on);

/* Whether a supply feeds the pin; and whether the pin has been raised and not discharged. */
gboolean oqc_virtual_branch_is_fed (const OqcVirtualBranch *self, OqcPowerPin pin);
gboolean oqc_virtual_branch_is_up (const OqcVirtualBranch *self, OqcPowerPin pin);

static inline gboolean
oqc_virtual_branch_is_switched_on (const OqcVirtualBranch *self, OqcPowerPin pin)
{
  return self->closed >> (OQC_CONTROL_SWITCH + pin) & 1;
}
