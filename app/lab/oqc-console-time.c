/* The commands that let time pass and that work the chamber, and the watch that is kept meanwhile.
 */
#include "app/lab/oqc-console-private.h"

#include "app/lab/oqc-lab-air.h"
#include "hw/config/oqc-quantity.h"
#include "sequences/oqc-ratings.h"

#include <math.h>

#define RAILS_PERIOD_NS (300 * OQC_S)
#define RUNNING_CHAMBER_PERIOD_NS (10 * OQC_S)
#define STOPPED_CHAMBER_PERIOD_NS (60 * OQC_S)
#define TOLERANCE_K 2.0
#define TOLERANCE_RH 5.0

static gint64
now_ns (OqcConsole *self)
{
  return oqc_equipment_now_ns (self->equipment);
}

static gboolean
has_chamber (OqcConsole *self)
{
  OqcChamberKind kind = oqc_equipment_get_chamber_kind (self->equipment);

  return kind != OQC_CHAMBER_NONE && kind != OQC_CHAMBER_MANUAL;
}

gboolean
oqc_console_plan_chamber (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  return has_chamber (self)
         || oqc_app_refuse (error, "the fixture has no chamber that the station can talk to; give "
                                   "its model and link under [chamber] in the fixture file");
}

/* Returns: FALSE */
static gboolean
blame_chamber (OqcConsole *self)
{
  self->chamber_failed = TRUE;
  return FALSE;
}

gboolean
oqc_console_read_chamber (OqcConsole *self, OqcChamberState *out, GError **error)
{
  OqcChamber *chamber = oqc_equipment_open_chamber (self->equipment, error);

  if (chamber == NULL || !oqc_chamber_read (chamber, out, error))
    return blame_chamber (self);
  self->chamber_due_ns =
      now_ns (self) + (out->running ? RUNNING_CHAMBER_PERIOD_NS : STOPPED_CHAMBER_PERIOD_NS);
  if (out->alarm[0] == '\0')
    return TRUE;
  g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_INSTRUMENT,
               "the chamber has an alarm (%s); clear it at its panel", out->alarm);
  return blame_chamber (self);
}

/* Returns: (transfer full) (nullable): what is wrong with the air for a powered module. */
static char *
find_bad_air (OqcConsole *self, const OqcChamberState *chamber)
{
  const OqcProfile *profile = self->profile;
  char celsius[G_ASCII_DTOSTR_BUF_SIZE];

  if (isnan (profile->ratings.operating.min_c))
    return chamber->running ? g_strdup_printf ("the chamber is running, and the profile of %s has "
                                               "no [ratings]; stop it, or add them",
                                               profile->part)
                            : NULL;
  if (oqc_ratings_allow (profile, chamber->measured.temperature_c, TRUE))
    return NULL;
  return g_strdup_printf (
      "the chamber's air is at %s °C, beyond the operating rating of %s; bring it within that with "
      "'chamber set' and 'chamber wait'",
      g_ascii_formatd (celsius, sizeof celsius, "%.1f", chamber->measured.temperature_c),
      profile->part);
}

gboolean
oqc_console_check_air (OqcConsole *self, GError **error)
{
  OqcChamberState chamber = { 0 };

  self->rails_due_ns = now_ns (self) + RAILS_PERIOD_NS;
  if (!has_chamber (self))
    return TRUE;
  if (!oqc_console_read_chamber (self, &chamber, error))
    {
      g_prefix_error (error, "the module may be in the fixture's chamber, so it stays off: ");
      return FALSE;
    }

  g_autofree char *bad_air = find_bad_air (self, &chamber);

  return bad_air == NULL || oqc_app_refuse (error, "%s", bad_air);
}

