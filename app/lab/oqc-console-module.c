/* The commands that drive the module: power, pictures, contrast, voltages and raw bytes. */
#include "app/lab/oqc-console-private.h"

#include "app/station/oqc-picture.h"
#include "hw/config/oqc-quantity.h"
#include "hw/fixture/oqc-adjust-rules.h"
#include "sequences/oqc-ratings.h"

#include <math.h>

/* A change reaches the glass within a few frames, but AF takes up to 200 ms to light it. */
#define CHANGE_SETTLE_NS (50 * OQC_MS)
#define RAW_SETTLE_NS (250 * OQC_MS)

/* The datasheets differ on what they call a rail, so each goes by all its names. */
static const struct
{
  const char *names[OQC_N_MEASURANDS];
  OqcRail external, with_pump; /* OQC_N_RAILS for none */
} rail_names[] = {
  { { [OQC_VOLTAGE] = "vdd", [OQC_CURRENT] = "idd" }, OQC_RAIL_LOGIC, OQC_RAIL_LOGIC },
  { { [OQC_VOLTAGE] = "vci", [OQC_CURRENT] = "ici" }, OQC_RAIL_LOGIC, OQC_RAIL_LOGIC },
  { { [OQC_VOLTAGE] = "vddio" }, OQC_RAIL_IO, OQC_RAIL_IO },
  { { [OQC_VOLTAGE] = "vcc" }, OQC_RAIL_DISPLAY, OQC_RAIL_PUMP },
  { { [OQC_CURRENT] = "icc" }, OQC_RAIL_DISPLAY, OQC_RAIL_DISPLAY },
  { { [OQC_VOLTAGE] = "vbat", [OQC_CURRENT] = "ibat" }, OQC_N_RAILS, OQC_RAIL_DISPLAY },
};

gboolean
oqc_console_find_rail (const OqcModuleSpec *module, const char *name, OqcMeasurand measurand,
                       OqcRail *out)
{
  for (gsize i = 0; i < G_N_ELEMENTS (rail_names); i++)
    if (rail_names[i].names[measurand] != NULL
        && g_ascii_strcasecmp (name, rail_names[i].names[measurand]) == 0)
      {
        *out = module->uses_pump ? rail_names[i].with_pump : rail_names[i].external;
        return *out != OQC_N_RAILS && oqc_module_spec_has_rail (module, *out);
      }
  return FALSE;
}

char *
oqc_console_list_rails (const OqcModuleSpec *module, OqcMeasurand measurand)
{
  GString *list = g_string_new (NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (rail_names); i++)
    {
      const char *name = rail_names[i].names[measurand];

      if (name != NULL && oqc_console_find_rail (module, name, measurand, &(OqcRail){ 0 }))
        g_string_append_printf (list, "%s%s", list->len > 0 ? ", " : "", name);
    }
  return g_string_free (list, FALSE);
}

void
oqc_console_state_power_down (OqcConsoleState *state, const OqcModuleSpec *module)
{
  state->model = (OqcPowerModel){ 0 };
  for (OqcRail rail = 0; rail < OQC_N_FED_RAILS; rail++)
    state->volts[rail] = module->rails[rail].nominal_v;
}

gboolean
oqc_console_plan_sequence (OqcConsole *self, OqcConsoleCall *call, OqcSequence sequence,
                           GError **error)
{
  const OqcModuleSpec *module = &self->profile->module;
  const GArray *actions = module->sequences[sequence];

  for (guint i = 0; i < actions->len; i++)
    if (!oqc_power_rules_apply (&call->next.model, module, &g_array_index (actions, OqcAction, i),
                                error))
      return FALSE;
  return TRUE;
}

static gboolean
plan_power_up (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  const OqcClimate *target = &call->next.target;

  if (oqc_console_state_is_powered (&call->next))
    return TRUE;
  if (isnan (target->temperature_c)
      || oqc_ratings_check (self->profile, target->temperature_c, target->humidity_rh, TRUE, error))
    return oqc_console_plan_sequence (self, call, OQC_SEQUENCE_UP, error);
  g_prefix_error (error, "the chamber's set point is not one to run the module at: ");
  return FALSE;
}

static gboolean
power_up (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  GError *cause = NULL;

  if (oqc_console_is_powered (self))
    return TRUE;
  if (!oqc_console_check_air (self, error))
    return FALSE;
  g_clear_error (&self->interruption);
  g_clear_pointer (&self->picture, oqc_frame_unref);
  self->picture = oqc_frame_new (&self->profile->module.window.format);
  if (oqc_interlock_run (oqc_console_get_interlock (self), OQC_SEQUENCE_UP, call->cancellable,
                         &cause))
    return TRUE;

  /* A refusal leaves things as they are, which half-way up must not happen. */
  if (oqc_app_error_is_input (cause))
    {
      cause->domain = OQC_HW_ERROR;
      cause->code = OQC_HW_ERROR_UNSUPPORTED;
    }
  g_propagate_error (error, cause);
  return FALSE;
}

