#include "db/oqc-serial-index.h"

#include "db/oqc-store-search.h"

#include <string.h>

/* These three are part of the stored format. */
#define SERIALS_IN_BATCH 256
#define PIECE_BYTES 8
#define MOST_SHORT_PIECE_BYTES 3

/* A turn ends with the batch that brings it to so many, as it keeps other programs from writing. */
#define PIECES_IN_TURN 10000
#define CLAIM "serial index"

typedef struct
{
  OqcStore *store;
  guint n_pieces; /* or work that is worth as much */
} Turn;

typedef struct
{
  OqcStore *store;
  OqcSerialsOf of;
  const char *text;
  OqcBatchFunc func;
  gpointer data;
  gboolean enough;
} Search;

/* At most @length bytes of @text, and then @filler. */
static gint64
cut_piece (const char *text, guint length, guint8 filler)
{
  guint64 piece = 0;

  for (guint i = 0; i < PIECE_BYTES; i++)
    piece =
        piece << 8 | (i < length && *text != '\0' ? (guint8) g_ascii_tolower (*text++) : filler);
  return (gint64) piece;
}

static void
cut_pieces (GArray *pieces, const char *serial)
{
  for (const char *place = serial; place != NULL && *place != '\0'; place++)
    {
      g_array_append_vals (pieces, &(gint64){ cut_piece (place, PIECE_BYTES, 0) }, 1);
      for (guint length = 1; length <= MOST_SHORT_PIECE_BYTES; length++)
        g_array_append_vals (pieces, &(gint64){ cut_piece (place, length, 0) }, 1);
    }
}

static int
compare_pieces (gconstpointer a, gconstpointer b)
{
  return (*(const gint64 *) a > *(const gint64 *) b) - (*(const gint64 *) a < *(const gint64 *) b);
}

static gboolean
add_pieces (Turn *turn, OqcSerialsOf of, gint64 batch, GError **error)
{
  g_autoptr (GArray) pieces = g_array_new (FALSE, FALSE, sizeof (gint64));
  sqlite3_stmt *row = oqc_sql_reuse (turn->store, error,
                                     of == OQC_SERIALS_TRIED ? "SELECT serial" OQC_TRIED_BATCH_SQL
                                                             : "SELECT serial" OQC_LISTED_BATCH_SQL,
                                     "l", batch);
  gboolean ok = TRUE;

  /* A batch with no serial number takes its time too. */
  turn->n_pieces += SERIALS_IN_BATCH;
  while (oqc_sql_next (turn->store, row, &ok, error))
    cut_pieces (pieces, oqc_sql_text (row, 0));
  g_array_sort (pieces, compare_pieces);
  for (guint i = 0; ok && i < pieces->len; i++)
    if (i == 0 || g_array_index (pieces, gint64, i) != g_array_index (pieces, gint64, i - 1))
      {
        turn->n_pieces++;
        ok =
            oqc_sql_run (turn->store, error, "INSERT OR IGNORE INTO serial_pieces VALUES (?, ?, ?)",
                         "ull", of, g_array_index (pieces, gint64, i), batch);
      }
  return ok;
}

gboolean
oqc_serial_index_read_mark (OqcStore *store, OqcSerialsOf of, gint64 *out, GError **error)
{
  return oqc_sql_read_number (store, out, error, "SELECT done FROM serial_marks WHERE listed = ?",
                              "u", of);
}

static gboolean
move_mark (OqcStore *store, OqcSerialsOf of, gint64 done, GError **error)
{
  return oqc_sql_run (store, error, "REPLACE INTO serial_marks VALUES (?, ?)", "ul", of, done);
}

/* Only full batches. */
static gboolean
add_tries (Turn *turn, GError **error)
{
  gint64 n_tries = 0, done = 0;
  gboolean ok =
      oqc_sql_read_number (turn->store, &n_tries, error, "SELECT max(rowid) FROM attempts", "")
      && oqc_serial_index_read_mark (turn->store, OQC_SERIALS_TRIED, &done, error);

  for (; ok && turn->n_pieces < PIECES_IN_TURN && done + SERIALS_IN_BATCH <= n_tries;
       done += SERIALS_IN_BATCH)
    ok = add_pieces (turn, OQC_SERIALS_TRIED, done / SERIALS_IN_BATCH, error)
         && move_mark (turn->store, OQC_SERIALS_TRIED, done + SERIALS_IN_BATCH, error);
  return ok;
}

/* Lists arrive from other stations in any order, so a batch takes the next number of the second in
 * which its lot was opened. */
static gboolean
add_part_of_list (Turn *turn, gint64 lot, gint64 start, GError **error)
{
  return oqc_sql_run (
             turn->store, error,
             "INSERT INTO serial_batches SELECT coalesce((SELECT max(batch) + 1"
             "  FROM serial_batches WHERE batch BETWEEN first AND first + 65535), first), id, ?2"
             " FROM (SELECT id, " OQC_FIRST_LISTED_BATCH_SQL " AS first"
             "  FROM (SELECT id, opened_at AS at FROM lots WHERE rowid = ?1))",
             "ll", lot, start)
         && add_pieces (turn, OQC_SERIALS_LISTED, sqlite3_last_insert_rowid (turn->store->db),
                        error);
}

