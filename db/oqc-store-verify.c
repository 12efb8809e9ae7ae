#include "db/oqc-store-verify.h"

#include "db/oqc-chain-private.h"

#include <string.h>

#define SELECT_LINKS                                                                               \
  "SELECT " OQC_LINK_COLUMNS ", moment < (SELECT moment FROM chain AS earlier"                     \
  " WHERE station_id = chain.station_id AND link < chain.link ORDER BY link DESC) FROM chain"

typedef struct
{
  OqcStore *store;
  OqcDamageFunc func;
  gpointer data;
  guint n_damaged;

  /* The record in hand. */
  const OqcRecordKind *kind;
  const char *id, *lot_id;
  GStrv marks;
  guint n_marks[OQC_MOST_MEMBERS];
  guint n_seen[OQC_MOST_MEMBERS]; /* the positions below this are accounted for */
} Check;

/* Says in people's terms what a row belongs to, as far as the rows that are left can tell. */
static char *
describe_row (Check *check, const char *table, int position)
{
  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (
      check->store, NULL,
      "SELECT substr(coalesce((SELECT ', lot ' || title FROM lot_titles WHERE id IN"
      "   (?1, ?2, (SELECT lot_id FROM attempts WHERE id = ?2))), '')"
      " || coalesce((SELECT ', lab run ' || name FROM lab_runs WHERE id = ?1), '')"
      " || coalesce((SELECT ', unit ' || sample || ', try ' || try FROM attempts WHERE id = ?2), "
      "'')"
      " || coalesce((SELECT ', step ' || name FROM steps"
      "   WHERE ?3 = 'steps' AND attempt_id = ?2 AND position = ?4), '')"
      " || coalesce((SELECT ', ' || kind || ' by ' || person FROM events WHERE id = ?2), '')"
      " || coalesce((SELECT ', account ' || name FROM people WHERE id = ?2), '')"
      " || coalesce((SELECT ', profile of ' || part FROM profiles WHERE id = ?2), ''), 3)",
      "sssu", check->lot_id, check->id, table, (guint) position);
  gboolean ok = TRUE;

  return oqc_sql_next (check->store, row, &ok, NULL) && sqlite3_column_bytes (row, 0) > 0
             ? g_strdup (oqc_sql_text (row, 0))
             : NULL;
}

static void
report (Check *check, const OqcDamage *damage)
{
  check->n_damaged++;
  check->func (check->data, damage);
}

static void
report_row (Check *check, const char *what, guint member, int position)
{
  const OqcMember *rows = &check->kind->members[member];
  int shown = rows->has_position ? position : -1;
  g_autofree char *detail = describe_row (check, rows->table, shown);

  report (check, &(OqcDamage){ what, rows->table, check->id, shown, detail });
}

static void
report_removed (Check *check, guint member, guint up_to)
{
  for (; check->n_seen[member] < MIN (up_to, check->n_marks[member]); check->n_seen[member]++)
    report_row (check, "removed", member, check->n_seen[member]);
}

static void
compare_mark (gpointer data, guint member, guint position, const char *mark)
{
  Check *check = data;

  if (position >= check->n_marks[member])
    {
      report_row (check, "added", member, position);
      return;
    }
  report_removed (check, member, position);
  check->n_seen[member] = position + 1;
  if (memcmp (check->marks[member] + (gsize) position * OQC_MARK_DIGITS, mark, OQC_MARK_DIGITS)
      != 0)
    report_row (check, "changed", member, position);
}

