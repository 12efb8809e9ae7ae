#include "app/lab/oqc-console.h"

#include "app/oqc-app-error.h"
#include "app/station/oqc-picture.h"
#include "hw/config/oqc-quantity.h"
#include "hw/fixture/oqc-interlock.h"

struct _OqcConsole
{
  OqcEquipment *equipment;
  OqcProfile *profile;
  gboolean powered, asleep, timed_out;
};

/* A line, parsed. */
typedef struct
{
  OqcFrame *frame;
  gint64 time_ns;
  gboolean light;
  OqcRail rail;
  OqcMeasurand measurand;

  JsonObject *answer;
  GCancellable *cancellable;
} Call;

typedef enum
{
  NEEDS_NOTHING,
  NEEDS_BENCH,
  NEEDS_POWER,
} Needs;

typedef struct
{
  const char *name, *argument, *help;
  Needs needs;
  gboolean (*parse) (OqcConsole *self, const char *argument, Call *call, GError **error);
  gboolean (*run) (OqcConsole *self, Call *call, GError **error);
} Command;

static void
call_clear (Call *call)
{
  g_clear_pointer (&call->frame, oqc_frame_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Call, call_clear)

static OqcInterlock *
interlock_of (OqcConsole *self)
{
  return oqc_equipment_get_interlock (self->equipment);
}

gboolean
oqc_console_power_down (OqcConsole *self, gboolean unattended, GError **error)
{
  self->timed_out = unattended;
  self->powered = self->asleep = FALSE;
  if (interlock_of (self) == NULL || oqc_interlock_power_down (interlock_of (self), error))
    return TRUE;
  oqc_equipment_disconnect (self->equipment);
  return FALSE;
}

static gboolean
power_up (OqcConsole *self, Call *call, GError **error)
{
  if (self->powered)
    return TRUE;
  self->powered = TRUE;
  self->timed_out = FALSE;
  oqc_equipment_seat (self->equipment, 1, 1);
  return oqc_interlock_run (interlock_of (self), OQC_SEQUENCE_UP, call->cancellable, error);
}

static gboolean
power_down (OqcConsole *self, Call *call, GError **error)
{
  return oqc_console_power_down (self, FALSE, error);
}

static gboolean
set_asleep (OqcConsole *self, gboolean asleep, Call *call, GError **error)
{
  if (self->asleep == asleep)
    return TRUE;
  self->asleep = asleep;
  return oqc_interlock_run (interlock_of (self), asleep ? OQC_SEQUENCE_SLEEP : OQC_SEQUENCE_WAKE,
                            call->cancellable, error);
}

static gboolean
go_to_sleep (OqcConsole *self, Call *call, GError **error)
{
  return set_asleep (self, TRUE, call, error);
}

static gboolean
wake (OqcConsole *self, Call *call, GError **error)
{
  return set_asleep (self, FALSE, call, error);
}

static gboolean
parse_pattern (OqcConsole *self, const char *argument, Call *call, GError **error)
{
  call->frame = oqc_picture_make (argument, &self->profile->module.window.format, error);
  return call->frame != NULL;
}

static gboolean
show (OqcConsole *self, Call *call, GError **error)
{
  if (self->asleep)
    return oqc_app_refuse (error,
                           "the module is asleep, and may not take a picture; send 'wake' first");
  return oqc_interlock_show (interlock_of (self), call->frame, error);
}

static gboolean
parse_quantity (OqcConsole *self, const char *argument, Call *call, GError **error)
{
  const OqcModuleSpec *module = &self->profile->module;
  /* The datasheets differ on what they call a rail, so each goes by all its names. */
  const struct
  {
    const char *name;
    OqcRail rail;
    OqcMeasurand measurand;
  } quantities[] = {
    { "vdd", OQC_RAIL_LOGIC, OQC_VOLTAGE },
    { "vci", OQC_RAIL_LOGIC, OQC_VOLTAGE },
    { "idd", OQC_RAIL_LOGIC, OQC_CURRENT },
    { "ici", OQC_RAIL_LOGIC, OQC_CURRENT },
    { "vddio", OQC_RAIL_IO, OQC_VOLTAGE },
    { "vcc", module->uses_pump ? OQC_RAIL_PUMP : OQC_RAIL_DISPLAY, OQC_VOLTAGE },
    { "icc", OQC_RAIL_DISPLAY, OQC_CURRENT },
    { "vbat", OQC_RAIL_DISPLAY, OQC_VOLTAGE },
    { "ibat", OQC_RAIL_DISPLAY, OQC_CURRENT },
  };
  g_autoptr (GString) known = g_string_new (NULL);

  call->light = g_ascii_strcasecmp (argument, "luminance") == 0;
  for (gsize i = 0; !call->light && i < G_N_ELEMENTS (quantities); i++)
    {
      if (!oqc_module_spec_has_rail (module, quantities[i].rail)
          || (g_str_has_suffix (quantities[i].name, "bat") && !module->uses_pump))
        continue;
      call->rail = quantities[i].rail;
      call->measurand = quantities[i].measurand;
      if (g_ascii_strcasecmp (argument, quantities[i].name) == 0)
        return TRUE;
      g_string_append_printf (known, "%s, ", quantities[i].name);
    }
  return call->light
         || oqc_app_refuse (error, "cannot measure '%s' here; use one of %sluminance", argument,
                            known->str);
}

static gboolean
measure_light (OqcConsole *self, Call *call, GError **error)
{
  OqcLight light = { 0 };

  if (!oqc_interlock_measure_light (interlock_of (self), &light, call->cancellable, error))
    return FALSE;
  json_object_set_double_member (call->answer, "value", light.too_dark ? 0 : light.luminance);
  json_object_set_string_member (call->answer, "unit", "cd/m2");
  json_object_set_boolean_member (call->answer, "too_dark", light.too_dark);
  if (!light.too_dark)
    {
      json_object_set_double_member (call->answer, "x", light.x);
      json_object_set_double_member (call->answer, "y", light.y);
    }
  json_object_set_string_member (
      call->answer, "instrument",
      oqc_interlock_get_light_meter (interlock_of (self), &(OqcLightAccuracy){ 0 }));
  return TRUE;
}

static gboolean
measure (OqcConsole *self, Call *call, GError **error)
{
  OqcReading reading = { 0 };

  json_object_set_boolean_member (call->answer, "simulated",
                                  oqc_equipment_is_simulated (self->equipment));
  if (call->light)
    return measure_light (self, call, error);
  if (!oqc_interlock_measure (interlock_of (self), call->rail, call->measurand, 0, &reading, error))
    return FALSE;
  json_object_set_double_member (call->answer, "value", reading.value);
  json_object_set_string_member (call->answer, "unit", oqc_measurand_get_unit (call->measurand));
  json_object_set_double_member (call->answer, "uncertainty", reading.uncertainty);
  json_object_set_string_member (call->answer, "instrument", reading.instrument);
  return TRUE;
}

static gboolean
parse_time (OqcConsole *self, const char *argument, Call *call, GError **error)
{
  return oqc_quantity_parse_time (argument, &call->time_ns)
         || oqc_app_refuse (
             error, "cannot read the time '%s'; write it like 500ms, 10s, 5min or 2h", argument);
}

static gboolean
let_time_pass (OqcConsole *self, Call *call, GError **error)
{
  return oqc_interlock_act (interlock_of (self),
                            &(OqcAction){ OQC_ACTION_WAIT, .wait_ns = call->time_ns },
                            call->cancellable, error);
}

static gboolean
status (OqcConsole *self, Call *call, GError **error)
{
  json_object_set_string_member (call->answer, "module", self->profile->part);
  json_object_set_string_member (call->answer, "bus", self->profile->bus);
  json_object_set_string_member (call->answer, "supply", self->profile->supply);
  json_object_set_boolean_member (call->answer, "powered", self->powered);
  json_object_set_boolean_member (call->answer, "asleep", self->asleep);
  json_object_set_boolean_member (call->answer, "simulated",
                                  oqc_equipment_is_simulated (self->equipment));
  return TRUE;
}

static gboolean help (OqcConsole *self, Call *call, GError **error);

static const Command commands[] = {
  { "power up", NULL, "Power the module up as its profile says; the glass is dark", NEEDS_BENCH,
    NULL, power_up },
  { "power down", NULL, "Power it down in order", NEEDS_NOTHING, NULL, power_down },
  { "sleep", NULL, "Put it to sleep, with its rails on", NEEDS_POWER, NULL, go_to_sleep },
  { "wake", NULL, "Wake it", NEEDS_POWER, NULL, wake },
  { "show", "PATTERN", "Show a pattern, such as all-on or lit=30, or a PNG file", NEEDS_POWER,
    parse_pattern, show },
  { "measure", "QUANTITY",
    "Measure icc, vcc, idd, vdd, ibat, vbat, vddio or luminance, in SI units", NEEDS_POWER,
    parse_quantity, measure },
  { "wait", "TIME", "Wait, such as 10s", NEEDS_BENCH, parse_time, let_time_pass },
  { "status", NULL, "Say which module this is, and whether it is powered", NEEDS_NOTHING, NULL,
    status },
  { "help", NULL, "List the commands", NEEDS_NOTHING, NULL, help },
  { "quit", NULL, "Power down and end, as the end of input does", NEEDS_NOTHING, NULL, power_down },
};

static gboolean
help (OqcConsole *self, Call *call, GError **error)
{
  JsonObject *list = json_object_new ();

  for (gsize i = 0; i < G_N_ELEMENTS (commands); i++)
    {
      g_autofree char *usage = g_strjoin (" ", commands[i].name, commands[i].argument, NULL);

      json_object_set_string_member (list, usage, commands[i].help);
    }
  json_object_set_object_member (call->answer, "commands", list);
  return TRUE;
}

/* Returns: (nullable): what follows @name in @line. */
static const char *
skip_name (const char *line, const char *name)
{
  g_auto (GStrv) words = g_strsplit (name, " ", -1);

  for (GStrv word = words; *word != NULL; word++)
    {
      gsize length = strlen (*word);

      if (g_ascii_strncasecmp (line, *word, length) != 0
          || (line[length] != '\0' && !g_ascii_isspace (line[length])))
        return NULL;
      line += length + strspn (line + length, " \t");
    }
  return line;
}

static const Command *
parse (OqcConsole *self, const char *line, Call *call, GError **error)
{
  g_autofree char *text = g_strstrip (g_utf8_make_valid (line, -1));

  for (const Command *command = commands; command < commands + G_N_ELEMENTS (commands); command++)
    {
      const char *argument = skip_name (text, command->name);

      if (argument == NULL)
        continue;
      if ((*argument != '\0') != (command->argument != NULL))
        {
          oqc_app_refuse (error, "write it as '%s%s%s'", command->name,
                          command->argument != NULL ? " " : "",
                          command->argument != NULL ? command->argument : "");
          return NULL;
        }
      return command->parse == NULL || command->parse (self, argument, call, error) ? command
                                                                                    : NULL;
    }
  oqc_app_refuse (error, "there is no command '%s'; 'help' lists them", text);
  return NULL;
}

static gboolean
run_command (OqcConsole *self, const Command *command, Call *call, GError **error)
{
  if (command->needs == NEEDS_POWER && !self->powered)
    return oqc_app_refuse (error, "the module %s; send 'power up' first",
                           self->timed_out ? "was left unattended, and so was powered down"
                                           : "has no power");
  if (command->needs == NEEDS_BENCH && interlock_of (self) == NULL
      && !oqc_equipment_connect (self->equipment, self->profile, error))
    return FALSE;
  return command->run (self, call, error)
         && oqc_equipment_check_violations (self->equipment, error);
}

static void
make_safe (OqcConsole *self, GError **cause)
{
  g_autoptr (GError) trouble = NULL;
  OqcInterlock *interlock = interlock_of (self);

  if (interlock != NULL && !oqc_interlock_power_down (interlock, &trouble)
      && oqc_interlock_is_powered (interlock))
    g_prefix_error (cause, "%s. ", trouble->message);
  self->powered = self->asleep = FALSE;
  oqc_equipment_disconnect (self->equipment);
}

JsonObject *
oqc_console_run (OqcConsole *self, const char *line, GCancellable *cancellable, GError **error)
{
  g_auto (Call) call = { .answer = json_object_new (), .cancellable = cancellable };
  GError *cause = NULL;
  const Command *command = parse (self, line, &call, &cause);

  json_object_set_boolean_member (call.answer, "ok", TRUE);
  if (command != NULL && run_command (self, command, &call, &cause))
    {
      if (g_str_equal (command->name, "quit"))
        json_object_set_boolean_member (call.answer, "quit", TRUE);
      return call.answer;
    }
  if (!oqc_app_error_is_input (cause))
    make_safe (self, &cause);
  json_object_set_boolean_member (call.answer, "ok", FALSE);
  json_object_set_string_member (call.answer, "error", cause->message);
  g_propagate_error (error, cause);
  return call.answer;
}

gboolean
oqc_console_check (OqcConsole *self, const char *line, GError **error)
{
  g_auto (Call) call = { 0 };

  return parse (self, line, &call, error) != NULL;
}

gboolean
oqc_console_is_blank (const char *line)
{
  const char *first = line + strspn (line, " \t\r");

  return *first == '\0' || *first == '#';
}

gint64
oqc_console_get_patience (OqcConsole *self)
{
  return self->powered ? oqc_interlock_get_fixture (interlock_of (self))->unattended_ns : 0;
}

OqcConsole *
oqc_console_new (OqcEquipment *equipment, OqcProfile *profile, GError **error)
{
  if (!oqc_equipment_connect (equipment, profile, error))
    return NULL;

  OqcConsole *self = g_new (OqcConsole, 1);

  *self = (OqcConsole){ equipment, oqc_profile_ref (profile) };
  return self;
}

void
oqc_console_free (OqcConsole *self)
{
  oqc_equipment_disconnect (self->equipment);
  oqc_profile_unref (self->profile);
  g_free (self);
}
