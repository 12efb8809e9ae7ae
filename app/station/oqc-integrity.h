/* Whether the records are still as the station wrote them. */
#pragma once

#include "app/station/oqc-records.h"

typedef struct
{
  char *what; /* "changed", "removed" or "added"; "damaged" for the file itself */
  char *table, *id;
  int position; /* -1 where rows have none */
  char *text;   /* all of that, and what the row belongs to, in one line */
} OqcFlawedRow;

typedef struct
{
  guint n_records;
  char *digest;        /* nullable: of the station's latest link */
  GPtrArray *flaws;    /* of OqcFlawedRow; empty if all is well */
  char *digest_lot;    /* nullable: the lot that the given digest belongs to, or "" */
  gint64 n_unrestored; /* of the station's own, which neither its backup nor the server had */
} OqcIntegrity;

/* @digest is nullable: one from a report or an earlier check, whole or its first 12 digits or more.
 * It is a flaw if the chain does not have it. Returns: (transfer full) */
OqcIntegrity *oqc_integrity_check (OqcRecords *records, const char *digest, GError **error);
void oqc_integrity_free (OqcIntegrity *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcIntegrity, oqc_integrity_free)