static gboolean
watch_chamber (OqcConsole *self, OqcChamberState *out, GError **error)
{
  if (!oqc_console_read_chamber (self, out, error))
    return FALSE;

  g_autofree char *trouble = oqc_console_is_powered (self) ? find_bad_air (self, out) : NULL;

  if (trouble == NULL && !out->running && !isnan (self->state.target.temperature_c))
    {
      trouble = g_strdup ("the chamber has stopped; look at its panel, then send 'chamber set'");
      self->state.target = (OqcClimate){ NAN, NAN };
    }
  if (trouble == NULL)
    return TRUE;
  g_set_error_literal (error, OQC_HW_ERROR, OQC_HW_ERROR_INSTRUMENT, trouble);
  return blame_chamber (self);
}

static gint64
get_rails_due_ns (OqcConsole *self)
{
  return oqc_console_is_powered (self) ? self->rails_due_ns : G_MAXINT64;
}

static gint64
get_chamber_due_ns (OqcConsole *self)
{
  gboolean matters = oqc_console_is_powered (self) || !isnan (self->state.target.temperature_c);

  return matters && has_chamber (self) ? self->chamber_due_ns : G_MAXINT64;
}

gboolean
oqc_console_watch (OqcConsole *self, GError **error)
{
  if (now_ns (self) >= get_chamber_due_ns (self)
      && !watch_chamber (self, &(OqcChamberState){ 0 }, error))
    return FALSE;
  if (now_ns (self) < get_rails_due_ns (self))
    return TRUE;
  self->rails_due_ns = now_ns (self) + RAILS_PERIOD_NS;
  return oqc_interlock_confirm_rails (oqc_console_get_interlock (self), error);
}

static gboolean
wait_watching (OqcConsole *self, gint64 end_ns, GCancellable *cancellable, GError **error)
{
  while (now_ns (self) < end_ns)
    {
      gint64 due_ns = MIN (get_rails_due_ns (self), get_chamber_due_ns (self));

      if (!oqc_equipment_wait_until (self->equipment, MIN (due_ns, end_ns), cancellable, error)
          || (due_ns < end_ns && !oqc_console_watch (self, error)))
        return FALSE;
    }
  return TRUE;
}

static gboolean
plan_wait (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  return oqc_quantity_parse_time (call->argument, &call->time_ns)
         || oqc_app_refuse (
             error, "cannot read the time '%s'; write it like 500ms, 10s, 5min or 2h, up to a year",
             call->argument);
}

static gboolean
let_time_pass (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  return wait_watching (self, now_ns (self) + call->time_ns, call->cancellable, error);
}

static gboolean
parse_climate (const char *text, OqcClimate *out)
{
  g_autoptr (GRegex) form = g_regex_new ("^([-+.0-9e]+)\\s*(?:°?C)?(?:\\s+([.0-9e+-]+)\\s*%?)?$",
                                         G_REGEX_CASELESS, G_REGEX_MATCH_DEFAULT, NULL);
  g_autoptr (GMatchInfo) match = NULL;

  if (!g_regex_match (form, text, G_REGEX_MATCH_DEFAULT, &match))
    return FALSE;

  g_auto (GStrv) parts = g_match_info_fetch_all (match);

  out->humidity_rh = NAN;
  return oqc_quantity_parse_number (parts[1], &out->temperature_c)
         && (parts[2] == NULL
             || (oqc_quantity_parse_number (parts[2], &out->humidity_rh) && out->humidity_rh >= 0
                 && out->humidity_rh <= 100));
}

static gboolean
plan_chamber_set (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  OqcClimate *target = &call->next.target;

  if (!parse_climate (call->argument, target))
    return oqc_app_refuse (error,
                           "cannot read the set point '%s'; give °C, and any humidity in %%, like "
                           "-40 or 60 90",
                           call->argument);
  return oqc_console_plan_chamber (self, call, error)
         && oqc_ratings_check (self->profile, target->temperature_c, target->humidity_rh,
                               oqc_console_state_is_powered (&call->next), error);
}