static gboolean
check_record (Check *check, const char *marks, const char *content, GError **error)
{
  g_auto (GStrv) lists = check->marks = g_strsplit (marks, " ", OQC_MOST_MEMBERS);
  guint n_before = check->n_damaged;

  for (guint i = 0; i < OQC_MOST_MEMBERS; i++)
    {
      check->n_seen[i] = 0;
      check->n_marks[i] = i < g_strv_length (lists) ? strlen (lists[i]) / OQC_MARK_DIGITS : 0;
    }

  g_autofree char *now =
      oqc_chain_hash_record (check->store, check->kind, check->id, compare_mark, check, error);

  if (now == NULL)
    return FALSE;
  for (guint i = 0; check->kind->members[i].table != NULL; i++)
    report_removed (check, i, G_MAXUINT);
  /* A mark is short enough to be forged; the record's digest is not. */
  if (check->n_damaged == n_before && !g_str_equal (now, content))
    report_row (check, "changed", 0, -1);
  return TRUE;
}

static gboolean
check_link (Check *check, sqlite3_stmt *row, GError **error)
{
  OqcChainLink link = oqc_chain_read_link (row);
  gboolean is_out_of_order = sqlite3_column_int (row, 10);
  g_autofree char *digest =
      link.previous != NULL ? oqc_chain_hash_link (link.previous, &link) : NULL;

  check->kind = oqc_chain_find_kind (link.kind);
  check->id = link.record_id;
  check->lot_id = link.lot_id;
  if (check->kind == NULL || is_out_of_order
      || (digest != NULL && g_strcmp0 (digest, link.digest) != 0))
    {
      g_autofree char *detail = describe_row (check, "chain", -1);

      report (check, &(OqcDamage){ "changed", "chain", oqc_sql_text (row, 1), -1, detail });
    }
  return check->kind == NULL || check_record (check, link.marks, link.content, error);
}

static gboolean
check_links (Check *check, const char *lot_id, guint *n_links, GError **error)
{
  g_autoptr (sqlite3_stmt) row =
      lot_id == NULL
          ? oqc_sql_prepare (check->store, error, SELECT_LINKS " ORDER BY station_id, link", "")
          : oqc_sql_prepare (
              check->store, error,
              SELECT_LINKS
              " WHERE rowid IN (SELECT rowid FROM chain WHERE lot_id = ?1 UNION ALL"
              "  SELECT link.rowid FROM (SELECT profile_id, station_id FROM lots WHERE id = ?1"
              "   UNION ALL SELECT profile_id, station_id FROM lab_runs WHERE id = ?1) AS own"
              "  CROSS JOIN chain AS link ON record_id = profile_id AND +link.station_id = "
              "own.station_id)",
              "s", lot_id);
  gboolean ok = TRUE;

  for (; oqc_sql_next (check->store, row, &ok, error); ++*n_links)
    ok = check_link (check, row, error);
  return ok;
}

/* Before a link that came from the server there may be some that its station kept at home. */
#define GAPS                                                                                       \
  "(SELECT station_id, previous, link - 1 AS last,"                                                \
  " 1 + lag(link, 1, 0) OVER (PARTITION BY station_id ORDER BY link) AS first FROM"                \
  " (SELECT station_id, link, previous FROM chain"                                                 \
  "  UNION ALL SELECT id, links + 1, NULL FROM this_station)) WHERE first <= last"

static gboolean
check_gaps (Check *check, GError **error)
{
  g_autoptr (sqlite3_stmt) row = oqc_sql_prepare (
      check->store, error,
      "SELECT iif(first = last, first, first || ' to ' || last) FROM " GAPS " AND previous IS NULL",
      "");
  gboolean ok = TRUE;

  while (oqc_sql_next (check->store, row, &ok, error))
    report (check, &(OqcDamage){ "removed", "chain", oqc_sql_text (row, 0), -1,
                                 "with whatever records they stood for" });
  return ok;
}

gboolean
oqc_store_count_unrestored (OqcStore *self, gint64 *out, GError **error)
{
  return oqc_sql_read_number (self, out, error,
                              "SELECT sum(last - first + 1) FROM " GAPS
                              " AND previous NOT NULL AND station_id = ?",
                              "s", self->station_id);
}

