#include "ui/inspect/oqc-key-guard.h"

#define N_FUNCTION_KEYS 12
#define COMMAND_MASK (GDK_CONTROL_MASK | GDK_ALT_MASK | GDK_SUPER_MASK)
/* Longer than the slowest scanner leaves between two characters. */
#define SCAN_GAP_MS 300
/* Fingers can roll over two keys as fast as this, but not over so many and Enter. */
#define BURST_GAP_MS 50
#define SHORTEST_SCAN 3
#define BOUNCE_MS 150

OqcKey
oqc_key_from_keyval (guint keyval, GdkModifierType modifiers)
{
  if (keyval == GDK_KEY_Escape)
    return OQC_KEY_STOP;
  if ((modifiers & COMMAND_MASK) != 0)
    return OQC_KEY_OTHER;
  if (keyval >= GDK_KEY_F1 && keyval <= GDK_KEY_F12)
    return OQC_KEY_FIRST_DEFECT + (keyval - GDK_KEY_F1)
           + ((modifiers & GDK_SHIFT_MASK) != 0 ? N_FUNCTION_KEYS : 0);

  /* Not the keypad's arrows: with Num Lock off they are what a scanner's digits can become. */
  switch (keyval)
    {
    case GDK_KEY_Right:
    case GDK_KEY_Page_Down:
      return OQC_KEY_PASS;
    case GDK_KEY_Left:
    case GDK_KEY_Page_Up:
      return OQC_KEY_FAIL;
    case GDK_KEY_BackSpace:
      return OQC_KEY_BACK;
    case GDK_KEY_Up:
      return OQC_KEY_UP;
    case GDK_KEY_Down:
      return OQC_KEY_DOWN;
    case GDK_KEY_Tab:
    case GDK_KEY_ISO_Left_Tab:
      return OQC_KEY_TAB;
    case GDK_KEY_Return:
    case GDK_KEY_KP_Enter:
    case GDK_KEY_ISO_Enter:
      return OQC_KEY_ENTER;
    default:
      return g_unichar_isprint (gdk_keyval_to_unicode (keyval)) ? OQC_KEY_TEXT : OQC_KEY_OTHER;
    }
}

OqcKey
oqc_key_from_pedal_or_keyval (const OqcCycleSettings *settings, guint keyval,
                              GdkModifierType modifiers)
{
  static const OqcKey keys[OQC_N_PEDALS] = {
    [OQC_PEDAL_PASS] = OQC_KEY_PASS,
    [OQC_PEDAL_FAIL] = OQC_KEY_FAIL,
    [OQC_PEDAL_BACK] = OQC_KEY_BACK,
  };

  for (guint i = 0; i < OQC_N_PEDALS && (modifiers & COMMAND_MASK) == 0; i++)
    if (keyval == gdk_keyval_from_name (oqc_pedal_key_names[settings->pedal_keys[i]]))
      return keys[i];

  OqcKey key = oqc_key_from_keyval (keyval, modifiers);

  /* Once another key has been chosen for a pedal, its usual ones may be on some other pedal. */
  for (guint i = 0; i < OQC_N_PEDALS; i++)
    if (key == keys[i]
        && key
               != oqc_key_from_keyval (
                   gdk_keyval_from_name (oqc_pedal_key_names[settings->pedal_keys[i]]), 0))
      return OQC_KEY_OTHER;
  return key;
}

char *
oqc_key_name_defect (guint index)
{
  if (index >= 2 * N_FUNCTION_KEYS)
    return NULL;
  return g_strdup_printf ("%sF%u", index < N_FUNCTION_KEYS ? "" : "⇧", index % N_FUNCTION_KEYS + 1);
}

gboolean
oqc_key_guard_press (OqcKeyGuard *self, guint keycode)
{
  gboolean *is_down = &self->is_down[keycode % G_N_ELEMENTS (self->is_down)];
  gboolean was_down = *is_down;

  *is_down = TRUE;
  return was_down;
}

void
oqc_key_guard_release (OqcKeyGuard *self, guint keycode)
{
  self->is_down[keycode % G_N_ELEMENTS (self->is_down)] = FALSE;
}

gboolean
oqc_key_guard_is_stray (OqcKeyGuard *self, OqcKey key, guint32 time_ms, gboolean running)
{
  gboolean is_stray;

  if (key != OQC_KEY_TEXT && key != OQC_KEY_TAB && key != OQC_KEY_ENTER)
    return FALSE;
  is_stray = running || (self->in_stray_scan && time_ms - self->stray_time_ms < SCAN_GAP_MS);
  self->in_stray_scan = is_stray && key != OQC_KEY_ENTER;
  self->stray_time_ms = time_ms;
  return is_stray;
}

gboolean
oqc_key_guard_is_bounce (OqcKeyGuard *self, OqcKey key, guint32 time_ms)
{
  if (key == self->last_key && time_ms - self->last_time_ms < BOUNCE_MS)
    return TRUE;
  self->last_key = key;
  self->last_time_ms = time_ms;
  return FALSE;
}

OqcBurst
oqc_key_guard_follow_burst (OqcKeyGuard *self, OqcKey key, guint32 time_ms)
{
  if (time_ms - self->burst_time_ms > BURST_GAP_MS)
    self->burst_length = 0;
  self->burst_time_ms = time_ms;
  if (key == OQC_KEY_TEXT)
    return self->burst_length++ == 0 ? OQC_BURST_BEGINS : OQC_BURST_NO_NEWS;
  /* The burst goes on, since a scanner may send more after a Tab, or a second Enter. */
  if ((key == OQC_KEY_ENTER || key == OQC_KEY_TAB) && self->burst_length >= SHORTEST_SCAN)
    return OQC_BURST_WAS_SCAN;
  self->burst_length = 0;
  return OQC_BURST_NO_NEWS;
}
