/* An instrument's SCPI parser, whatever the transport: it takes program messages, works through
 * their commands one after another in time, and keeps the reply and the error queue.
 * An instrument embeds the struct as its first member and fills in a class. */
#pragma once

#include "hw/virtual/oqc-virtual-circuit.h"
#include "hw/virtual/oqc-virtual-usb.h"

typedef struct
{
  gboolean silent;        /* takes messages and does nothing */
  gboolean garbled;       /* corrupts every reply */
  gboolean late;          /* holds the next reply until the host has given up; then clears itself */
  gboolean overload;      /* of a meter */
  gboolean ignores_limit; /* of a supply */
} OqcInstrumentTroubles;

typedef enum
{
  OQC_SCPI_DATA_TYPE = -104,
  OQC_SCPI_PARAMETER_NOT_ALLOWED = -108,
  OQC_SCPI_MISSING_PARAMETER = -109,
  OQC_SCPI_UNDEFINED_HEADER = -113,
  OQC_SCPI_SUFFIX_OUT_OF_RANGE = -114,
  OQC_SCPI_SETTINGS_CONFLICT = -221,
  OQC_SCPI_OUT_OF_RANGE = -222,
  OQC_SCPI_ILLEGAL_VALUE = -224,
  OQC_SCPI_DATA_STALE = -230,
  OQC_SCPI_QUEUE_OVERFLOW = -350,
  OQC_SCPI_QUERY_INTERRUPTED = -410,
} OqcScpiError;

typedef struct _OqcVirtualScpi OqcVirtualScpi;

typedef struct
{
  char **arguments; /* NULL-terminated */
  guint n_arguments;
  int suffix; /* the number in the header, or OQC_SCPI_NO_SUFFIX */
  int tag;    /* of the command */
} OqcScpiCall;

#define OQC_SCPI_NO_SUFFIX (-1)

typedef void (*OqcScpiFunc) (OqcVirtualScpi *self, const OqcScpiCall *call);

typedef struct
{
  /* As the manuals write it, with # for a numeric suffix: "[:SOURce#]:VOLTage[:LEVel]". */
  const char *header;
  OqcScpiFunc set, query; /* either may be NULL */
  guint max_arguments;
  int tag;
  guint time_ms; /* until it takes effect; 0 for the instrument's usual time */
} OqcScpiCommand;

typedef struct
{
  OqcUsbIdentity identity;
  const char *maker, *model, *firmware; /* as *IDN? gives them */
  gboolean signed_integers;             /* it writes 0 as +0 */
  gsize size;
  guint command_ms;
  const OqcScpiCommand *commands; /* ends with a NULL header */

  /* Draws the unit's own small errors. */
  void (*init) (OqcVirtualScpi *self);
  void (*reset) (OqcVirtualScpi *self);
} OqcVirtualScpiClass;

struct _OqcVirtualScpi
{
  const OqcVirtualScpiClass *class;
  OqcVirtualCircuit *circuit;
  OqcInstrumentTroubles *troubles;
  GRand *noise;
  gint64 now_ns;
  GString *output; /* a finished reply, for the transport to take */

  GQueue waiting; /* commands; the head is under way */
  gint64 due_ns;
  OqcScpiFunc next_stage;
  GString *reply;
  GQueue errors;
  guint8 event_status;
};

/* @circuit and @troubles must outlive it. */
OqcVirtualScpi *oqc_virtual_scpi_new (const OqcVirtualScpiClass *class, OqcVirtualCircuit *circuit,
                                      OqcInstrumentTroubles *troubles, guint32 seed);
void oqc_virtual_scpi_free (OqcVirtualScpi *self);

/* For the transport. */
void oqc_virtual_scpi_receive (OqcVirtualScpi *self, const char *messages);
void oqc_virtual_scpi_run (OqcVirtualScpi *self, gint64 time_ns);
/* Drops the commands not yet done, and the reply. */
void oqc_virtual_scpi_clear (OqcVirtualScpi *self);
guint8 oqc_virtual_scpi_get_status_byte (OqcVirtualScpi *self);

/* For the commands. */
void oqc_virtual_scpi_reply (OqcVirtualScpi *self, const char *format, ...) G_GNUC_PRINTF (2, 3);
/* Queues the error. Returns: FALSE. */
gboolean oqc_virtual_scpi_fail (OqcVirtualScpi *self, OqcScpiError error);
/* Keeps the command under way, and calls @stage after @duration_ns. */
void oqc_virtual_scpi_continue (OqcVirtualScpi *self, gint64 duration_ns, OqcScpiFunc stage);
/* A command that changes nothing in the model. */
void oqc_virtual_scpi_accept (OqcVirtualScpi *self, const OqcScpiCall *call);

/* These take a missing argument as NULL, and queue an error when they return FALSE.
 * A number may be MIN or MAX, and may carry @unit with or without a multiplier. */
gboolean oqc_virtual_scpi_parse_number (OqcVirtualScpi *self, const char *text, const char *unit,
                                        double min, double max, double *out);
gboolean oqc_virtual_scpi_parse_switch (OqcVirtualScpi *self, const char *text, gboolean *out);
