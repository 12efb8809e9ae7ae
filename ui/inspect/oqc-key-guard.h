/* What each key means, and which presses nobody meant.
 *
 * A barcode scanner is a keyboard that types text, Tab and Enter whenever it is triggered, so only
 * keys that it does not have may judge a unit. */
#pragma once

#include "app/model/oqc-cycle-settings.h"

#include <gdk/gdk.h>

typedef enum
{
  OQC_KEY_OTHER, /* also any with Ctrl or Alt, except Escape */
  OQC_KEY_TEXT,
  OQC_KEY_TAB,
  OQC_KEY_ENTER,
  OQC_KEY_STOP,
  OQC_KEY_PASS,
  OQC_KEY_FAIL,
  OQC_KEY_BACK,
  OQC_KEY_UP,
  OQC_KEY_DOWN,
  OQC_KEY_FIRST_DEFECT, /* the following numbers are the following defects */
} OqcKey;

OqcKey oqc_key_from_keyval (guint keyval, GdkModifierType modifiers);
/* The same, but the pedals of @settings come first. */
OqcKey oqc_key_from_pedal_or_keyval (const OqcCycleSettings *settings, guint keyval,
                                     GdkModifierType modifiers);
/* Returns: (transfer full) (nullable): the key of the @index-th defect, such as "F1". */
char *oqc_key_name_defect (guint index);

/* All zero to begin with. */
typedef struct
{
  gboolean is_down[1024]; /* by hardware keycode */
  gboolean in_stray_scan;
  guint32 stray_time_ms;
  guint burst_length; /* in characters */
  guint32 burst_time_ms;
  OqcKey last_key;
  guint32 last_time_ms;
} OqcKeyGuard;

/* Returns: TRUE if the key was down already. */
gboolean oqc_key_guard_press (OqcKeyGuard *self, guint keycode);
void oqc_key_guard_release (OqcKeyGuard *self, guint keycode);

/* Returns: TRUE for typing while a unit is @running, and for the rest of a scan that began then,
 * whose tail would otherwise start the next unit under half a serial number. */
gboolean oqc_key_guard_is_stray (OqcKeyGuard *self, OqcKey key, guint32 time_ms, gboolean running);

/* Returns: TRUE if the same @key came a moment ago, as from a contact that bounces. */
gboolean oqc_key_guard_is_bounce (OqcKeyGuard *self, OqcKey key, guint32 time_ms);

typedef enum
{
  OQC_BURST_NO_NEWS,
  OQC_BURST_BEGINS,   /* a character after a pause, which may be the first of a scan */
  OQC_BURST_WAS_SCAN, /* Enter or Tab, and all since that character came faster than fingers type */
} OqcBurst;

/* For each key that goes to a field where no scan belongs. */
OqcBurst oqc_key_guard_follow_burst (OqcKeyGuard *self, OqcKey key, guint32 time_ms);
