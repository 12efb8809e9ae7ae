/* oqc-time-database SMALL LARGE: times the same work on two databases from oqc-fill, by turns, and
 * prints each task's two medians in microseconds. It adds some lots to both. */
#include "app/model/review/oqc-review-lists.h"
#include "app/report/oqc-report.h"
#include "app/station/oqc-calibration.h"
#include "app/station/oqc-history.h"
#include "db/oqc-store-search.h"
#include "tests/plant/oqc-filler.h"

#include <sqlite3.h>
#include <stdio.h>

#define ROUNDS 30
#define LOTS_OF_THE_SMALL 2000

typedef enum
{
  SAVE,
  SAVE_RESULT,
  BARE,
  BARE_RESULT,
  BARE_AT_ONCE,
  OPEN,
  SERIAL,
  PART_OF_SERIAL,
  END_OF_SERIAL,
  ABSENT_SERIAL,
  START_OF_ALL,
  UNINDEXED,
  INDEX_TURN,
  INDEX,
  FIRST_PAGE,
  PAGE,
  REPORT,
  N_TASKS,
} Task;

static const char *const task_names[N_TASKS] = {
  "save",       "save-result",    "bare",          "bare-result",   "bare-at-once", "open",
  "serial",     "part-of-serial", "end-of-serial", "absent-serial", "start-of-all", "unindexed",
  "index-turn", "index",          "first-page",    "page",          "report",
};

typedef struct
{
  OqcRecords *records;
  OqcRecords *scout; /* the same file again */
  sqlite3 *bare;     /* an empty database of the same tables and indexes, with the other attached */
  GArray *times[N_TASKS];
} Subject;

static void
note (Subject *self, Task task, gint64 start)
{
  if (self->times[task] != NULL)
    g_array_append_vals (self->times[task], &(gint64){ g_get_monotonic_time () - start }, 1);
}

static void
execute (sqlite3 *db, const char *sql)
{
  if (sqlite3_exec (db, sql, NULL, NULL, NULL) != SQLITE_OK)
    g_error ("%s: %s", sql, sqlite3_errmsg (db));
}

static int
add_statement (void *script, int n_columns, char **values, char **names)
{
  g_string_append_printf (script, "%s;", values[0]);
  return 0;
}

static sqlite3 *
open_bare (const char *path, const char *model)
{
  g_autoptr (GString) schema = g_string_new (NULL);
  char *attach = sqlite3_mprintf ("ATTACH %Q AS model", model);
  sqlite3 *db = NULL;

  sqlite3_open (path, &db);
  execute (db, "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA temp_store = MEMORY");
  execute (db, attach);
  sqlite3_free (attach);
  sqlite3_exec (db,
                "SELECT sql FROM model.sqlite_schema WHERE type IN ('table', 'index') AND sql > ''",
                add_statement, schema, NULL);
  execute (db, schema->str);
  return db;
}

/* The rows are fetched into memory, and the statements prepared, before the clock starts. */
static void
time_bare (Subject *self, const OqcUnit *unit, gboolean at_once)
{
  static const char *const rows[][2] = {
    { "attempts", "id = %Q" },
    { "attempt_instruments", "attempt_id = %Q" },
    { "chain", "record_id = %Q AND kind = 'attempt'" },
    { "results", "attempt_id = %Q" },
    { "steps", "attempt_id = %Q" },
    { "chain", "record_id = %Q AND kind = 'result'" },
  };
  sqlite3_stmt *inserts[G_N_ELEMENTS (rows)];

  for (gsize i = 0; i < G_N_ELEMENTS (rows); i++)
    {
      char *where = sqlite3_mprintf (rows[i][1], unit->id);
      g_autofree char *fetch =
          g_strdup_printf ("DROP TABLE IF EXISTS temp.t%zu; CREATE TEMP TABLE t%zu AS"
                           " SELECT * FROM model.%s WHERE %s",
                           i, i, rows[i][0], where);

      execute (self->bare, fetch);
      sqlite3_free (where);
    }
  for (gsize i = 0; i < G_N_ELEMENTS (rows); i++)
    {
      g_autofree char *sql =
          g_strdup_printf ("INSERT INTO main.%s SELECT * FROM t%zu", rows[i][0], i);

      sqlite3_prepare_v2 (self->bare, sql, -1, &inserts[i], NULL);
    }

  gint64 start = g_get_monotonic_time (), half = 0;

  execute (self->bare, "BEGIN");
  for (gsize i = 0; i < G_N_ELEMENTS (rows); i++)
    {
      if (i == G_N_ELEMENTS (rows) / 2 && !at_once)
        {
          execute (self->bare, "COMMIT; BEGIN");
          half = g_get_monotonic_time ();
        }
      if (sqlite3_step (inserts[i]) != SQLITE_DONE)
        g_error ("%s", sqlite3_errmsg (self->bare));
    }
  execute (self->bare, "COMMIT");
  note (self, at_once ? BARE_AT_ONCE : BARE, start);
  if (!at_once)
    note (self, BARE_RESULT, half);
  for (gsize i = 0; i < G_N_ELEMENTS (rows); i++)
    sqlite3_finalize (inserts[i]);
}

