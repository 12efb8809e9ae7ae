/* Rows on their way in or out. They own nothing: a visitor's row lasts only for that call.
 * NULL is stored for a NULL text and for a NAN. */
#pragma once

#include <glib.h>

typedef struct
{
  const char *part, *text, *bus, *supply;
} OqcProfileRow;

typedef struct
{
  const char *id, *name, *operator_name, *opened_at, *supplier, *standard;
  const char *resubmits; /* nullable: a lot's name */
  guint resubmits_size;  /* read only */
  gboolean in_history;
  OqcProfileRow profile;
  guint size;
  guint32 seed;
  gboolean settled; /* it is known whether it is simulated */
  gboolean simulated;
  const char *verdict, *disposition, *station_name; /* read only */
  gboolean is_foreign;                              /* read only: another station's */
  const char *given_name;     /* read only: where that clashes, name is NAME@STATION */
  const char *const *serials; /* write only; nullable */
} OqcLotRow;

typedef struct
{
  const char *name, *level, *aql, *severity, *why, *code_letter;
  guint sample_size, accept, reject;
  const char *table_name, *table_digest; /* nullable */
} OqcClassRow;

typedef struct
{
  guint inspected, defectives;
} OqcCountRow;

typedef struct
{
  const char *lot_id, *attempt_id, *verdict, *decided_at;
  const OqcCountRow *counts; /* write only: one for each class */
  gsize n_counts;
} OqcVerdictRow;

typedef struct
{
  const char *operator_name;
  double temperature_c, humidity_rh;
  const char *id, *at; /* read only */
} OqcConditionsRow;

typedef struct
{
  const char *role, *identity, *serial, *due;
  gboolean overdue;
} OqcInstrumentRow;

typedef struct
{
  const char *kind, *person;
  gboolean signed_in;
  const char *reason, *subject, *value, *lot_id, *attempt_id;
  const char *part, *supplier; /* with simulated, the history whose severity it sets */
  gboolean simulated;
  /* Read only. */
  const char *at, *lot_name;
  gboolean is_foreign; /* another station's */
  gboolean stands;     /* a hold that nobody has lifted, or a concession that no void has crossed */
  gboolean is_blind;   /* an order given unaware of an earlier defect or order at another station */
} OqcEventRow;

typedef struct
{
  const char *name, *badge, *password_hash;
  gboolean is_engineer, active;
} OqcPersonRow;

typedef struct
{
  const char *part, *supplier;
  gboolean simulated;
  const char *defect_class;
  /* For reading its history. */
  const char *const *spellings; /* of the supplier */
  const char *rules;            /* names all else that the visitor's state depends on */
} OqcHistoryKey;

typedef struct
{
  const char *id;
  const char *lot_id; /* NULL outside a lot */
  guint sample;
  guint try_number; /* read only */
  const char *serial, *operator_name, *fixture, *started_at;
  gboolean simulated;
  OqcProfileRow profile;               /* not read within a lot */
  const OqcInstrumentRow *instruments; /* write only */
  gsize n_instruments;
} OqcAttemptRow;

typedef struct
{
  const char *outcome, *reason, *finished_at;
  gboolean seems_absent;
} OqcResultRow;

typedef struct
{
  const char *name, *title, *status, *unit;
  double value, min, max, uncertainty;
  const char *instrument, *note;
} OqcStepRow;

typedef struct
{
  const char *step, *defect, *title, *defect_class, *detail;
  gboolean has_place;
  guint x, y;
  const char *note;
  gboolean has_photo;
  GBytes *photo; /* nullable, and not read with the rest */
} OqcFindingRow;

typedef struct
{
  const char *attempt_id;
  OqcResultRow result;
  const OqcStepRow *steps;
  gsize n_steps;
  const OqcFindingRow *findings;
  gsize n_findings;
} OqcResultRows;

typedef void (*OqcEventFunc) (gpointer data, const OqcEventRow *row);
typedef void (*OqcPersonFunc) (gpointer data, const OqcPersonRow *row);
typedef void (*OqcInstrumentFunc) (gpointer data, const OqcInstrumentRow *row);
typedef void (*OqcSourceFunc) (gpointer data, const OqcHistoryKey *key);

typedef struct
{
  void (*lot) (gpointer data, const char *name, const OqcClassRow *plan, const OqcCountRow *counts);
  OqcEventFunc order;
  /* Its state, to go on from another time. Returns: (transfer full) */
  GBytes *(*save) (gpointer data);
  /* Before any row, in place of those up to then. Returns: FALSE to have them all. */
  gboolean (*resume) (gpointer data, GBytes *state);
} OqcHistoryVisitor;

typedef struct
{
  void (*lot) (gpointer data, const OqcLotRow *row);
  void (*serial) (gpointer data, const char *serial);
  void (*conditions) (gpointer data, const OqcConditionsRow *row);
  void (*verdict) (gpointer data, const OqcVerdictRow *row);
  OqcEventFunc event;
  OqcEventFunc former_event; /* of the lots that this one resubmits */
  void (*lot_class) (gpointer data, const OqcClassRow *row);
  void (*attempt) (gpointer data, const OqcAttemptRow *attempt, const OqcResultRow *result);
  OqcInstrumentFunc instrument;
  void (*step) (gpointer data, const OqcStepRow *row);
  void (*finding) (gpointer data, const OqcFindingRow *row);
} OqcRowVisitor;
