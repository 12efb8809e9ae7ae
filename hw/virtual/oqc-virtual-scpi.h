/* An instrument's SCPI parser, whatever the transport: it takes program messages, works through
 * their commands one after another in time, and keeps the reply and the error queue.
 * An instrument embeds the struct as its first member and fills in a class. */
#pragma once

#include "hw/virtual/oqc-virtual-circuit.h"
#include "hw/virtual/oqc-virtual-usb.h"

typedef struct
{
  gboolean unplugged;
  gboolean silent;        /* takes messages and does nothing */
  gboolean garbled;       /* corrupts every reply */
  gboolean late;          /* holds the next reply until the host has given up; then clears itself */
  gboolean overload;      /* of a meter */
  gboolean ignores_limit; /* of a supply */
  gboolean tracking;      /* a supply's channels 1 and 2 take each other's voltage setting */
  gboolean output_drops;  /* a supply's channel 2 goes off once it is on; then clears itself */
} OqcInstrumentTroubles;

typedef enum
{
  OQC_SCPI_DATA_TYPE = -104,
  OQC_SCPI_PARAMETER_NOT_ALLOWED = -108,
  OQC_SCPI_MISSING_PARAMETER = -109,
  OQC_SCPI_UNDEFINED_HEADER = -113,
  OQC_SCPI_SUFFIX_OUT_OF_RANGE = -114,
  OQC_SCPI_INVALID_IN_LOCAL = -201,
  OQC_SCPI_SETTINGS_CONFLICT = -221,
  OQC_SCPI_OUT_OF_RANGE = -222,
  OQC_SCPI_ILLEGAL_VALUE = -224,
  OQC_SCPI_DATA_STALE = -230,
  OQC_SCPI_QUEUE_OVERFLOW = -350,
  OQC_SCPI_INPUT_OVERRUN = -363,
  OQC_SCPI_QUERY_INTERRUPTED = -410,
} OqcScpiError;

typedef struct _OqcVirtualScpi OqcVirtualScpi;

typedef struct
{
  char **arguments; /* NULL-terminated */
  guint n_arguments;
  int suffix; /* the number in the header or the channel list, or OQC_SCPI_NO_SUFFIX */
  int tag;    /* of the command */
} OqcScpiCall;

#define OQC_SCPI_NO_SUFFIX (-1)

typedef void (*OqcScpiFunc) (OqcVirtualScpi *self, const OqcScpiCall *call);

typedef struct
{
  /* As the manuals write it, with # for a numeric suffix: "[:SOURce#]:VOLTage[:LEVel]". */
  const char *header;
  OqcScpiFunc set, query; /* either may be NULL */
  guint max_arguments;    /* the query of a setting takes one fewer, and MIN or MAX */
  int tag;
  guint time_ms; /* until it takes effect; 0 for the instrument's usual time */
} OqcScpiCommand;

#define OQC_SCPI_MAX_TABLES 4

typedef struct
{
  const char *name; /* by which a set-up chooses it */
  OqcUsbIdentity identity;
  const char *identification; /* the reply to *IDN? */
  gsize size;
  guint command_ms;
  /* Searched in order. Each ends with a NULL header. */
  const OqcScpiCommand *tables[OQC_SCPI_MAX_TABLES];
  const OqcScpiCommand *listed_commands; /* those that may end with a list such as (@1,3) */

  gboolean signed_integers; /* it writes 0 as +0 */
  gboolean needs_remote;    /* it refuses settings while its front panel is in charge */
  gboolean plain_parser;    /* one command a message, ended by LF alone */
  guint pause_ms;           /* USBTMC: it misses a read request that follows a message sooner */

  /* Draws the unit's own small errors. */
  void (*init) (OqcVirtualScpi *self);
  void (*reset) (OqcVirtualScpi *self);
  /* Optional: called whenever time has passed. */
  void (*watch) (OqcVirtualScpi *self);
} OqcVirtualScpiClass;

struct _OqcVirtualScpi
{
  const OqcVirtualScpiClass *class;
  OqcVirtualCircuit *circuit;
  OqcInstrumentTroubles *troubles;
  GRand *noise;
  gint64 now_ns;
  GString *output;  /* a finished reply, for the transport to take */
  gboolean streams; /* the transport sends a reply at once, so no message can interrupt it */
  gboolean remote;
  /* Nullable: more tables, ended by NULL, which the instrument may change as it runs. */
  const OqcScpiCommand *const *command_set;

  GQueue waiting; /* commands; the head is under way */
  gint64 due_ns;
  OqcScpiFunc next_stage;
  GString *reply;
  char separator; /* before the next part of the reply */
  GQueue errors;
  guint8 event_status, enable_masks[2];
  guint options; /* see oqc_virtual_scpi_set_option() */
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
/* Whether a reply is ready, or a query is waiting. */
gboolean oqc_virtual_scpi_owes_reply (OqcVirtualScpi *self);
guint8 oqc_virtual_scpi_get_status_byte (OqcVirtualScpi *self);

/* For the commands. */
void oqc_virtual_scpi_reply (OqcVirtualScpi *self, const char *format, ...) G_GNUC_PRINTF (2, 3);
void oqc_virtual_scpi_reply_integer (OqcVirtualScpi *self, int value);
/* Queues the error. Returns: FALSE. */
gboolean oqc_virtual_scpi_fail (OqcVirtualScpi *self, OqcScpiError error);
/* Returns: the oldest error, taken off the queue, or 0. @out_text is static. */
int oqc_virtual_scpi_take_error (OqcVirtualScpi *self, const char **out_text);
/* Keeps the command under way, and calls @stage after @duration_ns. */
void oqc_virtual_scpi_continue (OqcVirtualScpi *self, gint64 duration_ns, OqcScpiFunc stage);
/* A command that changes nothing in the model. */
void oqc_virtual_scpi_accept (OqcVirtualScpi *self, const OqcScpiCall *call);