/* All that oqc_inspection_run_unit() asks of the database. */
static gboolean
time_save (Subject *self, OqcLot **lot, OqcUnit *unit, GError **error)
{
  OqcRecords *records = self->records;
  gint64 start = g_get_monotonic_time ();

  if (!oqc_store_begin (records->store, error))
    return FALSE;

  g_autofree char *person = oqc_people_identify (records, "Ann", error);
  gboolean ok = person != NULL && oqc_records_refresh_lot (records, lot, FALSE, error)
                && oqc_calibration_look_up (records, unit->instruments, error)
                && oqc_history_check_continued (records, *lot, FALSE, error)
                && oqc_records_begin_unit (records, lot, (*lot)->profile, unit, error);

  if (!oqc_store_end (records->store, ok, error))
    return FALSE;

  gint64 half = g_get_monotonic_time ();

  ok = oqc_records_finish_unit (records, lot, unit, error);
  note (self, SAVE_RESULT, half);
  note (self, SAVE, start);
  return ok;
}

static gboolean
time_lot (Subject *self, Filler *filler, guint round, GError **error)
{
  g_autofree char *name = g_uuid_string_random ();
  gint64 start = g_get_monotonic_time ();
  g_autoptr (OqcLot) lot = filler_open_lot (filler, self->records, name, round * 2 + 1, error);

  note (self, OPEN, start);
  while (lot != NULL && lot->next_sample != 0)
    {
      g_autoptr (OqcUnit) unit = filler_make_unit (filler, lot);

      if (!time_save (self, &lot, unit, error))
        return FALSE;
      time_bare (self, unit, unit->sample % 2 == 0);
    }
  return lot != NULL;
}

static void
count_hit (gpointer count, const OqcSerialHitRow *row)
{
  ++*(guint *) count;
}

static gboolean
time_search (Subject *self, Task task, const char *text, GError **error)
{
  gint64 start = g_get_monotonic_time ();
  guint n_hits = 0;
  gboolean ok = oqc_store_find_serials (self->records->store, text, OQC_MOST_SERIAL_HITS, count_hit,
                                        &n_hits, error);

  note (self, task, start);
  g_assert_true (!ok || (n_hits == 0) == (task == ABSENT_SERIAL || task == UNINDEXED));
  return ok;
}

/* From nothing, and without the pauses that the window leaves between the turns. */
static gboolean
time_indexing (Subject *self, GError **error)
{
  gboolean ok = TRUE;

  execute (self->bare, "DELETE FROM model.serial_marks; DELETE FROM model.serial_batches; DELETE "
                       "FROM model.serial_pieces");
  for (guint i = 0; ok && i < 5; i++)
    ok = time_search (self, UNINDEXED, "L1-999", error);

  gint64 first_start = g_get_monotonic_time ();

  for (gboolean more = ok; more;)
    {
      gint64 start = g_get_monotonic_time ();

      ok = oqc_store_index_serials (self->records->store, &more, error);
      note (self, INDEX_TURN, start);
    }
  note (self, INDEX, first_start);
  return ok;
}

