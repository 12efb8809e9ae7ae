/* The commands that measure: one quantity as things stand, or one of the profile's steps. */
#include "app/lab/oqc-console-private.h"

#include "app/report/oqc-lot-json.h"
#include "sequences/oqc-line-check.h"
#include "sequences/oqc-runner.h"

#include <math.h>

/* Of a rail's current limit: above it, a reading may be the supply's and not the module's. */
#define NEAR_LIMIT_SHARE 0.75

struct _OqcConsoleQuantity
{
  const char *name;
  OqcConsoleFunc plan, measure;
};

static void
answer_value (OqcConsole *self, OqcConsoleCall *call, double value, const char *unit)
{
  oqc_console_answer_simulated (self, call);
  oqc_console_set_number (call->answer, "value", value);
  json_object_set_string_member (call->answer, "unit", unit);
  self->last_value = value;
  self->last_unit = unit;
}

void
oqc_console_answer_reading (OqcConsole *self, OqcConsoleCall *call, const OqcReading *reading,
                            const char *unit)
{
  answer_value (self, call, reading->value, unit);
  oqc_console_set_number (call->answer, "uncertainty", reading->uncertainty);
  if (reading->instrument != NULL)
    json_object_set_string_member (call->answer, "instrument", reading->instrument);
}

static const OqcFixture *
get_fixture (OqcConsole *self)
{
  return oqc_interlock_get_fixture (oqc_console_get_interlock (self));
}

/* A current that is still rising would overload the range that the meter has just chosen. */
static gboolean
settle (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  return oqc_equipment_wait_until (self->equipment, self->settled_ns, call->cancellable, error);
}

static gboolean
plan_rail (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  if (!oqc_console_check_power (self, call, error))
    return FALSE;
  return call->rail != OQC_RAIL_PUMP
         || get_fixture (self)->rails[OQC_RAIL_PUMP].relays[OQC_VOLTAGE].pin != 0
         || oqc_app_refuse (error, "nothing measures the charge pump's output; give it a relay in "
                                   "the fixture file");
}

static gboolean
read_current (OqcConsole *self, OqcRail rail, OqcReading *out, GError **error)
{
  OqcInterlock *interlock = oqc_console_get_interlock (self);

  return oqc_interlock_measure (interlock, rail, OQC_CURRENT, 0, out, error)
         && (out->value < NEAR_LIMIT_SHARE * self->profile->module.rails[rail].current_limit_a
             || oqc_interlock_confirm_rails (interlock, error));
}

static gboolean
measure_current (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  OqcReading reading = { 0 };

  if (!read_current (self, call->rail, &reading, error))
    return FALSE;
  oqc_console_answer_reading (self, call, &reading, "A");
  return TRUE;
}

static gboolean
measure_voltage (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  OqcReading reading = { 0 };

  if (!oqc_interlock_measure (oqc_console_get_interlock (self), call->rail, OQC_VOLTAGE, 0,
                              &reading, error))
    return FALSE;
  oqc_console_answer_reading (self, call, &reading, "V");
  return TRUE;
}

static gboolean
measure_power (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  OqcReading volts = { 0 }, amperes = { 0 };

  if (!oqc_interlock_measure (oqc_console_get_interlock (self), OQC_RAIL_DISPLAY, OQC_VOLTAGE, 0,
                              &volts, error)
      || !read_current (self, OQC_RAIL_DISPLAY, &amperes, error))
    return FALSE;

  OqcReading watts = { volts.value * amperes.value,
                       amperes.uncertainty * fabs (volts.value)
                           + volts.uncertainty * fabs (amperes.value),
                       amperes.instrument };

  oqc_console_answer_reading (self, call, &watts, "W");
  return TRUE;
}

static gboolean
plan_light (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  return oqc_console_check_power (self, call, error)
         && (get_fixture (self)->light.connection.serial != NULL
             || oqc_app_refuse (error, "no light meter is connected; add [light-meter] to the "
                                       "fixture file"));
}

static gboolean
read_light (OqcConsole *self, OqcConsoleCall *call, OqcLight *out, GError **error)
{
  OqcInterlock *interlock = oqc_console_get_interlock (self);

  json_object_set_string_member (
      call->answer, "instrument",
      oqc_interlock_get_light_meter (interlock, &(OqcLightAccuracy){ 0 }));
  return oqc_interlock_measure_light (interlock, out, call->cancellable, error);
}