/* Each list from its end, so that a search meets its start first. */
static gboolean
add_lists (Turn *turn, GError **error)
{
  gint64 n_lots = 0, done = 0, n_left = 0;
  gboolean ok = oqc_sql_read_number (turn->store, &n_lots, error, "SELECT max(rowid) FROM lots", "")
                && oqc_serial_index_read_mark (turn->store, OQC_SERIALS_LISTED, &done, error);

  for (; ok && turn->n_pieces < PIECES_IN_TURN && done < n_lots; turn->n_pieces++)
    ok = oqc_sql_read_number (
             turn->store, &n_left, error,
             "SELECT coalesce((SELECT min(start) FROM serial_batches WHERE lot_id = id),"
             " (SELECT max(position) + 1 FROM lot_serials WHERE lot_id = id))"
             " FROM lots WHERE rowid = ?",
             "l", done + 1)
         && (n_left > 0 ? add_part_of_list (
                 turn, done + 1, (n_left - 1) / SERIALS_IN_BATCH * SERIALS_IN_BATCH, error)
                        : move_mark (turn->store, OQC_SERIALS_LISTED, ++done, error));
  return ok;
}

gboolean
oqc_store_index_serials (OqcStore *self, gboolean *out_more, GError **error)
{
  g_autoptr (GError) cause = NULL;
  Turn turn = { self };

  *out_more = FALSE;
  /* The turns of two programs would leave no pause in which a third could write. */
  if (self->read_only || !oqc_store_claim (self, CLAIM, NULL))
    return TRUE;
  /* The next search may be waiting for this thread. */
  sqlite3_busy_timeout (self->db, 0);

  gboolean began = oqc_store_begin (self, &cause);
  gboolean is_busy = !began && (sqlite3_errcode (self->db) & 0xFF) == SQLITE_BUSY;
  gboolean ok =
      began && oqc_store_end (self, add_tries (&turn, &cause) && add_lists (&turn, &cause), &cause);

  sqlite3_busy_timeout (self->db, OQC_BUSY_TIMEOUT_MS);
  *out_more = is_busy || (ok && turn.n_pieces >= PIECES_IN_TURN);
  if (!*out_more)
    oqc_store_release (self, CLAIM);
  if (!ok && !is_busy)
    g_propagate_error (error, g_steal_pointer (&cause));
  return ok || is_busy;
}

/* A batch must have every piece of the text. One after another, each goes back to the next batch
 * that has it, so the rarest sets the pace however common the others are. */
static gboolean
visit_by_whole_pieces (Search *self, gint64 batch, GError **error)
{
  gsize n_pieces = MAX (strlen (self->text), PIECE_BYTES) - PIECE_BYTES + 1, n_agreed = 0;
  gboolean ok = TRUE;

  for (gsize i = 0; ok && !self->enough && batch >= 0; i++)
    {
      gint64 found = 0;

      ok = oqc_sql_read_number (self->store, &found, error,
                                "SELECT coalesce(max(batch), -1) FROM serial_pieces"
                                " WHERE listed = ? AND piece = ? AND batch <= ?",
                                "ull", self->of,
                                cut_piece (self->text + i % n_pieces, PIECE_BYTES, 0), batch);
      n_agreed = found == batch ? n_agreed + 1 : 1;
      batch = found;
      if (ok && batch >= 0 && n_agreed == n_pieces)
        {
          ok = self->func (self->data, batch--, &self->enough, error);
          n_agreed = 0;
        }
    }
  return ok;
}

/* A text that is longer than the short pieces, and shorter than the others. */
static gboolean
visit_by_beginning (Search *self, gint64 batch, GError **error)
{
  sqlite3_stmt *row =
      oqc_sql_reuse (self->store, error,
                     "SELECT DISTINCT batch FROM serial_pieces WHERE listed = ?"
                     " AND piece BETWEEN ? AND ? AND batch <= ? ORDER BY batch DESC",
                     "ulll", self->of, cut_piece (self->text, PIECE_BYTES, 0),
                     cut_piece (self->text, PIECE_BYTES, 0xFF), batch);
  gboolean ok = TRUE;

  while (!self->enough && oqc_sql_next (self->store, row, &ok, error))
    ok = self->func (self->data, sqlite3_column_int64 (row, 0), &self->enough, error);
  sqlite3_reset (row);
  return ok;
}

gboolean
oqc_serial_index_visit (OqcStore *store, OqcSerialsOf of, gint64 mark, const char *text,
                        OqcBatchFunc func, gpointer data, GError **error)
{
  Search search = { store, of, text, func, data };
  gsize length = strlen (text);
  gint64 end = mark / SERIALS_IN_BATCH;

  /* The lists' batches do not follow from their mark. */
  if (of == OQC_SERIALS_LISTED
      && !oqc_sql_read_number (store, &end, error, "SELECT max(batch) + 1 FROM serial_batches", ""))
    return FALSE;
  /* The newest in any case: a text that most serial numbers have is then found at once. */
  if (end > 0 && !func (data, end - 1, &search.enough, error))
    return FALSE;
  if (search.enough)
    return TRUE;
  return length > MOST_SHORT_PIECE_BYTES && length < PIECE_BYTES
             ? visit_by_beginning (&search, end - 2, error)
             : visit_by_whole_pieces (&search, end - 2, error);
}
