/* The search for serial numbers, against a plain look at each of them. */
#include "db/oqc-store-private.h"
#include "db/oqc-store-search.h"
#include "tests/oqc-test-rig.h"

#include <string.h>

/* Their tries fill several batches of the index. */
#define N_LOTS 560
#define N_SEARCHES 250
#define ALL 100000
#define FIRST_DAY_S 1800000000
#define MOST_STEPS 6000

typedef struct
{
  char *serial, *lower;
  char *at;
  gboolean tried;
} Known;

typedef struct
{
  GRand *dice;
  OqcStore *store;
  GArray *known; /* oldest first */
  guint clock;
} Plant;

static const OqcProfileRow profile = { "PART", "text", "i2c", "external" };

static void
known_clear (gpointer data)
{
  Known *known = data;

  g_free (known->serial);
  g_free (known->lower);
  g_free (known->at);
}

static guint
roll (Plant *plant, guint sides)
{
  return g_rand_int_range (plant->dice, 0, (gint32) sides);
}

/* Counted ones, ones that vary only in front, and ones of awkward characters. */
static char *
make_serial (Plant *plant, guint lot, guint position)
{
  static const char *const letters[] = { "a", "B", "0", "%", "_", "\\", "\"", "É", "é", "屏" };

  if (lot % 3 == 0)
    return g_strdup_printf ("Sn%u-%04u", lot, position);
  if (lot % 3 == 1)
    return g_strdup_printf ("%u/%u/OLED-Line-7/2026-W52", position, lot);

  GString *serial = g_string_new (NULL);

  g_string_append_c (serial, 'c' + position);
  for (guint n = roll (plant, 12); n > 0; n--)
    g_string_append (serial, letters[roll (plant, G_N_ELEMENTS (letters))]);
  return g_string_free (serial, FALSE);
}

static char *
format_time (gint64 seconds)
{
  g_autoptr (GDateTime) time = g_date_time_new_from_unix_utc (seconds);

  return g_date_time_format (time, "%FT%T.000Z");
}

static void
note (Plant *plant, const char *serial, const char *at, gboolean tried)
{
  Known known = { g_strdup (serial), g_ascii_strdown (serial, -1), g_strdup (at), tried };

  g_array_append_val (plant->known, known);
}

static void
add_try (Plant *plant, const char *lot_id, guint sample, const char *serial)
{
  g_autofree char *id = oqc_store_new_id ();
  g_autofree char *at = format_time (FIRST_DAY_S + ++plant->clock);
  OqcAttemptRow row = { id, lot_id, sample, 0, serial, "Ann", "bench", at, .profile = profile };
  guint try_number = 0;

  g_assert_true (oqc_store_begin_attempt (plant->store, &row, &try_number, NULL));
  g_assert_true (
      oqc_store_finish_attempt (plant->store, &(OqcResultRows){ id, { "pass", "", at } }, NULL));
  if (serial != NULL)
    note (plant, serial, at, TRUE);
}

/* Some arrive long after they were opened, as those of another station do. */
static void
add_list (Plant *plant, guint number, guint size)
{
  gint64 opened_s = FIRST_DAY_S + ++plant->clock - (number % 7 == 3 ? 100000 : 0);
  g_autofree char *id = g_strdup_printf ("%" G_GINT64_FORMAT, opened_s);
  g_autofree char *at = format_time (opened_s);
  g_auto (GStrv) serials = g_new0 (char *, size + 1);

  for (guint i = 0; i < size; i++)
    serials[i] = make_serial (plant, number, i);
  for (guint i = 2; i < size; i++)
    note (plant, serials[i], at, FALSE);
  g_assert_true (
      oqc_store_add_lot (plant->store,
                         &(OqcLotRow){ id, id, "Ann", at, "", "105e", .profile = profile,
                                       .size = size, .serials = (const char *const *) serials },
                         NULL));
  add_try (plant, id, 1, serials[0]);
  add_try (plant, id, 2, serials[1]);
  add_try (plant, NULL, 0, number % 2 == 0 ? serials[0] : NULL);
}

/* The newest first, and then by serial number. */
static int
compare_lines (gconstpointer a, gconstpointer b)
{
  const char *one = *(char *const *) a, *other = *(char *const *) b;
  int order = strncmp (other, one, strcspn (one, " "));

  return order != 0 ? order : g_ascii_strcasecmp (one, other);
}

static char *
describe (const char *at, const char *serial, gboolean tried)
{
  return g_strdup_printf ("%s %d %s", at, tried, serial);
}

static void
add_hit (gpointer lines, const OqcSerialHitRow *row)
{
  g_ptr_array_add (lines, describe (row->at, row->serial, row->try_id != NULL));
}

