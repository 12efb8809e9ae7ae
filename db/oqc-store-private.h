#pragma once

#include "db/oqc-store.h"

#include <sqlite3.h>

#define OQC_BUSY_TIMEOUT_MS 10000

struct _OqcStore
{
  sqlite3 *db;
  char *path;
  gboolean read_only;
  char *station_id;
  char *profile_text, *profile_id; /* the last that was stored, as each try brings it again */
  char *claims_path;
  int claims_fd;          /* -1 until it is needed */
  guint depth;            /* of transactions */
  gint64 moment;          /* of this transaction's links; 0 until it has one */
  GHashTable *statements; /* by their SQL, kept prepared */
};

/* That the open file still has its name, and that no newer program has migrated it since. */
gboolean oqc_store_check_unchanged (OqcStore *self, GError **error);

/* Explains a failed SQLite call, with the remedy. Returns: FALSE */
gboolean oqc_sql_fail (OqcStore *store, int result, GError **error);

/* @types has a letter for each argument: s text, u guint, l gint64, d double, b GBytes, and ? for a
 * guint that is NULL when it is G_MAXUINT. Returns: (transfer full) */
sqlite3_stmt *oqc_sql_prepare (OqcStore *store, GError **error, const char *sql, const char *types,
                               ...);
/* The same for one that runs often. Step it to its end or reset it, before it is asked for again.
 * Returns: (transfer none) */
sqlite3_stmt *oqc_sql_reuse (OqcStore *store, GError **error, const char *sql, const char *types,
                             ...);
/* The same for a statement without rows. */
gboolean oqc_sql_run (OqcStore *store, GError **error, const char *sql, const char *types, ...);

/* The same for one text. @out: (transfer full): NULL if there is no row. */
gboolean oqc_sql_read_text (OqcStore *store, char **out, GError **error, const char *sql,
                            const char *types, ...);

/* The same for one integer, which is 0 if there is no row. */
gboolean oqc_sql_read_number (OqcStore *store, gint64 *out, GError **error, const char *sql,
                              const char *types, ...);

/* Gives @statement more arguments, from the one numbered @first on. */
gboolean oqc_sql_bind (OqcStore *store, GError **error, sqlite3_stmt *statement, int first,
                       const char *types, ...);

/* Returns: TRUE while there is a row. At a failure, or if @statement is NULL, it sets @ok to FALSE.
 */
gboolean oqc_sql_next (OqcStore *store, sqlite3_stmt *statement, gboolean *ok, GError **error);
const char *oqc_sql_text (sqlite3_stmt *statement, int column);
/* Returns: NAN for NULL. */
double oqc_sql_double (sqlite3_stmt *statement, int column);

typedef enum
{
  OQC_NAMED_LOT,
  OQC_NAMED_RUN,
} OqcNamed;

/* @name may be an id or NAME@STATION; a plain one that several stations have used is this
 * station's.
 * @out_id: (transfer full): NULL if there is none. */
gboolean oqc_store_find_named (OqcStore *self, OqcNamed what, const char *name, char **out_id,
                               GError **error);

gboolean oqc_store_migrate (OqcStore *self, GError **error);
/* An archive on read-only media has to open too: what is migrated is then a temporary copy. */
gboolean oqc_store_work_on_copy (OqcStore *self, GError **error);
/* Says why a backup of a station that syncs takes no records. Returns: FALSE */
gboolean oqc_store_refuse_backup (OqcStore *self, GError **error);
/* Sets @out_id to the profile's. */
gboolean oqc_store_add_profile (OqcStore *self, const OqcProfileRow *profile, char **out_id,
                                GError **error);

typedef enum
{
  OQC_STEPS_OF_ATTEMPT,
  OQC_STEPS_OF_READOUT,
} OqcStepsOf;

gboolean oqc_store_add_steps (OqcStore *self, OqcStepsOf of, const char *owner_id,
                              const OqcStepRow *rows, gsize n_rows, GError **error);
gboolean oqc_store_read_steps (OqcStore *self, OqcStepsOf of, const char *owner_id,
                               void (*func) (gpointer data, const OqcStepRow *row), gpointer data,
                               GError **error);

/* Within the transaction that stored the record. @lot_id is nullable, and for the lab's records is
 * the run's. */
gboolean oqc_chain_append (OqcStore *store, const char *kind, const char *id, const char *lot_id,
                           GError **error);
/* Keeps a decided lot's pack current, once it has a new record of @kind. */
gboolean oqc_pack_update (OqcStore *store, const char *kind, const char *lot_id, GError **error);
gboolean oqc_pack_all (OqcStore *store, GError **error);
/* Adds the triggers that refuse to change or delete a record. */
gboolean oqc_chain_guard_tables (OqcStore *store, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (sqlite3_stmt, sqlite3_finalize)