static gboolean
read_bright_light (OqcConsole *self, OqcConsoleCall *call, OqcLight *out, GError **error)
{
  return read_light (self, call, out, error)
         && (!out->too_dark
             || oqc_app_refuse (error, "the light meter sees nothing; show a lit pattern, and "
                                       "uncap and aim the meter"));
}

static void
answer_colour (OqcConsoleCall *call, const OqcLight *light)
{
  oqc_console_set_number (call->answer, "x", light->x);
  oqc_console_set_number (call->answer, "y", light->y);
}

static gboolean
measure_luminance (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  OqcLight light = { 0 };

  if (!read_light (self, call, &light, error))
    return FALSE;
  answer_value (self, call, light.too_dark ? 0 : light.luminance, "cd/m2");
  json_object_set_boolean_member (call->answer, "too_dark", light.too_dark);
  if (!light.too_dark)
    answer_colour (call, &light);
  return TRUE;
}

static gboolean
measure_colour (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  OqcLight light = { 0 };

  if (!read_bright_light (self, call, &light, error))
    return FALSE;
  answer_value (self, call, g_str_equal (call->quantity->name, "cie-x") ? light.x : light.y, "");
  answer_colour (call, &light);
  return TRUE;
}

static gboolean
plan_ratio (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  return plan_light (self, call, error) && oqc_console_plan_picture (self, call, error);
}

static gboolean
measure_ratio (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  g_autoptr (OqcFrame) black = oqc_frame_new (&self->profile->module.window.format);
  OqcLight lit = { 0 }, dark = { 0 };
  OqcLightAccuracy accuracy = { 0 };

  if (!read_bright_light (self, call, &lit, error) || !oqc_console_show (self, black, error)
      || !settle (self, call, error) || !read_light (self, call, &dark, error)
      || !oqc_console_show (self, self->picture, error))
    return FALSE;
  oqc_interlock_get_light_meter (oqc_console_get_interlock (self), &accuracy);

  gboolean below_floor = dark.too_dark || dark.luminance < accuracy.darkest;

  answer_value (self, call, lit.luminance / (below_floor ? accuracy.darkest : dark.luminance), "");
  json_object_set_boolean_member (call->answer, "at_least", below_floor);
  return TRUE;
}

static gboolean
plan_ram (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  if (!oqc_bus_kind_is_parallel (self->profile->module.bus.kind))
    return oqc_app_refuse (error, "RAM cannot be read over %s; use a parallel bus",
                           self->profile->bus);
  return oqc_console_check_power (self, call, error)
         && oqc_console_plan_picture (self, call, error);
}

/* The picture and its inverse take every bit both ways. */
static gboolean
measure_ram (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  OqcInterlock *interlock = oqc_console_get_interlock (self);
  g_autoptr (OqcFrame) inverse = oqc_frame_new_inverse (self->picture);
  guint n_wrong = 0, n_wrong_inverse = 0;

  if (!oqc_interlock_test_ram (interlock, inverse, &n_wrong_inverse, error)
      || !oqc_interlock_test_ram (interlock, self->picture, &n_wrong, error))
    return FALSE;
  oqc_console_note_change (self);
  answer_value (self, call, n_wrong + n_wrong_inverse, "");
  return TRUE;
}

static gboolean
measure_temperature (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  OqcChamberState chamber = { 0 };

  if (!oqc_console_read_chamber (self, &chamber, error))
    return FALSE;
  answer_value (self, call, chamber.measured.temperature_c, "°C");
  return TRUE;
}

static gboolean
measure_humidity (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  OqcChamberState chamber = { 0 };

  if (!oqc_console_read_chamber (self, &chamber, error))
    return FALSE;
  if (isnan (chamber.measured.humidity_rh))
    return oqc_app_refuse (error, "the chamber gives no humidity now; set one, if it can hold it");
  answer_value (self, call, chamber.measured.humidity_rh, "%");
  return TRUE;
}