static gboolean
set_chamber (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  OqcChamber *chamber = oqc_equipment_open_chamber (self->equipment, error);
  g_autoptr (GError) cause = NULL;

  self->chamber_due_ns = 0;
  if (chamber == NULL)
    return blame_chamber (self);
  if (oqc_chamber_set (chamber, &call->next.target, &cause))
    return TRUE;
  if (g_error_matches (cause, OQC_HW_ERROR, OQC_HW_ERROR_UNSUPPORTED))
    return oqc_app_refuse (error, "%s", cause->message);
  g_propagate_error (error, g_steal_pointer (&cause));
  return blame_chamber (self);
}

static void
answer_air (OqcConsole *self, OqcConsoleCall *call, const OqcChamberState *chamber)
{
  oqc_console_answer_simulated (self, call);
  oqc_console_set_number (call->answer, "temperature", chamber->measured.temperature_c);
  oqc_console_set_number (call->answer, "humidity", chamber->measured.humidity_rh);
  json_object_set_boolean_member (call->answer, "running", chamber->running);
}

static gboolean
read_chamber (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  OqcChamberState chamber = { 0 };

  if (!watch_chamber (self, &chamber, error))
    return FALSE;
  answer_air (self, call, &chamber);
  return TRUE;
}

static gboolean
plan_chamber_wait (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  return plan_wait (self, call, error) && oqc_console_plan_chamber (self, call, error)
         && (!isnan (call->next.target.temperature_c)
             || oqc_app_refuse (error, "there is nothing to wait for; send 'chamber set' first"));
}

static gboolean
wait_for_chamber (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  gint64 start_ns = now_ns (self), end_ns = start_ns + call->time_ns;
  const OqcLabAir wanted = { self->state.target, TOLERANCE_K, TOLERANCE_RH };
  OqcChamberState chamber = { 0 };

  while (watch_chamber (self, &chamber, error))
    {
      answer_air (self, call, &chamber);
      if (oqc_lab_air_holds (&wanted, &chamber.measured))
        {
          oqc_console_set_number (call->answer, "waited", (now_ns (self) - start_ns) * 1e-9);
          return TRUE;
        }
      if (now_ns (self) >= end_ns)
        {
          g_set_error (
              error, OQC_HW_ERROR, OQC_HW_ERROR_TIMEOUT,
              "the chamber did not reach its set point in %s; allow longer, and look at its "
              "door",
              call->argument);
          return blame_chamber (self);
        }
      if (!wait_watching (self, MIN (self->chamber_due_ns, end_ns), call->cancellable, error))
        break;
    }
  return FALSE;
}

static gboolean
plan_chamber_off (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  call->next.target = (OqcClimate){ NAN, NAN };
  return oqc_console_plan_chamber (self, call, error);
}

static gboolean
stop_chamber (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  OqcChamber *chamber = oqc_equipment_open_chamber (self->equipment, error);

  if (chamber == NULL || !oqc_chamber_stop (chamber, error))
    return blame_chamber (self);
  json_object_set_boolean_member (call->answer, "stopped", oqc_chamber_can_stop (chamber));
  if (!oqc_chamber_can_stop (chamber))
    json_object_set_string_member (call->answer, "note",
                                   "it runs on at room temperature, as [chamber] has no run-event "
                                   "or run-key; switch it off by hand");
  return TRUE;
}

const OqcConsoleCommand oqc_console_time_commands[] = {
  { "wait", "TIME", "Wait, such as 10s", OQC_CONSOLE_NEEDS_BENCH, plan_wait, let_time_pass },
  { "chamber set", "CELSIUS [HUMIDITY]", "Start the chamber towards a set point",
    OQC_CONSOLE_NEEDS_BENCH, plan_chamber_set, set_chamber },
  { "chamber wait", "TIME", "Wait at most this long until it is within 2 K and 5 % of that",
    OQC_CONSOLE_NEEDS_BENCH, plan_chamber_wait, wait_for_chamber },
  { "chamber read", NULL, "Read its air", OQC_CONSOLE_NEEDS_BENCH, oqc_console_plan_chamber,
    read_chamber },
  { "chamber off", NULL, "Stop it", OQC_CONSOLE_NEEDS_BENCH, plan_chamber_off, stop_chamber },
  { NULL },
};
