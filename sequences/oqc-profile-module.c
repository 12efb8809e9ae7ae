#include "sequences/oqc-profile-private.h"

#include "hw/config/oqc-quantity.h"
#include "hw/fixture/oqc-power-rules.h"

#include <math.h>
#include <string.h>

#define SLOWEST_CLOCK_HZ 50e3
#define LONGEST_WAIT_S 10

static const char *const sequence_keys[] = {
  [OQC_SEQUENCE_UP] = "up",
  [OQC_SEQUENCE_DOWN] = "down",
  [OQC_SEQUENCE_SLEEP] = "sleep",
  [OQC_SEQUENCE_WAKE] = "wake",
};

static void
read_window (OqcModuleSpec *module, OqcConfig *config)
{
  const OqcController *controller = module->controller;
  OqcWindow *window = &module->window;

  window->format = controller->ram;
  window->format.width = oqc_config_get_uint (config, "module", "width", 8, controller->ram.width);
  window->format.height =
      oqc_config_get_uint (config, "module", "height", 8, controller->ram.height);
  if (oqc_config_has (config, "module", "first-column"))
    window->first_column = oqc_config_get_uint (config, "module", "first-column", 0,
                                                controller->ram.width - window->format.width);
  if (window->format.width % controller->column_step != 0
      || window->first_column % controller->column_step != 0)
    oqc_config_fail (config, "module", "width", "and first-column must be multiples of %u on an %s",
                     controller->column_step, controller->name);
  if (window->format.height % controller->row_step != 0)
    oqc_config_fail (config, "module", "height", "must be a multiple of %u on an %s",
                     controller->row_step, controller->name);
}

static void
read_bus (OqcModuleSpec *module, OqcConfig *config, const char *name)
{
  static const char *const addresses[] = { "3C", "3D", NULL };
  g_autofree char *section = g_strconcat ("bus ", name, NULL);
  OqcBusSpec *bus = &module->bus;

  while (bus->kind < OQC_N_BUS_KINDS && !g_str_equal (oqc_bus_names[bus->kind], name))
    bus->kind++;
  if (bus->kind == OQC_N_BUS_KINDS || module->controller->max_clock_hz[bus->kind] == 0)
    {
      oqc_config_fail (config, "module", "buses",
                       "lists '%s', on which the station cannot drive "
                       "an %s; remove it",
                       name, module->controller->name);
      return;
    }

  bus->clock_hz = oqc_config_get_quantity (config, section, "clock", "Hz");
  if (bus->clock_hz < SLOWEST_CLOCK_HZ)
    oqc_config_fail (config, section, "clock", "is too slow; write at least 50 kHz");
  bus->clock_hz = MIN (bus->clock_hz, module->controller->max_clock_hz[bus->kind]);
  if (bus->kind == OQC_BUS_I2C)
    bus->address = 0x3C + oqc_config_get_choice (config, section, "address", addresses);
}

static void
read_rail (OqcModuleSpec *module, OqcConfig *config, OqcRail rail)
{
  g_autofree char *section = g_strconcat ("rail ", oqc_rail_names[rail], NULL);
  OqcRailSpec *spec = &module->rails[rail];
  g_autoptr (GError) error = NULL;

  spec->name = g_strdup (oqc_config_get_text (config, section, "name"));
  spec->nominal_v = oqc_config_get_quantity (config, section, "nominal", "V");
  spec->min_v = oqc_config_get_quantity (config, section, "min", "V");
  spec->max_v = oqc_config_get_quantity (config, section, "max", "V");
  spec->absolute_max_v = oqc_config_get_quantity (config, section, "absolute-max", "V");
  spec->current_limit_a = oqc_config_get_quantity (config, section, "current-limit", "A");
  if (!oqc_power_rules_check_rail (module, rail, &error))
    oqc_config_fail (config, section, NULL, "%s", error->message);
}

GBytes *
oqc_profile_read_commands (const OqcModuleSpec *module, OqcConfig *config, const char *key)
{
  g_auto (GStrv) words = oqc_config_get_list (config, "commands", key, ", \t");
  GByteArray *bytes = g_byte_array_new ();
  g_autoptr (GError) error = NULL;

  for (GStrv word = words; *word != NULL; word++)
    {
      guint64 value = 0;

      if (strlen (*word) != 2 || !g_ascii_string_to_unsigned (*word, 16, 0, 0xFF, &value, NULL))
        oqc_config_fail (config, "commands", key, "has '%s'; write bytes as two hex digits", *word);
      g_byte_array_append (bytes, &(guint8){ value }, 1);
    }

  GBytes *commands = g_byte_array_free_to_bytes (bytes);
  g_autoptr (GArray) split = oqc_controller_split (module->controller, commands, &error);

  if (split == NULL)
    oqc_config_fail (config, "commands", key, "is wrong: %s", error->message);
  return commands;
}

