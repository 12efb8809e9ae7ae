#include "app/model/oqc-cycle-settings.h"

#include "app/oqc-i18n.h"
#include "hw/config/oqc-config.h"

#include <errno.h>

#define FILE_NAME "cycle.ini"
#define SECTION "cycle"
#define NS_PER_MS 1000000

const char *const oqc_pedal_key_names[] = {
  "Right", "Left",   "BackSpace", "Page_Down", "Page_Up", "Home",
  "End",   "Insert", "Delete",    "Pause",     NULL,
};

static const char *const key_labels[] = {
  "→",         "←",        N_ ("Backspace"), N_ ("Page Down"), N_ ("Page Up"),
  N_ ("Home"), N_ ("End"), N_ ("Insert"),    N_ ("Delete"),    N_ ("Pause"),
};

G_STATIC_ASSERT (G_N_ELEMENTS (key_labels) + 1 == G_N_ELEMENTS (oqc_pedal_key_names));

static const char *const pedal_settings[OQC_N_PEDALS] = { "pass-key", "fail-key", "back-key" };

const char *
oqc_pedal_key_get_label (guint index)
{
  return _ (key_labels[index]);
}

OqcCycleSettings *
oqc_cycle_settings_new (void)
{
  return oqc_cycle_settings_copy (&(OqcCycleSettings){
      .look_time_ms = 1000, .pedal_keys = { 0, 1, 2 }, .sound = TRUE, .serial_pattern = "" });
}

OqcCycleSettings *
oqc_cycle_settings_copy (const OqcCycleSettings *self)
{
  OqcCycleSettings *copy = g_memdup2 (self, sizeof *self);

  copy->serial_pattern = g_strdup (self->serial_pattern);
  return copy;
}

void
oqc_cycle_settings_free (OqcCycleSettings *self)
{
  g_free (self->serial_pattern);
  g_free (self);
}

/* Returns: (transfer full) (nullable): what is wrong, with the setting's name in @out_key. */
static char *
find_mistake (const OqcCycleSettings *self, const char **out_key)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GRegex) regex = g_regex_new (self->serial_pattern, 0, 0, &error);

  *out_key = "look-time";
  if (self->look_time_ms < OQC_LOOK_TIME_MIN_MS || self->look_time_ms > OQC_LOOK_TIME_MAX_MS)
    return g_strdup_printf (_ ("The time on the glass must be from %u ms to %u s."),
                            OQC_LOOK_TIME_MIN_MS, OQC_LOOK_TIME_MAX_MS / 1000);
  for (guint i = 0; i < OQC_N_PEDALS; i++)
    for (guint j = 0; j < i; j++)
      if (self->pedal_keys[i] == self->pedal_keys[j])
        {
          *out_key = pedal_settings[i];
          return g_strdup_printf (_ ("Two pedals have the key %s. Give each its own key."),
                                  oqc_pedal_key_get_label (self->pedal_keys[i]));
        }
  *out_key = "attention-check";
  if (self->attention_percent > 100)
    return g_strdup (_ ("The attention check takes a percentage of the units, from 0 to 100."));
  *out_key = "serial-pattern";
  if (strpbrk (self->serial_pattern, "\r\n") != NULL)
    return g_strdup (_ ("The pattern for serial numbers must be one line."));
  if (regex == NULL)
    return g_strdup_printf (_ ("The pattern for serial numbers is no regular expression (%s). "
                               "Write one like SN[0-9]{6}, or leave it empty."),
                            error->message);
  return NULL;
}

gboolean
oqc_cycle_settings_check (const OqcCycleSettings *self, GError **error)
{
  const char *key;
  g_autofree char *mistake = find_mistake (self, &key);

  if (mistake != NULL)
    g_set_error_literal (error, OQC_CONFIG_ERROR, OQC_CONFIG_ERROR_INVALID, mistake);
  return mistake == NULL;
}

