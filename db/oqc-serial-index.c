#include "db/oqc-serial-index.h"

#include <string.h>

/* These three are part of the stored format. */
#define SERIALS_IN_BATCH 256
#define PIECE_BYTES 8
#define MOST_SHORT_PIECE_BYTES 3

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
add_pieces (OqcStore *store, OqcSerialsOf of, gint64 batch, GError **error)
{
  g_autoptr (GArray) pieces = g_array_new (FALSE, FALSE, sizeof (gint64));
  sqlite3_stmt *row = oqc_sql_reuse (store, error,
                                     of == OQC_SERIALS_TRIED ? "SELECT serial" OQC_TRIED_BATCH_SQL
                                                             : "SELECT serial" OQC_LISTED_BATCH_SQL,
                                     "l", batch);
  gboolean ok = TRUE;

  while (oqc_sql_next (store, row, &ok, error))
    cut_pieces (pieces, oqc_sql_text (row, 0));
  g_array_sort (pieces, compare_pieces);
  for (guint i = 0; ok && i < pieces->len; i++)
    if (i == 0 || g_array_index (pieces, gint64, i) != g_array_index (pieces, gint64, i - 1))
      ok = oqc_sql_run (store, error, "INSERT OR IGNORE INTO serial_pieces VALUES (?, ?, ?)", "ull",
                        of, g_array_index (pieces, gint64, i), batch);
  return ok;
}

static gboolean
count_batches (OqcStore *store, OqcSerialsOf of, gint64 *out, GError **error)
{
  return oqc_sql_read_number (
      store, out, error, "SELECT max(batch) + 1 FROM serial_batches WHERE listed = ?", "u", of);
}

static gboolean
count_tries (OqcStore *store, gint64 *out, GError **error)
{
  return oqc_sql_read_number (store, out, error, "SELECT max(rowid) FROM attempts", "");
}

/* Only full batches, so that nearly every unit is saved without it. */
static gboolean
add_tries (OqcStore *store, GError **error)
{
  gint64 n_tries = 0, batch = 0;
  gboolean ok = count_tries (store, &n_tries, error)
                && count_batches (store, OQC_SERIALS_TRIED, &batch, error);

  for (; ok && batch < n_tries / SERIALS_IN_BATCH; batch++)
    ok = oqc_sql_run (store, error, "INSERT INTO serial_batches VALUES (0, ?, NULL, NULL)", "l",
                      batch)
         && add_pieces (store, OQC_SERIALS_TRIED, batch, error);
  return ok;
}

static gboolean
add_list (OqcStore *store, const char *lot_id, GError **error)
{
  gint64 length = 0, batch = 0;
  gboolean ok =
      oqc_sql_read_number (store, &length, error,
                           "SELECT count(*) FROM lot_serials WHERE lot_id = ?", "s", lot_id)
      && count_batches (store, OQC_SERIALS_LISTED, &batch, error);

  for (gint64 start = 0; ok && start < length; start += SERIALS_IN_BATCH, batch++)
    ok = oqc_sql_run (store, error, "INSERT INTO serial_batches VALUES (1, ?, ?, ?)", "lsl", batch,
                      lot_id, start)
         && add_pieces (store, OQC_SERIALS_LISTED, batch, error);
  return ok;
}

gboolean
oqc_serial_index_update (OqcStore *store, const char *kind, const char *lot_id, GError **error)
{
  if (g_str_equal (kind, "attempt"))
    return add_tries (store, error);
  return !g_str_equal (kind, "lot") || add_list (store, lot_id, error);
}

gboolean
oqc_serial_index_fill (OqcStore *store, GError **error)
{
  g_autoptr (sqlite3_stmt) row =
      oqc_sql_prepare (store, error, "SELECT id FROM lots ORDER BY rowid", "");
  gboolean ok = TRUE;

  while (oqc_sql_next (store, row, &ok, error))
    ok = add_list (store, oqc_sql_text (row, 0), error);
  return ok && add_tries (store, error);
}

/* A batch must have every piece of the text. Each piece in turn goes back to the next batch that
 * has it, so the rarest sets the pace however common the others are. */
static gboolean
visit_by_whole_pieces (Search *self, gint64 batch, GError **error)
{
  gsize n_pieces = MAX (strlen (self->text), PIECE_BYTES) - PIECE_BYTES + 1, n_agreed = 0;
  gboolean ok = TRUE;

  for (gsize turn = 0; ok && !self->enough && batch >= 0; turn++)
    {
      gint64 found = 0;

      ok = oqc_sql_read_number (self->store, &found, error,
                                "SELECT coalesce(max(batch), -1) FROM serial_pieces"
                                " WHERE listed = ? AND piece = ? AND batch <= ?",
                                "ull", self->of,
                                cut_piece (self->text + turn % n_pieces, PIECE_BYTES, 0), batch);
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
oqc_serial_index_visit (OqcStore *store, OqcSerialsOf of, const char *text, OqcBatchFunc func,
                        gpointer data, GError **error)
{
  Search search = { store, of, text, func, data };
  gsize length = strlen (text);
  gint64 n_indexed = 0, n_tries = 0;
  gboolean ok = count_batches (store, of, &n_indexed, error)
                && (of != OQC_SERIALS_TRIED || count_tries (store, &n_tries, error));
  gint64 batch = MAX (n_indexed, (n_tries + SERIALS_IN_BATCH - 1) / SERIALS_IN_BATCH) - 1;

  /* Also the last indexed batch: a text that most serial numbers have is then found at once. */
  for (; ok && !search.enough && batch >= MAX (n_indexed - 1, 0); batch--)
    ok = func (data, batch, &search.enough, error);
  if (!ok || search.enough)
    return ok;
  return length > MOST_SHORT_PIECE_BYTES && length < PIECE_BYTES
             ? visit_by_beginning (&search, batch, error)
             : visit_by_whole_pieces (&search, batch, error);
}
