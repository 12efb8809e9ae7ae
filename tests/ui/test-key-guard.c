/* The guards that depend on when a key came, which the window's test cannot time reliably. */
#include "ui/inspect/oqc-key-guard.h"

static void
test_tail_of_a_stray_scan_is_dropped (void)
{
  OqcKeyGuard guard = { 0 };

  g_assert_true (oqc_key_guard_is_stray (&guard, OQC_KEY_TEXT, 1000, TRUE));
  /* The unit ends here, half way through the scan. */
  for (guint32 time_ms = 1100; time_ms < 2000; time_ms += 100)
    g_assert_true (oqc_key_guard_is_stray (&guard, OQC_KEY_TEXT, time_ms, FALSE));
  g_assert_true (oqc_key_guard_is_stray (&guard, OQC_KEY_ENTER, 2000, FALSE));

  g_assert_false (oqc_key_guard_is_stray (&guard, OQC_KEY_TEXT, 2010, FALSE));
}

static void
test_scan_after_a_pause_is_taken (void)
{
  OqcKeyGuard guard = { 0 };

  g_assert_true (oqc_key_guard_is_stray (&guard, OQC_KEY_TEXT, 1000, TRUE));
  g_assert_false (oqc_key_guard_is_stray (&guard, OQC_KEY_TEXT, 2000, FALSE));
  g_assert_false (oqc_key_guard_is_stray (&guard, OQC_KEY_ENTER, 2010, FALSE));
}

static void
test_stop_cuts_through_a_scan (void)
{
  OqcKeyGuard guard = { 0 };

  g_assert_true (oqc_key_guard_is_stray (&guard, OQC_KEY_TEXT, 1000, TRUE));
  g_assert_false (oqc_key_guard_is_stray (&guard, OQC_KEY_STOP, 1001, TRUE));
  g_assert_cmpint (oqc_key_from_keyval (GDK_KEY_Escape, GDK_CONTROL_MASK), ==, OQC_KEY_STOP);
}

static void
test_key_stays_held_while_another_is_pressed (void)
{
  OqcKeyGuard guard = { 0 };

  g_assert_false (oqc_key_guard_press (&guard, 114));
  g_assert_false (oqc_key_guard_press (&guard, 38));
  oqc_key_guard_release (&guard, 38);
  g_assert_true (oqc_key_guard_press (&guard, 114));
  oqc_key_guard_release (&guard, 114);
  g_assert_false (oqc_key_guard_press (&guard, 114));
}

static void
test_pedals_judge_and_the_keypad_does_not (void)
{
  g_assert_cmpint (oqc_key_from_keyval (GDK_KEY_Page_Down, 0), ==, OQC_KEY_PASS);
  g_assert_cmpint (oqc_key_from_keyval (GDK_KEY_Page_Up, 0), ==, OQC_KEY_FAIL);
  for (guint keyval = GDK_KEY_KP_Home; keyval <= GDK_KEY_KP_Delete; keyval++)
    g_assert_cmpint (oqc_key_from_keyval (keyval, 0), ==, OQC_KEY_OTHER);
}

static void
test_chosen_pedals_come_first (void)
{
  /* Left, End and Home. */
  const OqcCycleSettings settings = { .pedal_keys = { 1, 6, 5 } };

  g_assert_cmpint (oqc_key_from_pedal_or_keyval (&settings, GDK_KEY_Left, 0), ==, OQC_KEY_PASS);
  g_assert_cmpint (oqc_key_from_pedal_or_keyval (&settings, GDK_KEY_End, 0), ==, OQC_KEY_FAIL);
  g_assert_cmpint (oqc_key_from_pedal_or_keyval (&settings, GDK_KEY_Home, 0), ==, OQC_KEY_BACK);
  g_assert_cmpint (oqc_key_from_pedal_or_keyval (&settings, GDK_KEY_Left, GDK_CONTROL_MASK), ==,
                   OQC_KEY_OTHER);
  g_assert_cmpint (oqc_key_from_pedal_or_keyval (&settings, GDK_KEY_Right, 0), ==, OQC_KEY_OTHER);
  for (guint i = 0; oqc_pedal_key_names[i] != NULL; i++)
    g_assert_cmpuint (gdk_keyval_from_name (oqc_pedal_key_names[i]), !=, GDK_KEY_VoidSymbol);
}

static void
test_shift_reaches_the_thirteenth_defect (void)
{
  g_autofree char *name = oqc_key_name_defect (12);

  g_assert_cmpstr (name, ==, "⇧F1");
  g_assert_cmpint (oqc_key_from_keyval (GDK_KEY_F1, GDK_SHIFT_MASK), ==, OQC_KEY_FIRST_DEFECT + 12);
}

static void
test_bounce_is_ignored (void)
{
  OqcKeyGuard guard = { 0 };

  g_assert_false (oqc_key_guard_is_bounce (&guard, OQC_KEY_FIRST_DEFECT, 1000));
  g_assert_true (oqc_key_guard_is_bounce (&guard, OQC_KEY_FIRST_DEFECT, 1080));
  g_assert_false (oqc_key_guard_is_bounce (&guard, OQC_KEY_FAIL, 1090));
  g_assert_true (oqc_key_guard_is_bounce (&guard, OQC_KEY_FAIL, 1120));
  g_assert_false (oqc_key_guard_is_bounce (&guard, OQC_KEY_FAIL, 1250));
}

/* Returns: what the Enter after them is taken for. */
static OqcBurst
type_keys (OqcKeyGuard *guard, guint32 start_ms, guint length, guint32 gap_ms)
{
  g_assert_cmpint (oqc_key_guard_follow_burst (guard, OQC_KEY_TEXT, start_ms), ==,
                   OQC_BURST_BEGINS);
  for (guint i = 1; i < length; i++)
    oqc_key_guard_follow_burst (guard, OQC_KEY_TEXT, start_ms + i * gap_ms);
  return oqc_key_guard_follow_burst (guard, OQC_KEY_ENTER, start_ms + length * gap_ms);
}

static void
test_scan_is_told_from_typing (void)
{
  OqcKeyGuard guard = { 0 };

  g_assert_cmpint (type_keys (&guard, 1000, 5, 10), ==, OQC_BURST_WAS_SCAN);
  g_assert_cmpint (oqc_key_guard_follow_burst (&guard, OQC_KEY_ENTER, 1060), ==,
                   OQC_BURST_WAS_SCAN);
  g_assert_cmpint (type_keys (&guard, 2000, 5, 90), ==, OQC_BURST_NO_NEWS);
  g_assert_cmpint (type_keys (&guard, 3000, 2, 30), ==, OQC_BURST_NO_NEWS);
  g_assert_cmpint (type_keys (&guard, 4000, 3, 40), ==, OQC_BURST_WAS_SCAN);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/keys/stray-tail", test_tail_of_a_stray_scan_is_dropped);
  g_test_add_func ("/keys/pause", test_scan_after_a_pause_is_taken);
  g_test_add_func ("/keys/stop", test_stop_cuts_through_a_scan);
  g_test_add_func ("/keys/held", test_key_stays_held_while_another_is_pressed);
  g_test_add_func ("/keys/pedals", test_pedals_judge_and_the_keypad_does_not);
  g_test_add_func ("/keys/chosen", test_chosen_pedals_come_first);
  g_test_add_func ("/keys/shift", test_shift_reaches_the_thirteenth_defect);
  g_test_add_func ("/keys/bounce", test_bounce_is_ignored);
  g_test_add_func ("/keys/burst", test_scan_is_told_from_typing);
  return g_test_run ();
}