static gboolean
time_reading (Subject *self, guint round, GError **error)
{
  g_autofree char *name = g_strdup_printf ("L%u", LOTS_OF_THE_SMALL - 1 - round * 60);
  g_autofree char *serial = g_strconcat (name, "-007", NULL);
  /* Of another lot, which the other searches have not just read. */
  g_autofree char *part = g_strdup_printf ("L%u-01", LOTS_OF_THE_SMALL - 30 - round * 60);
  g_autofree char *absent = g_strconcat (name, "-999", NULL);

  if (!time_search (self, SERIAL, serial, error)
      || !time_search (self, END_OF_SERIAL, serial + 1, error)
      || !time_search (self, PART_OF_SERIAL, part, error)
      || !time_search (self, ABSENT_SERIAL, absent, error)
      || !time_search (self, START_OF_ALL, "L", error))
    return FALSE;

  gint64 start = g_get_monotonic_time ();
  g_autoptr (GPtrArray) page = oqc_records_list_lots (
      self->records, &(OqcLotSelection){ .most = 100, .after = round % 2 == 0 ? NULL : name },
      error);

  note (self, round % 2 == 0 ? FIRST_PAGE : PAGE, start);
  start = g_get_monotonic_time ();

  g_autoptr (OqcLot) lot = page != NULL ? oqc_records_load_lot (self->records, name, error) : NULL;
  g_autoptr (GBytes) report =
      lot != NULL ? oqc_report_render (lot, OQC_REPORT_FORMAT_TEXT, error) : NULL;

  note (self, REPORT, start);
  return report != NULL;
}

/* The system may have dropped more of one file from its cache than of the other. Another connection
 * brings the pages back, and leaves SQLite's own cache as it is. */
static gboolean
time_cached_reading (Subject *self, guint round, GError **error)
{
  return time_reading (&(Subject){ self->scout }, round, error)
         && time_reading (self, round, error);
}

static int
compare_times (gconstpointer a, gconstpointer b)
{
  return (*(const gint64 *) a > *(const gint64 *) b) - (*(const gint64 *) a < *(const gint64 *) b);
}

static gint64
take_median (GArray *times)
{
  g_autoptr (GArray) owned = times;

  g_array_sort (owned, compare_times);
  return g_array_index (owned, gint64, owned->len / 2);
}

int
main (int argc, char **argv)
{
  g_autoptr (Filler) filler = filler_new ();
  g_autoptr (GError) error = NULL;
  Subject subjects[2] = { 0 };

  g_assert_cmpint (argc, ==, 3);
  for (guint i = 0; i < 2; i++)
    {
      subjects[i].records = oqc_records_open_existing (argv[i + 1], &error);
      g_assert_no_error (error);
      subjects[i].scout = oqc_records_open_existing (argv[i + 1], NULL);
      subjects[i].bare = open_bare (i == 0 ? "bare-small.db" : "bare-large.db", argv[i + 1]);
      for (Task task = 0; task < N_TASKS; task++)
        subjects[i].times[task] = g_array_new (FALSE, FALSE, sizeof (gint64));
      time_indexing (&subjects[i], &error);
      g_assert_no_error (error);
    }
  for (guint turn = 0; turn < ROUNDS * 2; turn++)
    {
      if (time_lot (&subjects[turn % 2], filler, turn / 2, &error))
        time_cached_reading (&subjects[turn % 2], turn / 2, &error);
      g_assert_no_error (error);
    }
  for (Task task = 0; task < N_TASKS; task++)
    printf ("%s %" G_GINT64_FORMAT " %" G_GINT64_FORMAT "\n", task_names[task],
            take_median (subjects[0].times[task]), take_median (subjects[1].times[task]));
  for (guint i = 0; i < 2; i++)
    {
      sqlite3_close (subjects[i].bare);
      oqc_records_free (subjects[i].scout);
      oqc_records_free (subjects[i].records);
    }
  return 0;
}
