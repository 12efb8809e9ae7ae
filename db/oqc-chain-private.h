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
  const char *maker;  /* SQL: the station and the lot of record ?1; NULL for a profile */
  OqcMember members[OQC_MOST_MEMBERS + 1];
} OqcRecordKind;

/* Ends with an empty one. */
extern const OqcRecordKind oqc_record_kinds[];

/* Returns: (nullable) */
const OqcRecordKind *oqc_chain_find_kind (const char *name);

/* Returns: (transfer none): as from oqc_sql_reuse(). */
sqlite3_stmt *oqc_chain_select_rows (OqcStore *store, const OqcMember *member, const char *id,
                                     GError **error);

typedef void (*OqcMarkFunc) (gpointer data, guint member, guint position, const char *mark);

/* Calls @func for each row that the record has now.
 * Returns: (transfer full): the digest of them all. */
char *oqc_chain_hash_record (OqcStore *store, const OqcRecordKind *kind, const char *id,
                             OqcMarkFunc func, gpointer data, GError **error);

/* It owns nothing. */
typedef struct
{
  const char *station_id;
  gint64 number;
  const char *kind, *record_id, *lot_id, *marks, *content, *digest;
  gint64 moment;
  const char *previous; /* the digest of the link before; "" for the first, NULL if it is gone */
} OqcChainLink;

/* To select from `chain`, for oqc_chain_read_link(). */
#define OQC_LINK_COLUMNS                                                                           \
  "station_id, chain.link, kind, record_id, lot_id, marks, content, digest, moment,"               \
  " iif(chain.link = 1, '', coalesce((SELECT digest FROM chain AS earlier"                         \
  "  WHERE station_id = chain.station_id AND link = chain.link - 1), previous))"

OqcChainLink oqc_chain_read_link (sqlite3_stmt *row);
/* Returns: (transfer full): what @link's digest has to be. */
char *oqc_chain_hash_link (const char *previous, const OqcChainLink *link);
/* Whether @link matches itself and the rows of its record. */
gboolean oqc_chain_check_link (OqcStore *store, const OqcChainLink *link, gboolean *out_whole,
                               GError **error);
/* @previous is NULL unless the link before is not in this database. */
gboolean oqc_chain_add_link (OqcStore *store, const OqcChainLink *link, const char *previous,
                             GError **error);