static gboolean
parse_action (const OqcModuleSpec *module, OqcConfig *config, const char *text, OqcAction *out)
{
  g_auto (GStrv) words = g_strsplit (text, " ", 2);
  const char *verb = words[0];
  const char *object = words[1] != NULL ? g_strchug (words[1]) : NULL;
  double seconds = 0;

  if (object == NULL)
    {
      out->kind = g_str_equal (verb, "reset") ? OQC_ACTION_RESET : OQC_ACTION_CLEAR;
      return g_str_equal (verb, "reset") || g_str_equal (verb, "clear");
    }
  if (g_str_equal (verb, "send"))
    {
      *out = (OqcAction){ OQC_ACTION_SEND,
                          .commands = oqc_profile_read_commands (module, config, object) };
      return TRUE;
    }
  if (g_str_equal (verb, "wait") && oqc_quantity_parse (object, "s", &seconds) && seconds >= 0
      && seconds <= LONGEST_WAIT_S)
    {
      *out = (OqcAction){ OQC_ACTION_WAIT, .wait_ns = llround (seconds * 1e9) };
      return TRUE;
    }
  for (OqcRail rail = 0; rail < OQC_N_FED_RAILS; rail++)
    if (g_str_equal (object, oqc_rail_names[rail]))
      {
        *out = (OqcAction){ g_str_equal (verb, "on") ? OQC_ACTION_RAIL_ON : OQC_ACTION_RAIL_OFF,
                            rail };
        return g_str_equal (verb, "on") || g_str_equal (verb, "off");
      }
  return FALSE;
}

/* Each sequence is tried from the state that the one before leaves, so that a wrong order is
 * refused here, with its line, and not by the interlock in front of an operator. */
static void
read_sequence (OqcModuleSpec *module, OqcConfig *config, OqcSequence sequence, OqcPowerModel *model)
{
  const char *key = sequence_keys[sequence];
  g_auto (GStrv) texts = oqc_config_get_list (config, "power", key, ",");

  module->sequences[sequence] = oqc_action_list_new ();
  for (GStrv text = texts; *text != NULL; text++)
    {
      g_autoptr (GError) error = NULL;
      OqcAction action = { 0 };

      if (!parse_action (module, config, *text, &action))
        oqc_config_fail (config, "power", key,
                         "has '%s'; write on RAIL, off RAIL, reset, send NAME, clear, or wait TIME "
                         "of up to %d s",
                         *text, LONGEST_WAIT_S);
      else if (!oqc_power_rules_apply (model, module, &action, &error))
        oqc_config_fail (config, "power", key, "is unsafe at '%s': %s", *text, error->message);
      g_array_append_val (module->sequences[sequence], action);
    }

  if (model->locked)
    oqc_config_fail (config, "power", key, "leaves the controller locked; send FD 12 in it");
  if (sequence == OQC_SEQUENCE_DOWN && model->rail_on[OQC_RAIL_LOGIC])
    oqc_config_fail (config, "power", key, "leaves a rail on; end it with 'off logic'");
  if (sequence == OQC_SEQUENCE_SLEEP && (model->lit || !model->rail_on[OQC_RAIL_DISPLAY]))
    oqc_config_fail (config, "power", key, "must send AE and leave the rails on, to be measured");
  if ((sequence == OQC_SEQUENCE_UP || sequence == OQC_SEQUENCE_WAKE) && !model->lit)
    oqc_config_fail (config, "power", key, "leaves the display off; send AF in it");
}

void
oqc_profile_read_module (OqcProfile *self, OqcConfig *config)
{
  OqcModuleSpec *module = &self->module;
  const char *controller = oqc_config_get_text (config, "module", "controller");
  OqcPowerModel model = { 0 };

  module->controller = oqc_controller_find (controller);
  if (module->controller == NULL)
    {
      g_autofree char *known = oqc_controller_dup_names ();

      oqc_config_fail (config, "module", "controller", "is '%s'; write one of %s", controller,
                       known);
      return;
    }

  module->uses_pump = g_str_equal (self->supply, oqc_supply_mode_names[TRUE]);
  if (!g_strv_contains (oqc_supply_mode_names, self->supply)
      || (module->uses_pump && module->controller->vbat_absolute_max_v == 0))
    oqc_config_fail (config, "module", "supplies",
                     "lists '%s', which an %s does not have; remove it", self->supply,
                     module->controller->name);

  read_window (module, config);
  read_bus (module, config, self->bus);
  for (OqcRail rail = 0; rail < OQC_N_FED_RAILS; rail++)
    if (oqc_module_spec_has_rail (module, rail))
      read_rail (module, config, rail);
  read_sequence (module, config, OQC_SEQUENCE_UP, &model);
  read_sequence (module, config, OQC_SEQUENCE_SLEEP, &model);
  read_sequence (module, config, OQC_SEQUENCE_WAKE, &model);
  read_sequence (module, config, OQC_SEQUENCE_DOWN, &model);
}
