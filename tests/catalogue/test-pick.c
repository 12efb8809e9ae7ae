#include "app/sampling/oqc-pick.h"
#include "tests/oqc-test-rig.h"

#include <math.h>

/* Stored lots depend on these. They must never be changed to suit the code. */
static void
test_pinned_lists (void)
{
  const struct
  {
    guint32 seed;
    guint lot_size;
    guint positions[5];
  } cases[] = {
    { 0, 5, { 2, 1, 0, 4, 3 } },
    { 1, 1350, { 321, 550, 116, 495, 239 } },
    { 4294967295, 2000000000, { 1478708122, 999995849, 479338412, 414840116, 281091850 } },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (GArray) drawn = oqc_pick_draw (cases[i].seed, cases[i].lot_size, 5);

      g_assert_cmpmem (drawn->data, drawn->len * sizeof (guint), cases[i].positions,
                       sizeof cases[i].positions);
    }
}

static void
test_a_longer_list_extends_a_shorter (void)
{
  for (guint size = 0; size <= 40; size++)
    {
      g_autoptr (GArray) all = oqc_pick_draw (size, size, size + 3);
      guint64 seen = 0;

      g_assert_cmpuint (all->len, ==, size);
      for (guint count = 1; count <= size; count++)
        {
          g_autoptr (GArray) some = oqc_pick_draw (size, size, count);

          g_assert_cmpmem (some->data, some->len * sizeof (guint), all->data,
                           count * sizeof (guint));
          seen |= G_GUINT64_CONSTANT (1) << g_array_index (all, guint, count - 1);
        }
      g_assert_cmpuint (seen, ==, (G_GUINT64_CONSTANT (1) << size) - 1);
    }
}

static double
get_chi_squared (const guint *counts, guint n_cells, double expected)
{
  double sum = 0;

  for (guint i = 0; i < n_cells; i++)
    sum += pow (counts[i] - expected, 2) / expected;
  return sum;
}

/* The bounds are the 99.9 % points of chi-squared, for 23 and 19 degrees of freedom. */
static void
test_uniformity (void)
{
  g_autoptr (GArray) many = oqc_pick_draw (7, 2000000000, 20000);
  guint orders[24] = { 0 }, parts[20] = { 0 };

  for (guint32 seed = 0; seed < 12000; seed++)
    {
      g_autoptr (GArray) drawn = oqc_pick_draw (seed, 4, 3);
      const guint *at = &g_array_index (drawn, guint, 0);

      orders[at[0] * 6 + (at[1] - (at[1] > at[0])) * 2 + at[2] - (at[2] > at[0])
             - (at[2] > at[1])]++;
    }
  g_assert_cmpfloat (get_chi_squared (orders, 24, 500), <, 49.73);

  for (guint i = 0; i < many->len; i++)
    parts[g_array_index (many, guint, i) / 100000000]++;
  g_assert_cmpfloat (get_chi_squared (parts, 20, 1000), <, 43.82);
}

static void
test_places (void)
{
  const struct
  {
    OqcPacking packing;
    guint position;
    const char *text;
  } cases[] = {
    { { 40, 15, 0 }, 0, "box 1, tray 1, pocket 1" },
    { { 40, 15, 0 }, 39, "box 1, tray 1, pocket 40" },
    { { 40, 15, 0 }, 40, "box 1, tray 2, pocket 1" },
    { { 40, 15, 0 }, 599, "box 1, tray 15, pocket 40" },
    { { 40, 15, 0 }, 600, "box 2, tray 1, pocket 1" },
    { { 40, 15, 8 }, 47, "box 1, tray 2, pocket 8 (row 1, column 8)" },
    { { 40, 15, 8 }, 48, "box 1, tray 2, pocket 9 (row 2, column 1)" },
    { { 30, 20, 0 }, 1999999999, "box 3333334, tray 7, pocket 20" },
    { { 40, 0, 0 }, 600, "tray 16, pocket 1" },
    { { 0, 15, 0 }, 600, "unit 601" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      OqcPlace place = oqc_pick_locate (&cases[i].packing, cases[i].position);
      g_autofree char *text = oqc_place_describe (&place);

      g_assert_cmpstr (text, ==, cases[i].text);
    }
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/pick/pinned", test_pinned_lists);
  g_test_add_func ("/pick/extends", test_a_longer_list_extends_a_shorter);
  g_test_add_func ("/pick/uniform", test_uniformity);
  g_test_add_func ("/pick/places", test_places);
  return g_test_run ();
}