static const OqcConsoleQuantity voltage = { NULL, plan_rail, measure_voltage };
static const OqcConsoleQuantity current = { NULL, plan_rail, measure_current };
static const OqcConsoleQuantity quantities[] = {
  { "power", oqc_console_check_power, measure_power },
  { "luminance", plan_light, measure_luminance },
  { "cie-x", plan_light, measure_colour },
  { "cie-y", plan_light, measure_colour },
  { "contrast-ratio", plan_ratio, measure_ratio },
  { "ram", plan_ram, measure_ram },
  { "temperature", oqc_console_plan_chamber, measure_temperature },
  { "humidity", oqc_console_plan_chamber, measure_humidity },
};

static gboolean
plan_measure (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  const OqcModuleSpec *module = &self->profile->module;
  g_autofree char *voltages = oqc_console_list_rails (module, OQC_VOLTAGE);
  g_autofree char *currents = oqc_console_list_rails (module, OQC_CURRENT);
  g_autoptr (GString) others = g_string_new (NULL);

  if (oqc_console_find_rail (module, call->argument, OQC_VOLTAGE, &call->rail))
    call->quantity = &voltage;
  else if (oqc_console_find_rail (module, call->argument, OQC_CURRENT, &call->rail))
    call->quantity = &current;
  for (gsize i = 0; i < G_N_ELEMENTS (quantities); i++)
    {
      if (g_ascii_strcasecmp (call->argument, quantities[i].name) == 0)
        call->quantity = &quantities[i];
      g_string_append_printf (others, ", %s", quantities[i].name);
    }
  if (call->quantity == NULL)
    return oqc_app_refuse (error, "cannot measure '%s' here; use one of %s, %s%s", call->argument,
                           voltages, currents, others->str);
  call->next.has_measured = TRUE;
  return call->quantity->plan (self, call, error);
}

static gboolean
measure (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  return settle (self, call, error) && call->quantity->measure (self, call, error);
}

static gboolean
plan_commands (OqcConsole *self, OqcConsoleCall *call, GBytes *commands, GError **error)
{
  return commands == NULL
         || oqc_power_rules_apply (&call->next.model, &self->profile->module,
                                   &(OqcAction){ OQC_ACTION_SEND, .commands = commands }, error);
}

static gboolean
plan_step (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  const GPtrArray *steps = self->profile->steps;

  for (guint i = 0; i < steps->len && call->step == NULL; i++)
    if (g_ascii_strcasecmp (((OqcStep *) steps->pdata[i])->name, call->argument) == 0)
      call->step = steps->pdata[i];
  if (call->step == NULL)
    return oqc_app_refuse (error, "there is no step '%s'; 'steps' lists them", call->argument);
  if (call->step->kind == OQC_STEP_COSMETIC)
    return oqc_app_refuse (error,
                           "the step '%s' is for a person; grade what you see with 'oqc grade'",
                           call->step->name);
  for (OqcRail rail = 0; rail < OQC_N_FED_RAILS; rail++)
    if (call->step->kind == OQC_STEP_VOLTAGE && call->step->rail != OQC_RAIL_PUMP
        && call->next.volts[rail] != self->profile->module.rails[rail].nominal_v)
      return oqc_app_refuse (error,
                             "the step '%s' checks the bench at the profile's own voltages; "
                             "after 'set', use 'measure'",
                             call->step->name);

  g_autofree char *obstacle = oqc_equipment_find_obstacle (self->equipment, call->step);

  if (obstacle != NULL)
    return oqc_app_refuse (error, "this bench cannot judge the step '%s': %s", call->step->name,
                           obstacle);
  call->next.has_measured |= call->step->unit != NULL;
  return (!oqc_step_is_optical (call->step) || plan_light (self, call, error))
         && (call->next.model.lit
             || oqc_console_plan_sequence (self, call, OQC_SEQUENCE_WAKE, error))
         && plan_commands (self, call, call->step->before, error)
         && oqc_console_plan_picture (self, call, error)
         && plan_commands (self, call, call->step->after, error);
}

static void
describe_step (JsonObject *object, const OqcStep *step)
{
  json_object_set_string_member (object, "name", step->name);
  json_object_set_string_member (object, "title", step->title);
  if (step->look_for != NULL)
    json_object_set_string_member (object, "look_for", step->look_for);
  if (step->unit == NULL)
    return;
  json_object_set_string_member (object, "unit", step->unit);
  oqc_console_set_number (object, "min", step->min);
  oqc_console_set_number (object, "max", step->max);
}