static gboolean
plan_power_down (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  oqc_console_state_power_down (&call->next, &self->profile->module);
  return TRUE;
}

static gboolean
power_down (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  return oqc_console_power_down (self, error);
}

static gboolean
plan_sleep (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  return oqc_console_plan_sequence (self, call, OQC_SEQUENCE_SLEEP, error);
}

/* Also if it is dark already: a raw AE leaves its regulator or its pump on. */
static gboolean
go_to_sleep (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  return oqc_interlock_run (oqc_console_get_interlock (self), OQC_SEQUENCE_SLEEP, call->cancellable,
                            error);
}

static gboolean
plan_wake (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  return oqc_console_plan_sequence (self, call, OQC_SEQUENCE_WAKE, error);
}

static gboolean
wake (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  return oqc_interlock_run (oqc_console_get_interlock (self), OQC_SEQUENCE_WAKE, call->cancellable,
                            error);
}

void
oqc_console_note_change (OqcConsole *self)
{
  self->settled_ns =
      MAX (self->settled_ns, oqc_equipment_now_ns (self->equipment) + CHANGE_SETTLE_NS);
}

gboolean
oqc_console_show (OqcConsole *self, const OqcFrame *frame, GError **error)
{
  if (!oqc_interlock_show (oqc_console_get_interlock (self), frame, error))
    return FALSE;
  oqc_console_note_change (self);
  return TRUE;
}

gboolean
oqc_console_plan_picture (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  const OqcModuleSpec *module = &self->profile->module;

  if (!call->next.model.lit)
    return oqc_app_refuse (error,
                           "the module is asleep, and may not take a picture; send 'wake' first");
  return oqc_adjust_rules_check_ram (&call->next.model, module, error)
         && oqc_power_rules_apply (&call->next.model, module, &(OqcAction){ OQC_ACTION_CLEAR },
                                   error);
}

static gboolean
plan_show (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  call->frame = oqc_picture_make (call->argument, &self->profile->module.window.format, error);
  return call->frame != NULL && oqc_console_plan_picture (self, call, error);
}

static gboolean
show (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  oqc_frame_unref (self->picture);
  self->picture = oqc_frame_ref (call->frame);
  return oqc_console_show (self, call->frame, error);
}

static const char *
skip_hex_mark (const char *word)
{
  return g_ascii_strncasecmp (word, "0x", 2) == 0 ? word + 2 : word;
}

static gboolean
plan_contrast (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  const OqcModuleSpec *module = &self->profile->module;
  const OqcController *controller = module->controller;
  const char *digits = skip_hex_mark (call->argument);
  guint64 level = 0;

  if (!g_ascii_string_to_unsigned (digits, digits != call->argument ? 16 : 10,
                                   controller->min_contrast, controller->max_contrast, &level,
                                   NULL))
    return oqc_app_refuse (error, "'%s' is no contrast of an %s; give a whole number from %u to %u",
                           call->argument, controller->name, controller->min_contrast,
                           controller->max_contrast);
  call->commands = g_bytes_new ((const guint8[]){ controller->contrast_opcode, level }, 2);
  return oqc_adjust_rules_apply_commands (&call->next.model, module, call->commands, error);
}

static gboolean
plan_send (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  g_auto (GStrv) words = g_strsplit_set (call->argument, ", \t", -1);
  g_autoptr (GByteArray) bytes = g_byte_array_new ();

  for (GStrv word = words; *word != NULL; word++)
    {
      const char *digits = skip_hex_mark (*word);
      guint64 value = 0;

      if (**word == '\0')
        continue;
      if (strlen (digits) != 2 || !g_ascii_string_to_unsigned (digits, 16, 0, 0xFF, &value, NULL))
        return oqc_app_refuse (error, "'%s' is no byte; write each as two hex digits, like 81 7F",
                               *word);
      g_byte_array_append (bytes, &(guint8){ value }, 1);
    }
  if (bytes->len == 0)
    return oqc_app_refuse (error, "there is nothing to send; write bytes like 81 7F");
  call->commands = g_bytes_new (bytes->data, bytes->len);
  return oqc_adjust_rules_apply_commands (&call->next.model, &self->profile->module, call->commands,
                                          error);
}

static gboolean
send_commands (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  if (!oqc_interlock_send_raw (oqc_console_get_interlock (self), call->commands, call->cancellable,
                               error))
    return FALSE;
  self->settled_ns = oqc_equipment_now_ns (self->equipment) + RAW_SETTLE_NS;
  return TRUE;
}

