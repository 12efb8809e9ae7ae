/* A SCPI instrument, spoken to in its dialect. Errors name the instrument and the remedy. */
#pragma once

#include "hw/host/oqc-host.h"
#include "hw/instrument/oqc-dialect.h"

typedef struct _OqcScpi OqcScpi;

/* What stands for {channel} and {value} in a dialect's command. Only numbers get into a message. */
typedef struct
{
  guint channel;
  double value;
} OqcScpiArguments;

/* Identifies the instrument and sends its "start" commands, which change no output.
 * Returns: (transfer full) */
OqcScpi *oqc_scpi_open (OqcHost *host, const char *serial, OqcInstrumentKind kind, GError **error);
/* Gives the front panel back. */
void oqc_scpi_free (OqcScpi *self);

/* Returns: (transfer none): maker, model and serial number, as the instrument gave them. */
const char *oqc_scpi_get_identity (OqcScpi *self);
/* Returns: (transfer none): "meter MY123", for messages. */
const char *oqc_scpi_get_label (OqcScpi *self);
/* Returns: (transfer none) */
OqcConfig *oqc_scpi_get_dialect (OqcScpi *self);

/* Each takes the name of an entry in the dialect's [commands]. */

/* Sends it, then requires an empty error queue; so it also waits until the command is done. */
gboolean oqc_scpi_command (OqcScpi *self, const char *name, OqcScpiArguments arguments,
                           GError **error);
gboolean oqc_scpi_query_number (OqcScpi *self, const char *name, OqcScpiArguments arguments,
                                double *out, GError **error);
/* The reply must be one of the dialect's [replies] NAME-yes or NAME-no. */
gboolean oqc_scpi_query_flag (OqcScpi *self, const char *name, OqcScpiArguments arguments,
                              gboolean *out, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcScpi, oqc_scpi_free)
