/* A SCPI instrument, spoken to in its dialect. Errors name the instrument and the remedy. */
#pragma once

#include "hw/instrument/oqc-dialect.h"
#include "hw/instrument/oqc-link.h"

typedef struct _OqcScpi OqcScpi;

/* What stands for {channel} and {value} in a dialect's command. Only numbers get into a message. */
typedef struct
{
  guint channel;
  double value;
} OqcScpiArguments;

/* Connects, and finds the instrument's dialect. Read that, then call oqc_scpi_start().
 * Returns: (transfer full) */
OqcScpi *oqc_scpi_open (OqcHost *host, const OqcConnection *connection, OqcInstrumentKind kind,
                        GError **error);
/* Refuses a dialect with a mistake or an unread key. Then sends its "start" commands, which change
 * no output. */
gboolean oqc_scpi_start (OqcScpi *self, GError **error);
/* Gives the front panel back. */
void oqc_scpi_free (OqcScpi *self);

/* Returns: (transfer none): maker, model and serial number, as the instrument gave them. */
const char *oqc_scpi_get_identity (OqcScpi *self);
/* Returns: (transfer none): "meter MY123", for messages. */
const char *oqc_scpi_get_label (OqcScpi *self);
/* Returns: (transfer none) */
OqcConfig *oqc_scpi_get_dialect (OqcScpi *self);

/* Each of the rest takes the name of an entry in the dialect's [commands]. */

/* Requires the entry, and the placeholders in @needed, which is like "{channel} {value}". */
void oqc_scpi_require (OqcScpi *self, const char *name, const char *needed);
/* Requires the entry's [replies], for each of @n_channels. */
void oqc_scpi_require_replies (OqcScpi *self, const char *name, guint n_channels);
gboolean oqc_scpi_has (OqcScpi *self, const char *name);

/* Sends it, then requires an empty error queue; so it also waits until the command is done. */
gboolean oqc_scpi_command (OqcScpi *self, const char *name, OqcScpiArguments arguments,
                           GError **error);
/* The same in two halves, between which the instrument works by itself. */
gboolean oqc_scpi_begin (OqcScpi *self, const char *name, OqcScpiArguments arguments,
                         GError **error);
gboolean oqc_scpi_finish (OqcScpi *self, GError **error);
gboolean oqc_scpi_query_number (OqcScpi *self, const char *name, OqcScpiArguments arguments,
                                double *out, GError **error);
/* The reply must be one of the dialect's [replies] NAME-yes or NAME-no; with a NAME-mask, after the
 * other bits of its number are dropped. */
gboolean oqc_scpi_query_flag (OqcScpi *self, const char *name, OqcScpiArguments arguments,
                              gboolean *out, GError **error);
/* Those two in halves. If anything else was sent between them, the second asks again. */
gboolean oqc_scpi_ask (OqcScpi *self, const char *name, OqcScpiArguments arguments, GError **error);
gboolean oqc_scpi_fetch_number (OqcScpi *self, const char *name, OqcScpiArguments arguments,
                                double *out, GError **error);
gboolean oqc_scpi_fetch_flag (OqcScpi *self, const char *name, OqcScpiArguments arguments,
                              gboolean *out, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcScpi, oqc_scpi_free)
