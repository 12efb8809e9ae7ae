/* A bench supply. Channels count from 1. Only the rig may hold one. */
#pragma once

#include "hw/instrument/oqc-measurand.h"
#include "hw/instrument/oqc-scpi.h"

typedef struct _OqcSupply OqcSupply;

typedef struct
{
  double voltage_v;
  double current_limit_a;
  double trip_v; /* the over-voltage protection */
} OqcSupplySetting;

/* Leaves the outputs as they are. Returns: (transfer full) */
OqcSupply *oqc_supply_open (OqcHost *host, const OqcConnection *connection, GError **error);
void oqc_supply_free (OqcSupply *self);

const char *oqc_supply_get_identity (OqcSupply *self);

/* Fails if there is no such channel, or if it cannot give @setting. */
gboolean oqc_supply_check_channel (OqcSupply *self, guint channel, const OqcSupplySetting *setting,
                                   GError **error);
/* Returns: the least current at which a limit set to @limit_a may take hold. */
double oqc_supply_get_assured_current (OqcSupply *self, double limit_a);
/* Returns: the largest error of a read-back of @value. */
double oqc_supply_get_uncertainty (OqcSupply *self, OqcMeasurand measurand, double value);

gboolean oqc_supply_configure (OqcSupply *self, guint channel, const OqcSupplySetting *setting,
                               GError **error);
/* The part of that which cannot be read back. On some supplies it also disarms the channel. */
gboolean oqc_supply_protect (OqcSupply *self, guint channel, const OqcSupplySetting *setting,
                             GError **error);
gboolean oqc_supply_set_voltage (OqcSupply *self, guint channel, double volts, GError **error);
/* Reads the voltage and the current limit back, and fails if they differ. */
gboolean oqc_supply_verify (OqcSupply *self, guint channel, const OqcSupplySetting *setting,
                            GError **error);
/* Reads the output's state back, and fails if it differs. */
gboolean oqc_supply_set_output (OqcSupply *self, guint channel, gboolean on, GError **error);
/* The same in two halves, between which the supply works by itself, on one channel at a time.
 * Switching on also reads the terminals. */
gboolean oqc_supply_begin_falling (OqcSupply *self, guint channel, GError **error);
gboolean oqc_supply_finish_falling (OqcSupply *self, guint channel, GError **error);
gboolean oqc_supply_begin_rising (OqcSupply *self, guint channel, GError **error);
gboolean oqc_supply_finish_rising (OqcSupply *self, guint channel, double *out_volts,
                                   GError **error);

gboolean oqc_supply_get_output (OqcSupply *self, guint channel, gboolean *out_on, GError **error);
gboolean oqc_supply_get_limiting (OqcSupply *self, guint channel, gboolean *out_limiting,
                                  GError **error);
/* At the supply's terminals, in V or A. */
gboolean oqc_supply_read (OqcSupply *self, guint channel, OqcMeasurand measurand, double *out,
                          GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcSupply, oqc_supply_free)