static gboolean
plan_set (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  const OqcModuleSpec *module = &self->profile->module;
  const OqcFixture *fixture = oqc_interlock_get_fixture (oqc_console_get_interlock (self));
  const char *value = call->argument;
  g_autofree char *name = oqc_console_take_word (&value);
  g_autofree char *known = oqc_console_list_rails (module, OQC_VOLTAGE);

  if (!oqc_console_find_rail (module, name, OQC_VOLTAGE, &call->rail))
    return oqc_app_refuse (error, "there is no rail '%s' here; use one of %s", name, known);
  if (!oqc_quantity_parse_number (value, &call->number)
      && !oqc_quantity_parse (value, "V", &call->number))
    return oqc_app_refuse (error, "cannot read the voltage '%s'; write it like 3.3 or 3.3 V",
                           value);
  if (!oqc_adjust_rules_check_voltage (module, fixture->io_tied_to_logic, call->next.volts,
                                       call->rail, call->number, error))
    return FALSE;
  call->next.volts[call->rail] = call->number;
  call->next.has_measured = TRUE;
  return TRUE;
}

static gboolean
set_voltage (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  OqcReading reading = { 0 };

  if (!oqc_interlock_set_voltage (oqc_console_get_interlock (self), call->rail, call->number,
                                  &reading, error))
    return FALSE;
  oqc_console_answer_reading (self, call, &reading, "V");
  return TRUE;
}

static JsonObject *
describe_rails (OqcConsole *self)
{
  const OqcModuleSpec *module = &self->profile->module;
  const OqcFixture *fixture = oqc_console_is_powered (self)
                                  ? oqc_interlock_get_fixture (oqc_console_get_interlock (self))
                                  : NULL;
  JsonObject *rails = json_object_new ();

  for (gsize i = 0; i < G_N_ELEMENTS (rail_names); i++)
    {
      const char *name = rail_names[i].names[OQC_VOLTAGE];
      OqcRail rail = 0;

      if (name == NULL || !oqc_console_find_rail (module, name, OQC_VOLTAGE, &rail)
          || rail == OQC_RAIL_PUMP)
        continue;

      JsonObject *entry = json_object_new ();

      json_object_set_double_member (entry, "min", module->rails[rail].min_v);
      json_object_set_double_member (entry, "max", module->rails[rail].max_v);
      json_object_set_double_member (entry, "nominal", module->rails[rail].nominal_v);
      if (fixture != NULL)
        json_object_set_double_member (
            entry, "set",
            self->state
                .volts[rail == OQC_RAIL_IO && fixture->io_tied_to_logic ? OQC_RAIL_LOGIC : rail]);
      json_object_set_object_member (rails, name, entry);
    }
  return rails;
}

static gboolean
status (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  const OqcController *controller = self->profile->module.controller;
  gboolean powered = oqc_console_is_powered (self);
  JsonObject *contrast = json_object_new ();

  json_object_set_string_member (call->answer, "module", self->profile->part);
  json_object_set_string_member (call->answer, "bus", self->profile->bus);
  json_object_set_string_member (call->answer, "supply", self->profile->supply);
  json_object_set_boolean_member (call->answer, "powered", powered);
  json_object_set_boolean_member (call->answer, "asleep", powered && !self->state.model.lit);
  oqc_console_answer_simulated (self, call);

  json_object_set_int_member (contrast, "min", controller->min_contrast);
  json_object_set_int_member (contrast, "max", controller->max_contrast);
  if (powered)
    json_object_set_int_member (contrast, "set", self->state.model.registers.contrast);
  json_object_set_object_member (call->answer, "contrast", contrast);
  json_object_set_object_member (call->answer, "rails", describe_rails (self));
  return TRUE;
}

const OqcConsoleCommand oqc_console_module_commands[] = {
  { "power up", NULL, "Power the module up as its profile says; the glass is dark",
    OQC_CONSOLE_NEEDS_BENCH, plan_power_up, power_up },
  { "power down", NULL, "Power it down in order", OQC_CONSOLE_NEEDS_NOTHING, plan_power_down,
    power_down },
  { "sleep", NULL, "Put it to sleep, with its rails on", OQC_CONSOLE_NEEDS_POWER, plan_sleep,
    go_to_sleep },
  { "wake", NULL, "Wake it", OQC_CONSOLE_NEEDS_POWER, plan_wake, wake },
  { "show", "PATTERN", "Show a pattern, such as all-on or lit=30, or a PNG file",
    OQC_CONSOLE_NEEDS_POWER, plan_show, show },
  { "contrast", "LEVEL", "Set the contrast, within the range that 'status' gives",
    OQC_CONSOLE_NEEDS_POWER, plan_contrast, send_commands },
  { "set", "RAIL VOLTS", "Set vcc, vdd, vci, vbat or vddio within its limits, and measure it",
    OQC_CONSOLE_NEEDS_POWER, plan_set, set_voltage },
  { "send", "BYTES", "Send whole controller commands, in hex: 81 7F", OQC_CONSOLE_NEEDS_POWER,
    plan_send, send_commands },
  { "status", NULL, "Say which module this is, its limits, and how it is set",
    OQC_CONSOLE_NEEDS_NOTHING, NULL, status },
  { NULL },
};
