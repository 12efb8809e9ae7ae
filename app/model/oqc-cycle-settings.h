/* How this station runs the operator's cycle: cycle.ini in the user's configuration folder. */
#pragma once

#include <glib.h>

/* A press that comes sooner than this after a check appeared was meant for the one before. */
#define OQC_LOOK_TIME_MIN_MS 250
#define OQC_LOOK_TIME_MAX_MS 30000

typedef enum
{
  OQC_PEDAL_PASS,
  OQC_PEDAL_FAIL,
  OQC_PEDAL_BACK,
  OQC_N_PEDALS,
} OqcPedal;

/* The keys that a pedal may send, by their GDK names; NULL-terminated. A scanner has none of them.
 */
extern const char *const oqc_pedal_key_names[];

typedef struct
{
  guint look_time_ms;             /* no pattern passes before it has been on the glass so long */
  guint pedal_keys[OQC_N_PEDALS]; /* indexes into oqc_pedal_key_names */
  gboolean sound;
  guint attention_percent; /* of the units that get the attention check; 0 for none */
  char *serial_pattern;    /* a regular expression for a whole serial number; "" for any */
} OqcCycleSettings;

/* Returns: (transfer full): the defaults. */
OqcCycleSettings *oqc_cycle_settings_new (void);
OqcCycleSettings *oqc_cycle_settings_copy (const OqcCycleSettings *self);
void oqc_cycle_settings_free (OqcCycleSettings *self);

/* Without a file, the defaults. An error names the file and the line. Returns: (transfer full) */
OqcCycleSettings *oqc_cycle_settings_load (GError **error);
/* The message is translated, for a form. */
gboolean oqc_cycle_settings_check (const OqcCycleSettings *self, GError **error);
/* Checks them, and replaces the file. They hold from the next unit. */
gboolean oqc_cycle_settings_save (const OqcCycleSettings *self, GError **error);

/* Returns: (transfer none): what is printed on that key of oqc_pedal_key_names, translated. */
const char *oqc_pedal_key_get_label (guint index);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcCycleSettings, oqc_cycle_settings_free)
