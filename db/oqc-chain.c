#include "db/oqc-chain-private.h"

#include <string.h>

#define MAKER(table, station, lot) "SELECT " station ", " lot " FROM " table " WHERE id = ?1"
#define MAKER_OF(table, lot) MAKER (table, "station_id", lot)
#define IN_LOT(table) "SELECT id FROM " table " WHERE lot_id = ?1", MAKER_OF (table, "lot_id")
#define IN_RUN(table) "SELECT id FROM " table " WHERE run_id = ?1", MAKER_OF (table, "run_id")

const OqcRecordKind oqc_record_kinds[] = {
  { "station", NULL, MAKER ("stations", "id", "NULL"), { { "stations", "id" } } },
  { "profile", NULL, NULL, { { "profiles", "id" } } },
  { "lot", "?1", MAKER_OF ("lots", "id"), { { "lots", "id" }, { "lot_serials", "lot_id", TRUE } } },
  { "plan", "?1", MAKER_OF ("lots", "id"), { { "lot_classes", "lot_id", TRUE } } },
  { "conditions", IN_LOT ("conditions"), { { "conditions", "id" } } },
  { "attempt",
    IN_LOT ("attempts"),
    { { "attempts", "id" }, { "attempt_instruments", "attempt_id", TRUE } } },
  { "result",
    IN_LOT ("attempts"),
    { { "results", "attempt_id" },
      { "steps", "attempt_id", TRUE },
      { "findings", "attempt_id", TRUE },
      { "photos", "attempt_id", TRUE } } },
  { "verdict",
    IN_LOT ("verdicts"),
    { { "verdicts", "id" }, { "verdict_classes", "verdict_id", TRUE } } },
  { "event", IN_LOT ("events"), { { "events", "id" } } },
  { "person", NULL, MAKER_OF ("people", "NULL"), { { "people", "id" } } },
  { "lab-run",
    "?1",
    MAKER_OF ("lab_runs", "id"),
    { { "lab_runs", "id" }, { "lab_samples", "run_id", TRUE } } },
  { "lab-log", IN_RUN ("lab_log"), { { "lab_log", "id" } } },
  { "lab-event", IN_RUN ("lab_events"), { { "lab_events", "id" } } },
  { "lab-readout",
    IN_RUN ("lab_readouts"),
    { { "lab_readouts", "id" }, { "lab_steps", "readout_id", TRUE } } },
  { "lab-value", IN_RUN ("lab_values"), { { "lab_values", "id" } } },
  { "lab-verdict",
    "?1",
    MAKER_OF ("lab_runs", "id"),
    { { "lab_verdicts", "run_id" }, { "lab_sample_verdicts", "run_id", TRUE } } },
  { NULL },
};

const OqcRecordKind *
oqc_chain_find_kind (const char *name)
{
  for (const OqcRecordKind *kind = oqc_record_kinds; kind->name != NULL; kind++)
    if (g_strcmp0 (kind->name, name) == 0)
      return kind;
  return NULL;
}

static void
append_field (GString *out, const char *text, gsize length)
{
  char digits[24];
  gsize at = sizeof digits;

  /* By hand, as printf would take most of the time of a verification. */
  for (gsize rest = length; at == sizeof digits || rest > 0; rest /= 10)
    digits[--at] = '0' + rest % 10;
  g_string_append_len (out, digits + at, sizeof digits - at);
  g_string_append_len (g_string_append_c (out, ':'), text, length);
}

/* A NULL leaves no trace, so that a later version can add columns. Returns: the row's position. */
static guint
encode_row (sqlite3_stmt *row, const char *table, GString *out)
{
  guint position = 0;

  append_field (g_string_truncate (out, 0), table, strlen (table));
  for (int i = 0; i < sqlite3_column_count (row); i++)
    {
      const char *name = sqlite3_column_name (row, i);
      int type = sqlite3_column_type (row, i);

      if (type == SQLITE_NULL)
        continue;
      append_field (out, name, strlen (name));
      if (type == SQLITE_FLOAT)
        {
          union
          {
            double number;
            guint64 bits;
          } value = { sqlite3_column_double (row, i) };

          value.bits = GUINT64_TO_BE (value.bits);
          append_field (out, (const char *) &value.bits, sizeof value.bits);
          continue;
        }
      if (g_str_equal (name, "position"))
        position = sqlite3_column_int (row, i);

      const char *text = oqc_sql_text (row, i);

      append_field (out, text, sqlite3_column_bytes (row, i));
    }
  return position;
}

