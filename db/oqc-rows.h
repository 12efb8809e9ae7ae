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
  const char *id, *name, *operator_name, *opened_at;
  OqcProfileRow profile;
  guint size;
  guint32 seed;
  gboolean settled; /* it is known whether it is simulated */
  gboolean simulated;
  const char *verdict, *decided_at; /* read only; NULL while open */
} OqcLotRow;

typedef struct
{
  const char *name, *level, *aql, *severity, *code_letter;
  guint sample_size, accept, reject;
  gboolean unverified;
} OqcClassRow;

typedef struct
{
  const char *id;
  const char *lot_id; /* NULL outside a lot */
  guint sample;
  guint try_number; /* read only */
  const char *serial, *operator_name, *fixture, *started_at;
  OqcProfileRow profile; /* write only */
  gboolean simulated;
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
} OqcFindingRow;

typedef struct
{
  const char *attempt_id;
  OqcResultRow result;
  const OqcStepRow *steps;
  gsize n_steps;
  const OqcFindingRow *findings;
  gsize n_findings;
  const char *lot_verdict; /* NULL unless this attempt decided its lot */
} OqcResultRows;

typedef struct
{
  void (*lot) (gpointer data, const OqcLotRow *row);
  void (*lot_class) (gpointer data, const OqcClassRow *row);
  void (*attempt) (gpointer data, const OqcAttemptRow *attempt, const OqcResultRow *result);
  void (*step) (gpointer data, const OqcStepRow *row);
  void (*finding) (gpointer data, const OqcFindingRow *row);
} OqcRowVisitor;