/* Returns: how many there are. */
static guint
assert_finds (Plant *plant, const char *text, guint most)
{
  g_autofree char *lower = g_ascii_strdown (text, -1);
  g_autoptr (GPtrArray) expected = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GPtrArray) found = g_ptr_array_new_with_free_func (g_free);
  const Known *first = (Known *) plant->known->data, *end = first + plant->known->len;
  gboolean is_whole = FALSE;

  for (const Known *known = first; known < end; known++)
    is_whole |= g_str_equal (known->lower, lower);
  most = is_whole ? ALL : most;
  for (const Known *known = first; known < end; known++)
    if (is_whole ? g_str_has_prefix (known->lower, lower) : strstr (known->lower, lower) != NULL)
      g_ptr_array_add (expected, describe (known->at, known->serial, known->tried));
  g_assert_true (oqc_store_find_serials (plant->store, text, most, add_hit, found, NULL));
  g_ptr_array_sort (expected, compare_lines);
  g_ptr_array_sort (found, compare_lines);
  g_assert_cmpuint (found->len, ==, MIN (expected->len, most));
  for (guint i = 0; i < found->len; i++)
    g_assert_cmpstr (found->pdata[i], ==, expected->pdata[i]);
  return found->len;
}

static void
assert_finds_anything (Plant *plant, guint n_searches)
{
  guint n_absent = 0;

  for (guint i = 0; i < n_searches; i++)
    {
      const char *serial =
          g_array_index (plant->known, Known, roll (plant, plant->known->len)).serial;
      guint length = g_utf8_strlen (serial, -1);
      guint start = roll (plant, i % 2 == 0 ? length : MIN (length, 2));
      g_autofree char *part =
          g_utf8_substring (serial, start, start + 1 + roll (plant, length - start));
      g_autofree char *upper = g_ascii_strup (part, -1);
      g_autofree char *longer = g_strconcat ("9", part, NULL);

      g_assert_cmpuint (assert_finds (plant, upper, i % 5 == 0 ? ALL : 20), >, 0);
      n_absent += assert_finds (plant, longer, 20) == 0;
    }
  g_assert_cmpuint (n_absent, >=, n_searches / 4);
  /* Every one, so that none is lost at the edge of a batch. */
  assert_finds (plant, "n", ALL);
}

static int
count_step (void *n_steps)
{
  ++*(guint *) n_steps;
  return 0;
}

/* SQLite takes several steps for each row that it looks at. */
static void
assert_reads_few (Plant *plant, const char *text)
{
  guint n_steps = 0;

  sqlite3_progress_handler (plant->store->db, 1, count_step, &n_steps);
  assert_finds (plant, text, 3);
  sqlite3_progress_handler (plant->store->db, 0, NULL, NULL);
  g_test_message ("%s: %u steps", text, n_steps);
  g_assert_cmpuint (n_steps, <, MOST_STEPS);
}

static void
assert_index_is_used (Plant *plant)
{
  assert_reads_few (plant, "nowhere");
  assert_reads_few (plant, "n33-0002");
  assert_reads_few (plant, "2/33/OLED-Line-7/2026");
  assert_reads_few (plant, "OLED-Line-7/2026-W53");
  assert_reads_few (plant, "n");
}

/* Returns: TRUE if there is more to do. */
static gboolean
index_some (Plant *plant)
{
  gboolean more = FALSE;

  g_assert_true (oqc_store_index_serials (plant->store, &more, NULL));
  return more;
}

static void
add_lots (Plant *plant, guint first, guint end)
{
  g_assert_true (oqc_store_begin (plant->store, NULL));
  for (guint number = first; number < end; number++)
    add_list (plant, number, number % 90 == 0 ? 255 + number / 90 : 3 + roll (plant, 3));
  g_assert_true (oqc_store_end (plant->store, TRUE, NULL));
}

static void
plant_set_up (Plant *plant, gconstpointer data)
{
  *plant = (Plant){ g_rand_new_with_seed (5), oqc_store_open (test_make_path ("t.db"), NULL),
                    g_array_new (FALSE, FALSE, sizeof (Known)) };
  g_array_set_clear_func (plant->known, known_clear);
  test_make_path ("t.db-claims");
}

static void
plant_tear_down (Plant *plant, gconstpointer data)
{
  g_rand_free (plant->dice);
  oqc_store_free (plant->store);
  g_array_unref (plant->known);
}

static void
test_any_part_is_found_however_far_the_index_is (Plant *plant, gconstpointer data)
{
  guint n_turns = 0;

  g_assert_false (index_some (plant));
  g_assert_cmpuint (assert_finds (plant, "a", ALL), ==, 0);
  add_list (plant, N_LOTS * 3, 3);
  g_assert_false (index_some (plant));
  g_assert_cmpuint (assert_finds (plant, "-0002", ALL), ==, 1);

  add_lots (plant, 0, N_LOTS);
  assert_finds_anything (plant, N_SEARCHES / 10);
  for (; index_some (plant); n_turns++)
    assert_finds_anything (plant, 4);
  g_assert_cmpuint (n_turns, >, 10);
  assert_finds_anything (plant, N_SEARCHES);
  assert_index_is_used (plant);

  add_lots (plant, N_LOTS, N_LOTS + 90);
  assert_finds_anything (plant, N_SEARCHES / 10);
}