sqlite3_stmt *
oqc_chain_select_rows (OqcStore *store, const OqcMember *member, const char *id, GError **error)
{
  g_autofree char *sql =
      g_strconcat ("SELECT * FROM ", member->table, " WHERE ", member->key, " = ?",
                   member->has_position ? " ORDER BY position" : NULL, NULL);

  return oqc_sql_reuse (store, error, sql, "s", id);
}

char *
oqc_chain_hash_record (OqcStore *store, const OqcRecordKind *kind, const char *id, OqcMarkFunc func,
                       gpointer data, GError **error)
{
  g_autoptr (GChecksum) whole = g_checksum_new (G_CHECKSUM_SHA256);
  g_autoptr (GChecksum) one = g_checksum_new (G_CHECKSUM_SHA256);
  g_autoptr (GString) encoded = g_string_new (NULL);
  gboolean ok = TRUE;

  for (guint i = 0; ok && kind->members[i].table != NULL; i++)
    {
      sqlite3_stmt *row = oqc_chain_select_rows (store, &kind->members[i], id, error);

      while (oqc_sql_next (store, row, &ok, error))
        {
          guint position = encode_row (row, kind->members[i].table, encoded);

          g_checksum_reset (one);
          g_checksum_update (one, (const guchar *) encoded->str, encoded->len);
          g_checksum_update (whole, (const guchar *) g_checksum_get_string (one), -1);
          func (data, i, position, g_checksum_get_string (one));
        }
    }
  return ok ? g_strdup (g_checksum_get_string (whole)) : NULL;
}

char *
oqc_chain_hash_link (const char *previous, const OqcChainLink *link)
{
  g_autoptr (GString) encoded = g_string_new (NULL);
  char number[24];
  const char *const fields[] = { previous,        link->station_id, number,      link->kind,
                                 link->record_id, link->lot_id,     link->marks, link->content };

  g_snprintf (number, sizeof number, "%" G_GINT64_FORMAT, link->number);
  for (gsize i = 0; i < G_N_ELEMENTS (fields); i++)
    append_field (encoded, fields[i] != NULL ? fields[i] : "",
                  fields[i] != NULL ? strlen (fields[i]) : 0);
  return g_compute_checksum_for_string (G_CHECKSUM_SHA256, encoded->str, encoded->len);
}

typedef struct
{
  GString *text;
  guint member;
} Marks;

static void
add_mark (gpointer data, guint member, guint position, const char *mark)
{
  Marks *marks = data;

  for (; marks->member < member; marks->member++)
    g_string_append_c (marks->text, ' ');
  g_string_append_len (marks->text, mark, OQC_MARK_DIGITS);
}

gboolean
oqc_chain_add_link (OqcStore *store, const OqcChainLink *link, const char *previous, GError **error)
{
  return oqc_sql_run (store, error, "INSERT INTO chain VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                      "slssssssls", link->station_id, link->number, link->kind, link->record_id,
                      link->lot_id, link->marks, link->content, link->digest, link->moment,
                      previous)
         && oqc_sql_run (store, error,
                         "UPDATE this_station SET moment = max(moment, ?),"
                         " links = iif(id = ?, max(links, ?), links)",
                         "lsl", link->moment, link->station_id, link->number)
         && (link->lot_id == NULL
             || oqc_sql_run (
                 store, error,
                 "INSERT INTO lot_links VALUES (?, 1) ON CONFLICT DO UPDATE SET links = links + 1",
                 "s", link->lot_id))
         && oqc_pack_update (store, link->kind, link->lot_id, error);
}

