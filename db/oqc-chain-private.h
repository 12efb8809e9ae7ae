/* What a record is, and how it is hashed. docs/database.md gives the method, which no release may
 * change. */
#pragma once

#include "db/oqc-store-private.h"

#define OQC_MOST_MEMBERS 4
#define OQC_MARK_DIGITS 8

/* The rows of @table whose @key is the record's id. */
typedef struct
{
  const char *table, *key;
  gboolean has_position;
} OqcMember;

typedef struct
{
  const char *name;
  const char *of_lot; /* SQL: the ids of a lot's records, the lot being ?1; NULL if it has none */
  OqcMember members[OQC_MOST_MEMBERS + 1];
} OqcRecordKind;

/* Ends with an empty one. */
extern const OqcRecordKind oqc_record_kinds[];

/* Returns: (nullable) */
const OqcRecordKind *oqc_chain_find_kind (const char *name);

typedef void (*OqcMarkFunc) (gpointer data, guint member, guint position, const char *mark);

/* Calls @func for each row that the record has now.
 * Returns: (transfer full): the digest of them all. */
char *oqc_chain_hash_record (OqcStore *store, const OqcRecordKind *kind, const char *id,
                             OqcMarkFunc func, gpointer data, GError **error);

/* @fields are the link's columns from station_id to content, as text. Returns: (transfer full) */
char *oqc_chain_hash_link (const char *previous, const char *const fields[7]);