static gboolean
check_lot_has_its_links (Check *check, const char *lot_id, GError **error)
{
  g_autofree char *short_of_links = NULL;
  gboolean ok = oqc_sql_read_text (check->store, &short_of_links, error,
                                   "SELECT lot_id FROM lot_links WHERE lot_id = ?1"
                                   " AND links <> (SELECT count(*) FROM chain WHERE lot_id = ?1)",
                                   "s", lot_id);

  if (short_of_links != NULL)
    report (check, &(OqcDamage){ "removed", "chain", lot_id, -1, "a link of this lot" });
  return ok;
}

static gboolean
check_unchained (Check *check, guint member, const char *lot_id, GError **error)
{
  const OqcMember *rows = &check->kind->members[member];
  g_autofree char *within =
      lot_id != NULL ? g_strdup_printf ("%s IN (%s) AND", rows->key, check->kind->of_lot) : NULL;
  g_autofree char *sql =
      g_strdup_printf ("SELECT id FROM (SELECT DISTINCT %s AS id FROM %s WHERE %s ?1 IS ?1)"
                       " WHERE NOT EXISTS (SELECT 1 FROM chain WHERE record_id = id AND kind = ?2)",
                       rows->key, rows->table, within != NULL ? within : "");
  g_autoptr (sqlite3_stmt) row =
      oqc_sql_prepare (check->store, error, sql, "ss", lot_id, check->kind->name);
  gboolean ok = TRUE;

  check->lot_id = lot_id;
  while (oqc_sql_next (check->store, row, &ok, error))
    {
      check->id = oqc_sql_text (row, 0);
      report_row (check, "added", member, -1);
    }
  return ok;
}

static gboolean
check_file (Check *check, GError **error)
{
  g_autoptr (sqlite3_stmt) row =
      oqc_sql_prepare (check->store, error, "PRAGMA integrity_check", "");
  gboolean ok = TRUE;

  while (oqc_sql_next (check->store, row, &ok, error))
    if (g_strcmp0 (oqc_sql_text (row, 0), "ok") != 0)
      report (check, &(OqcDamage){ "damaged", "file", "", -1, oqc_sql_text (row, 0) });
  return ok;
}

gboolean
oqc_store_verify (OqcStore *self, const char *lot_id, OqcDamageFunc func, gpointer data,
                  guint *out_n_links, GError **error)
{
  Check check = { self, func, data };
  guint n_links = 0;

  if (!oqc_store_begin_reading (self, error))
    return FALSE;

  gboolean ok = (lot_id != NULL ? check_lot_has_its_links (&check, lot_id, error)
                                : check_file (&check, error) && check_gaps (&check, error))
                && check_links (&check, lot_id, &n_links, error);

  for (check.kind = oqc_record_kinds; ok && check.kind->name != NULL; check.kind++)
    for (guint i = 0; ok && check.kind->members[i].table != NULL; i++)
      if (lot_id == NULL || check.kind->of_lot != NULL)
        ok = check_unchained (&check, i, lot_id, error);
  if (out_n_links != NULL)
    *out_n_links = n_links;
  return oqc_store_end (self, ok, error);
}

gboolean
oqc_store_read_digest (OqcStore *self, const char *lot_id, char **out, GError **error)
{
  return oqc_sql_read_text (
      self, out, error,
      lot_id != NULL ? "SELECT digest FROM chain WHERE lot_id = ?"
                       " ORDER BY moment DESC, link DESC, station_id DESC LIMIT 1"
                     : "SELECT digest FROM chain WHERE station_id = ? ORDER BY link DESC",
      "s", lot_id != NULL ? lot_id : self->station_id);
}

gboolean
oqc_store_find_digest (OqcStore *self, const char *digits, char **out_lot, GError **error)
{
  return oqc_sql_read_text (self, out_lot, error,
                            "SELECT coalesce((SELECT title FROM lot_titles WHERE id = lot_id), '')"
                            " FROM chain WHERE substr(digest, 1, length(?1)) = ?1",
                            "s", digits);
}
