/* The search for serial numbers, against a plain look at each of them. */
#include "db/oqc-store-private.h"
#include "db/oqc-store-search.h"
#include "tests/oqc-test-rig.h"

#include <string.h>

/* Their tries fill several batches of the index. */
#define N_LOTS 560
#define N_SEARCHES 250
#define ALL 100000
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
    return g_strdup_printf ("Sn%u-%03u", lot, position);
  if (lot % 3 == 1)
    return g_strdup_printf ("%u/%u/OLED-Line-7/2026-W52", position, lot);

  GString *serial = g_string_new (NULL);

  for (guint n = roll (plant, 12); n > 0; n--)
    g_string_append (serial, letters[roll (plant, G_N_ELEMENTS (letters))]);
  g_string_append_printf (serial, "%c", 'c' + position);
  return g_string_free (serial, FALSE);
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
  g_autofree char *at = g_strdup_printf ("%08u", ++plant->clock);
  OqcAttemptRow row = { id, lot_id, sample, 0, serial, "Ann", "bench", at, .profile = profile };
  guint try_number = 0;

  g_assert_true (oqc_store_begin_attempt (plant->store, &row, &try_number, NULL));
  g_assert_true (
      oqc_store_finish_attempt (plant->store, &(OqcResultRows){ id, { "pass", "", at } }, NULL));
  if (serial != NULL)
    note (plant, serial, at, TRUE);
}

static void
add_lot (Plant *plant, guint number)
{
  guint size = number % 90 == 0 ? 255 + number / 90 : 3 + roll (plant, 3);
  g_autofree char *id = oqc_store_new_id ();
  g_autofree char *at = g_strdup_printf ("%08u", ++plant->clock);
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

static int
compare_backwards (gconstpointer a, gconstpointer b)
{
  return strcmp (*(char *const *) b, *(char *const *) a);
}

/* Where only some are wanted, any of one list will do. */
static char *
describe (const char *at, const char *serial, gboolean tried, guint most)
{
  return g_strdup_printf ("%s %d %s", at, tried, most == ALL ? serial : "");
}

typedef struct
{
  GPtrArray *lines;
  guint most;
} Hits;

static void
add_hit (gpointer data, const OqcSerialHitRow *row)
{
  Hits *hits = data;

  g_ptr_array_add (hits->lines, describe (row->at, row->serial, row->try_id != NULL, hits->most));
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
      g_ptr_array_add (expected, describe (known->at, known->serial, known->tried, most));
  g_assert_true (
      oqc_store_find_serials (plant->store, text, most, add_hit, &(Hits){ found, most }, NULL));
  g_ptr_array_sort (expected, compare_backwards);
  g_ptr_array_sort (found, compare_backwards);
  g_assert_cmpuint (found->len, ==, MIN (expected->len, most));
  for (guint i = 0; i < found->len; i++)
    g_assert_cmpstr (found->pdata[i], ==, expected->pdata[i]);
  return found->len;
}

static void
assert_finds_anything (Plant *plant)
{
  guint n_absent = 0;

  for (guint i = 0; i < N_SEARCHES; i++)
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
  g_assert_cmpuint (n_absent, >, N_SEARCHES / 4);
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
  assert_reads_few (plant, "n33-002");
  assert_reads_few (plant, "2/33/OLED-Line-7/2026");
  assert_reads_few (plant, "OLED-Line-7/2026-W53");
  assert_reads_few (plant, "n");
}

static void
remove_backup (const char *path)
{
  g_autofree char *folder = g_path_get_dirname (path);
  g_autoptr (GDir) files = g_dir_open (folder, 0, NULL);

  for (const char *name = g_dir_read_name (files); name != NULL; name = g_dir_read_name (files))
    if (g_str_has_suffix (name, ".bak"))
      test_make_path (name);
}

static void
test_any_part_is_found (void)
{
  const char *path = test_make_path ("t.db");
  g_autoptr (GRand) dice = g_rand_new_with_seed (5);
  g_autoptr (GArray) known = g_array_new (FALSE, FALSE, sizeof (Known));

  g_array_set_clear_func (known, known_clear);

  Plant plant = { dice, oqc_store_open (path, NULL), known };

  g_assert_cmpuint (assert_finds (&plant, "a", ALL), ==, 0);
  g_assert_true (oqc_store_begin (plant.store, NULL));
  for (guint number = 0; number < N_LOTS; number++)
    add_lot (&plant, number);
  g_assert_true (oqc_store_end (plant.store, TRUE, NULL));
  assert_finds_anything (&plant);
  assert_index_is_used (&plant);

  /* As it would have been stored before there was an index. */
  g_assert_cmpint (sqlite3_exec (plant.store->db,
                                 "DROP TABLE serial_pieces; DROP TABLE serial_batches;"
                                 " PRAGMA user_version = 4",
                                 NULL, NULL, NULL),
                   ==, SQLITE_OK);
  oqc_store_free (plant.store);
  plant.store = oqc_store_open (path, NULL);
  assert_finds_anything (&plant);
  assert_index_is_used (&plant);
  oqc_store_free (plant.store);
  remove_backup (path);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/search/any-part-is-found", test_any_part_is_found);
  return g_test_run ();
}