static void
read_settings (OqcCycleSettings *self, OqcConfig *config)
{
  const char *key;

  self->look_time_ms =
      oqc_config_get_time_or (config, SECTION, "look-time", (gint64) self->look_time_ms * NS_PER_MS)
      / NS_PER_MS;
  for (guint i = 0; i < OQC_N_PEDALS; i++)
    if (oqc_config_has (config, SECTION, pedal_settings[i]))
      self->pedal_keys[i] =
          oqc_config_get_choice (config, SECTION, pedal_settings[i], oqc_pedal_key_names);
  if (oqc_config_has (config, SECTION, "sound"))
    self->sound = oqc_config_get_flag (config, SECTION, "sound");
  if (oqc_config_has (config, SECTION, "attention-check"))
    self->attention_percent = oqc_config_get_uint (config, SECTION, "attention-check", 0, 100);
  g_free (self->serial_pattern);
  self->serial_pattern = g_strdup (oqc_config_get_text_or (config, SECTION, "serial-pattern", ""));

  g_autofree char *mistake = find_mistake (self, &key);

  if (mistake != NULL)
    oqc_config_fail (config, SECTION, key, "cannot be used. %s", mistake);
}

OqcCycleSettings *
oqc_cycle_settings_load (GError **error)
{
  g_autoptr (OqcCycleSettings) self = oqc_cycle_settings_new ();
  g_autofree char *path = oqc_text_file_build_config_path (FILE_NAME);

  if (!g_file_test (path, G_FILE_TEST_EXISTS))
    return g_steal_pointer (&self);

  g_autofree char *text = oqc_config_read_file (path, error);
  g_autoptr (OqcConfig) config = oqc_config_new ();

  if (text == NULL)
    return NULL;
  oqc_config_add_text (config, path, text, TRUE);
  read_settings (self, config);
  return oqc_config_finish (config, error) ? g_steal_pointer (&self) : NULL;
}

static char *
write_settings (const OqcCycleSettings *self)
{
  g_autofree char *keys = g_strjoinv (", ", (char **) oqc_pedal_key_names);
  g_autofree char *pattern = g_strstrip (g_strdup (self->serial_pattern));
  GString *text = g_string_new ("[" SECTION "]\n");

  g_string_append_printf (text,
                          "# No pattern can be passed before it has been on the glass this long.\n"
                          "look-time = %u ms\n\n# What the pedals send: %s.\n",
                          self->look_time_ms, keys);
  for (guint i = 0; i < OQC_N_PEDALS; i++)
    g_string_append_printf (text, "%s = %s\n", pedal_settings[i],
                            oqc_pedal_key_names[self->pedal_keys[i]]);
  g_string_append_printf (text,
                          "\nsound = %s\n\n"
                          "# The percentage of units on which the operator counts dots.\n"
                          "attention-check = %u\n\n"
                          "# A regular expression that a whole serial number must match.\n"
                          "%sserial-pattern = %s\n",
                          self->sound ? "yes" : "no", self->attention_percent,
                          *pattern != '\0' ? "" : "# ", *pattern != '\0' ? pattern : "SN[0-9]{6}");
  return g_string_free (text, FALSE);
}

gboolean
oqc_cycle_settings_save (const OqcCycleSettings *self, GError **error)
{
  if (!oqc_cycle_settings_check (self, error))
    return FALSE;

  g_autofree char *path = oqc_text_file_build_config_path (FILE_NAME);
  g_autofree char *folder = g_path_get_dirname (path);
  g_autofree char *text = write_settings (self);
  g_autoptr (GError) cause = NULL;
  int folder_error = g_mkdir_with_parents (folder, 0755) == 0 ? 0 : errno;

  if (folder_error == 0 && g_file_set_contents (path, text, -1, &cause))
    return TRUE;
  g_set_error (error, OQC_CONFIG_ERROR, OQC_CONFIG_ERROR_UNREADABLE,
               _ ("The settings could not be saved in %s (%s). Make that folder writable."), folder,
               cause != NULL ? cause->message : g_strerror (folder_error));
  return FALSE;
}