/* Gives @link its number and moment. @out_previous: (transfer full) */
static gboolean
find_place (OqcStore *store, OqcChainLink *link, char **out_previous, GError **error)
{
  /* Counting on from the station's own count keeps a gap open where links were taken away. */
  sqlite3_stmt *head =
      oqc_sql_reuse (store, error,
                     "SELECT 1 + max(links, coalesce((SELECT max(link) FROM chain"
                     "  WHERE station_id = id), 0)), coalesce((SELECT digest FROM chain"
                     "  WHERE station_id = id ORDER BY link DESC LIMIT 1), ''), moment, is_backup"
                     " FROM this_station",
                     "");
  gboolean ok = TRUE;

  if (!oqc_sql_next (store, head, &ok, error))
    return ok && oqc_sql_fail (store, SQLITE_CORRUPT, error);
  if (store->moment == 0)
    store->moment = MAX (sqlite3_column_int64 (head, 2) + 1, g_get_real_time ());
  link->moment = store->moment;
  link->number = sqlite3_column_int64 (head, 0);
  *out_previous = g_strdup (oqc_sql_text (head, 1));
  ok = !sqlite3_column_int (head, 3) || oqc_store_refuse_backup (store, error);
  sqlite3_reset (head);
  return ok;
}

gboolean
oqc_chain_append (OqcStore *store, const char *kind, const char *id, const char *lot_id,
                  GError **error)
{
  g_autoptr (GString) marks = g_string_new (NULL);
  g_autofree char *content = oqc_chain_hash_record (store, oqc_chain_find_kind (kind), id, add_mark,
                                                    &(Marks){ marks }, error);
  g_autofree char *previous = NULL;
  OqcChainLink link = { store->station_id, 0, kind, id, lot_id, marks->str, content };

  if (content == NULL || !find_place (store, &link, &previous, error))
    return FALSE;

  g_autofree char *digest = oqc_chain_hash_link (previous, &link);

  link.digest = digest;
  return oqc_chain_add_link (store, &link, NULL, error);
}

OqcChainLink
oqc_chain_read_link (sqlite3_stmt *row)
{
  return (OqcChainLink){ oqc_sql_text (row, 0),         sqlite3_column_int64 (row, 1),
                         oqc_sql_text (row, 2),         oqc_sql_text (row, 3),
                         oqc_sql_text (row, 4),         oqc_sql_text (row, 5),
                         oqc_sql_text (row, 6),         oqc_sql_text (row, 7),
                         sqlite3_column_int64 (row, 8), oqc_sql_text (row, 9) };
}

gboolean
oqc_chain_check_link (OqcStore *store, const OqcChainLink *link, gboolean *out_whole,
                      GError **error)
{
  const OqcRecordKind *kind = oqc_chain_find_kind (link->kind);
  g_autoptr (GString) marks = g_string_new (NULL);
  g_autofree char *digest =
      link->previous != NULL ? oqc_chain_hash_link (link->previous, link) : NULL;

  *out_whole = FALSE;
  if (kind == NULL || digest == NULL || g_strcmp0 (digest, link->digest) != 0)
    return TRUE;

  g_autofree char *content =
      oqc_chain_hash_record (store, kind, link->record_id, add_mark, &(Marks){ marks }, error);

  *out_whole = g_strcmp0 (content, link->content) == 0 && g_strcmp0 (marks->str, link->marks) == 0;
  return content != NULL;
}

static gboolean
guard_table (OqcStore *store, const char *table, GError **error)
{
  static const char *const actions[] = { "update", "delete" };
  gboolean ok = TRUE;

  for (gsize i = 0; ok && i < G_N_ELEMENTS (actions); i++)
    {
      g_autofree char *sql =
          g_strdup_printf ("CREATE TRIGGER IF NOT EXISTS %s_no_%s BEFORE %s ON %s"
                           " BEGIN SELECT RAISE(ABORT, 'records only grow'); END",
                           table, actions[i], actions[i], table);

      ok = oqc_sql_run (store, error, sql, "");
    }
  return ok;
}

gboolean
oqc_chain_guard_tables (OqcStore *store, GError **error)
{
  gboolean ok = guard_table (store, "chain", error);

  for (const OqcRecordKind *kind = oqc_record_kinds; ok && kind->name != NULL; kind++)
    for (const OqcMember *member = kind->members; ok && member->table != NULL; member++)
      ok = guard_table (store, member->table, error);
  return ok;
}