/* Its turns end within the list, which is then both in the index and after its mark. */
static void
test_a_long_list_is_found_from_its_start (Plant *plant, gconstpointer data)
{
  add_list (plant, 0, 3000);
  do
    {
      assert_finds (plant, "n0-", ALL);
      g_assert_cmpuint (assert_finds (plant, "n0-", 20), ==, 20);
    }
  while (index_some (plant));

  /* The unit in hand takes no hit's place. */
  add_lots (plant, 6, 7);
  g_assert_true (
      oqc_store_begin_attempt (plant->store,
                               &(OqcAttemptRow){ "in hand", NULL, 0, 0, "Sn6-0009", "Ann", "bench",
                                                 "2030", .profile = profile },
                               &(guint){ 0 }, NULL));
  assert_finds (plant, "n6-", 1);

  /* An older one that comes late hides none of it. */
  add_list (plant, 3, 40);
  assert_finds (plant, "n", 20);
}

static gint64
count_batches (Plant *plant)
{
  gint64 count = 0;

  g_assert_true (
      oqc_sql_read_number (plant->store, &count, NULL, "SELECT count(*) FROM serial_batches", ""));
  return count;
}

static void
test_the_index_gives_way_to_other_programs (Plant *plant, gconstpointer data)
{
  Plant other = { .store = oqc_store_open (plant->store->path, NULL) };
  gint64 timeout_ms = 0;

  add_lots (plant, 0, 3);
  g_assert_true (oqc_store_begin (other.store, NULL));
  g_assert_true (index_some (plant));
  g_assert_true (oqc_store_end (other.store, TRUE, NULL));
  g_assert_false (index_some (&other));
  g_assert_cmpint (count_batches (plant), ==, 0);
  g_assert_false (index_some (plant));
  g_assert_cmpint (count_batches (plant), ==, 3);

  add_lots (plant, 3, 4);
  g_assert_false (index_some (&other));
  g_assert_cmpint (count_batches (plant), ==, 4);
  oqc_store_free (other.store);
  g_assert_true (oqc_sql_read_number (plant->store, &timeout_ms, NULL, "PRAGMA busy_timeout", ""));
  g_assert_cmpint (timeout_ms, ==, OQC_BUSY_TIMEOUT_MS);
}

static void
test_lists_that_were_all_tried_are_not_read (Plant *plant, gconstpointer data)
{
  g_assert_true (oqc_store_begin (plant->store, NULL));
  for (guint number = 0; number < 300; number++)
    add_list (plant, number * 21, 2);
  g_assert_true (oqc_store_end (plant->store, TRUE, NULL));
  while (index_some (plant))
    ;
  assert_reads_few (plant, "n");
}

static void
test_a_damaged_index_is_done_without (Plant *plant, gconstpointer data)
{
  g_autofree char *path = g_strdup (plant->store->path);
  g_autofree char *bytes = NULL;
  gint64 offset = 0;
  gsize length = 0;
  gboolean more = TRUE;

  add_lots (plant, 0, 9);
  g_assert_false (index_some (plant));
  g_assert_true (
      oqc_sql_read_number (plant->store, &offset, NULL,
                           "SELECT (rootpage - 1) * page_size FROM sqlite_schema, pragma_page_size"
                           " WHERE name = 'serial_pieces'",
                           ""));
  oqc_store_free (plant->store);
  g_assert_true (g_file_get_contents (path, &bytes, &length, NULL));
  bytes[offset] = 0;
  g_assert_true (g_file_set_contents (path, bytes, (gssize) length, NULL));

  plant->store = oqc_store_open (path, NULL);
  add_lots (plant, 9, 10);
  g_assert_false (oqc_store_index_serials (plant->store, &more, NULL));
  g_assert_false (more);
  assert_finds_anything (plant, N_SEARCHES / 10);

  /* And one that is not there. */
  g_assert_true (oqc_sql_run (plant->store, NULL, "DROP TABLE serial_marks", ""));
  assert_finds_anything (plant, N_SEARCHES / 10);
}

/* A later version has to find what this one has indexed. */
static void
test_the_stored_format (Plant *plant, gconstpointer data)
{
  g_autofree char *stored = NULL;

  add_list (plant, 0, 2);
  g_assert_false (index_some (plant));
  g_assert_true (oqc_sql_read_text (
      plant->store, &stored, NULL,
      "SELECT group_concat(printf('%x:%x', batch, piece), ' ') FROM serial_pieces"
      " WHERE piece >> 56 = unicode('s')",
      ""));
  g_assert_cmpstr (stored, ==,
                   "6b49d2010000:7300000000000000 6b49d2010000:736e000000000000 "
                   "6b49d2010000:736e300000000000 6b49d2010000:736e302d30303030 "
                   "6b49d2010000:736e302d30303031");
}

#define ADD(path, func) g_test_add (path, Plant, NULL, plant_set_up, func, plant_tear_down)

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  ADD ("/search/any-part", test_any_part_is_found_however_far_the_index_is);
  ADD ("/search/long-list", test_a_long_list_is_found_from_its_start);
  ADD ("/search/other-programs", test_the_index_gives_way_to_other_programs);
  ADD ("/search/all-tried", test_lists_that_were_all_tried_are_not_read);
  ADD ("/search/damaged", test_a_damaged_index_is_done_without);
  ADD ("/search/format", test_the_stored_format);
  return g_test_run ();
}