static gboolean
run_step (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  const OqcStep *step = call->step;
  OqcLineAdvice advice;
  g_autoptr (OqcStepResult) result =
      settle (self, call, error) ? oqc_runner_run_step (
          oqc_console_get_interlock (self), self->profile, step, call->cancellable, error)
                                 : NULL;

  if (result == NULL)
    return FALSE;
  oqc_frame_unref (self->picture);
  self->picture = oqc_frame_ref (step->frame);
  oqc_console_note_change (self);
  self->failed_step |= result->status == OQC_STATUS_FAIL;

  describe_step (call->answer, step);
  json_object_set_string_member (call->answer, "status", oqc_status_to_string (result->status));
  if (result->note != NULL)
    json_object_set_string_member (call->answer, "note", result->note);
  if (oqc_line_advice_load (result, &advice))
    oqc_lot_json_set_suspects (call->answer, &advice);
  if (step->unit != NULL)
    oqc_console_answer_reading (
        self, call, &(OqcReading){ result->value, result->uncertainty, result->instrument },
        step->unit);
  return TRUE;
}

static gboolean
list_steps (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  JsonArray *list = json_array_new ();

  for (guint i = 0; i < self->profile->steps->len; i++)
    {
      const OqcStep *step = self->profile->steps->pdata[i];

      if (step->kind == OQC_STEP_COSMETIC)
        continue;

      JsonObject *entry = json_object_new ();

      describe_step (entry, step);
      json_array_add_object_element (list, entry);
    }
  json_object_set_array_member (call->answer, "steps", list);
  return TRUE;
}

static gboolean
plan_lines (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  const char *obstacle =
      oqc_line_check_find_obstacle (oqc_console_get_interlock (self), self->profile, FALSE);

  if (obstacle != NULL)
    return oqc_app_refuse (
        error, "this bench cannot check lines, as %s; look at the patterns instead", obstacle);
  return oqc_console_check_power (self, call, error)
         && oqc_console_plan_picture (self, call, error);
}

static gboolean
check_lines (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  OqcInterlock *interlock = oqc_console_get_interlock (self);
  g_autoptr (OqcFrame) black = oqc_frame_new (&self->profile->module.window.format);
  OqcLineAdvice advice = { 0 };

  if (!oqc_console_show (self, black, error) || !settle (self, call, error)
      || !oqc_line_check_run (interlock, self->profile, &advice, call->cancellable, error)
      || !oqc_interlock_confirm_rails (interlock, error)
      || !oqc_console_show (self, self->picture, error))
    return FALSE;
  /* Two empty lists would be taken for a good glass. */
  if (advice.n_suspects == 0 && advice.doubt != NULL)
    return oqc_app_refuse (error, "the line check cannot tell, as %s; look at the patterns instead",
                           advice.doubt);

  g_autofree char *note = oqc_line_advice_describe (&advice);

  oqc_lot_json_set_suspects (call->answer, &advice);
  json_object_set_boolean_member (call->answer, "complete", advice.doubt == NULL);
  json_object_set_string_member (call->answer, "note", note);
  oqc_console_answer_simulated (self, call);
  return TRUE;
}

const OqcConsoleCommand oqc_console_measure_commands[] = {
  { "measure", "QUANTITY",
    "Measure icc, vcc, idd, vdd, ibat, vbat, vddio, power, luminance, cie-x, cie-y, "
    "contrast-ratio, ram, temperature or humidity, in SI units",
    OQC_CONSOLE_NEEDS_BENCH, plan_measure, measure },
  { "check lines", NULL, "Name the rows and columns that seem missing or shorted, by their current",
    OQC_CONSOLE_NEEDS_BENCH, plan_lines, check_lines },
  { "step", "STEP", "Do one of the profile's steps, and judge it by its limits",
    OQC_CONSOLE_NEEDS_POWER, plan_step, run_step },
  { "steps", NULL, "List those steps", OQC_CONSOLE_NEEDS_NOTHING, NULL, list_steps },
  { NULL },
};
