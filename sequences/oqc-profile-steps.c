#include "sequences/oqc-profile-private.h"

#include "hw/fixture/oqc-power-rules.h"
#include "hw/host/oqc-host.h"
#include "pattern-library/oqc-pattern.h"

#include <math.h>

/* Two frames of the slowest glass. */
#define LINE_SETTLE_NS (20 * OQC_MS)
#define MOST_LINE_READINGS 50

typedef enum
{
  LINES_OFF,
  LINES_ADVISE,
  LINES_FAIL,
} LinesMode;

static const char *const lines_mode_names[] = { "off", "advise", "fail", NULL };

static const char *const kind_names[] = {
  [OQC_STEP_COSMETIC] = "cosmetic",   [OQC_STEP_VOLTAGE] = "voltage",
  [OQC_STEP_CURRENT] = "current",     [OQC_STEP_PATTERN] = "pattern",
  [OQC_STEP_POWER] = "power",         [OQC_STEP_RAM] = "ram",
  [OQC_STEP_LUMINANCE] = "luminance", [OQC_STEP_CIE_X] = "cie-x",
  [OQC_STEP_CIE_Y] = "cie-y",         [OQC_STEP_CONTRAST] = "contrast",
  [OQC_STEP_LINES] = "lines",         NULL,
};

static const char *const units[G_N_ELEMENTS (kind_names)] = {
  [OQC_STEP_VOLTAGE] = "V",       [OQC_STEP_CURRENT] = "A", [OQC_STEP_POWER] = "W",
  [OQC_STEP_LUMINANCE] = "cd/m2", [OQC_STEP_CIE_X] = "",    [OQC_STEP_CIE_Y] = "",
  [OQC_STEP_CONTRAST] = "",
};

static void
step_free (OqcStep *step)
{
  g_free (step->name);
  g_free (step->title);
  g_free (step->pattern);
  g_clear_pointer (&step->frame, oqc_frame_unref);
  g_clear_pointer (&step->before, g_bytes_unref);
  g_clear_pointer (&step->after, g_bytes_unref);
  g_free (step->look_for);
  g_free (step->source);
  g_free (step);
}

/* What the station finds by itself has to fail the unit. */
static const OqcDefect *
read_defect_name (OqcProfile *self, OqcConfig *config, const char *section, const char *key)
{
  const char *name = oqc_config_get_text (config, section, key);
  const OqcDefect *defect = oqc_defect_find (self->defects, name);

  if (defect == NULL || defect->defect_class == NULL)
    oqc_config_fail (config, section, key, "is '%s'; name a [defect] that is not acceptable", name);
  return defect;
}

/* A defect that ends a unit's test early has to be of the gravest class. Otherwise that class would
 * count the unit as good, with its steps undone. */
static const OqcDefect *
read_halting_defect (OqcProfile *self, OqcConfig *config, const char *section, const char *key)
{
  const OqcDefect *defect = read_defect_name (self, config, section, key);

  if (!oqc_config_is_ok (config))
    return defect;

  const char *gravest = ((OqcClassSpec *) self->classes->pdata[0])->name;

  if (!g_str_equal (defect->defect_class, gravest))
    oqc_config_fail (config, section, key, "ends the unit's test, so name a %s defect", gravest);
  return defect;
}

/* No limit may lie where the module would have been destroyed, or the supply would not let it get.
 */
static void
check_reachable (OqcProfile *self, OqcConfig *config, const char *section, const OqcStep *step)
{
  if (step->rail == OQC_RAIL_PUMP)
    {
      if (step->max > self->module.controller->vcc_absolute_max_v)
        oqc_config_fail (config, section, "max", "is above VCC's absolute maximum; lower it");
      return;
    }

  const OqcRailSpec *rail = &self->module.rails[step->rail];

  if (step->max / (step->kind == OQC_STEP_POWER ? rail->nominal_v : 1) >= rail->current_limit_a)
    oqc_config_fail (config, section, "max",
                     "is beyond the current-limit of %s; lower it, or raise that", rail->name);
}

/* A report must not credit the datasheet with a limit that a site has changed. */
static void
note_changed_limits (OqcConfig *config, const char *section, const char *limits_section,
                     OqcStep *step)
{
  if (oqc_config_is_overridden (config, section, "source")
      || !(oqc_config_is_overridden (config, limits_section, "min")
           || oqc_config_is_overridden (config, limits_section, "max")))
    return;

  g_autofree char *original = step->source;

  step->source = g_strdup_printf ("changed by this site, from %s", original);
}

static void
read_limits (OqcProfile *self, OqcConfig *config, const char *section, OqcStep *step)
{
  gboolean optical = oqc_step_is_optical (step);

  step->source = g_strdup (oqc_config_get_text (config, section, "source"));
  if (!optical)
    {
      step->rail = oqc_config_get_choice (config, section, "rail", oqc_rail_names);
      step->asleep = oqc_config_get_flag (config, section, "asleep");
    }
  if (!oqc_module_spec_has_rail (&self->module, step->rail)
      || (step->rail == OQC_RAIL_PUMP && step->kind != OQC_STEP_VOLTAGE))
    oqc_config_fail (config, section, "rail",
                     "cannot be measured so here: io needs a module with VDDIO, and pump has only "
                     "a voltage, and only with supply pump");

  /* A fed rail's voltage has the rail's own limits, and only a short is the module's fault. */
  if (step->kind == OQC_STEP_VOLTAGE && step->rail < OQC_N_FED_RAILS)
    {
      g_autofree char *rail_section = g_strconcat ("rail ", oqc_rail_names[step->rail], NULL);

      note_changed_limits (config, section, rail_section, step);
      step->min = self->module.rails[step->rail].min_v;
      step->max = self->module.rails[step->rail].max_v;
      return;
    }

  note_changed_limits (config, section, section, step);
  step->min = oqc_config_get_quantity_or (config, section, "min", step->unit, NAN);
  step->max = optical && !isnan (step->min)
                  ? oqc_config_get_quantity_or (config, section, "max", step->unit, NAN)
                  : oqc_config_get_quantity (config, section, "max", step->unit);
  if (!isnan (step->max))
    step->above = read_defect_name (self, config, section, "above");
  if (!isnan (step->min))
    {
      step->detects_absence = oqc_config_get_flag (config, section, "detects-absence");
      step->below = step->detects_absence ? read_halting_defect (self, config, section, "below")
                                          : read_defect_name (self, config, section, "below");
    }
  if (step->min >= step->max || step->max == 0)
    oqc_config_fail (config, section, "max", "must be above min, and above 0");
  if (!optical)
    check_reachable (self, config, section, step);
}

static void
read_pattern (OqcProfile *self, OqcConfig *config, const char *section, OqcStep *step)
{
  const OqcFormat *format = &self->module.window.format;
  g_autoptr (GError) error = NULL;

  step->pattern = g_strdup (oqc_config_get_text (config, section, "pattern"));
  if (oqc_pattern_is_file (step->pattern))
    {
      g_autofree char *picture = oqc_profile_name_picture_section (step->pattern);
      const char *encoded = oqc_config_get_text_or (config, picture, "png", NULL);
      gsize length = 0;
      g_autofree guint8 *png = encoded != NULL ? g_base64_decode (encoded, &length) : NULL;

      if (png == NULL)
        oqc_config_fail (config, section, "pattern",
                         "cannot be read; put a PNG of that name, under 1 MiB, beside the profile");
      else
        step->frame = oqc_frame_new_from_png (png, length, format, &error);
    }
  else
    step->frame = oqc_pattern_draw (step->pattern, format, &error);
  if (error != NULL)
    oqc_config_fail (config, section, "pattern", "is wrong: %s", error->message);
}

static GBytes *
read_condition (OqcProfile *self, OqcConfig *config, const char *section, const char *key)
{
  GBytes *commands =
      oqc_profile_read_commands (&self->module, config, oqc_config_get_text (config, section, key));
  OqcPowerModel lit = { .rail_on = { TRUE, TRUE, TRUE }, .was_reset = TRUE, .lit = TRUE };

  if (!oqc_power_rules_apply (&lit, &self->module,
                              &(OqcAction){ OQC_ACTION_SEND, .commands = commands }, NULL)
      || !lit.lit || lit.locked)
    oqc_config_fail (config, section, key,
                     "leaves the display off or locked; use 'asleep' for that");
  return commands;
}

/* Returns: FALSE if it is switched off. */
static gboolean
read_line_check (OqcProfile *self, OqcConfig *config, const char *section, OqcStep *step)
{
  LinesMode mode = oqc_config_get_choice (config, section, "mode", lines_mode_names);

  step->pattern = g_strdup (OQC_DARK_PATTERN);
  step->frame = oqc_frame_new (&self->module.window.format);
  step->rail = OQC_RAIL_DISPLAY;
  step->only_advises = mode == LINES_ADVISE;
  step->above = read_defect_name (self, config, section, "defect");
  self->line_check.settle_ns = oqc_config_get_time_or (config, section, "settle", LINE_SETTLE_NS);
  if (oqc_config_has (config, section, "readings"))
    self->line_check.n_readings =
        oqc_config_get_uint (config, section, "readings", 1, MOST_LINE_READINGS);
  return mode != LINES_OFF;
}

/* Returns: (nullable): NULL for one that is switched off. */
static OqcStep *
read_step (OqcProfile *self, OqcConfig *config, const char *name)
{
  g_autofree char *section = g_strconcat ("step ", name, NULL);
  OqcStep *step = g_new0 (OqcStep, 1);

  if (!oqc_config_has_section (config, section))
    oqc_config_fail (config, "test", "steps", "lists '%s'; add a [step %s], or remove it", name,
                     name);
  step->name = g_strdup (name);
  step->kind = oqc_config_get_choice (config, section, "kind", kind_names);
  step->title = g_strdup (oqc_config_get_text (config, section, "title"));
  step->unit = units[step->kind];
  step->min = step->max = NAN;

  if (step->kind == OQC_STEP_LINES)
    {
      if (!read_line_check (self, config, section, step))
        g_clear_pointer (&step, step_free);
      return step;
    }

  if (step->kind != OQC_STEP_COSMETIC)
    {
      read_pattern (self, config, section, step);
      step->settle_ns = oqc_config_get_time_or (config, section, "settle", 0);
      if (oqc_config_has (config, section, "before"))
        {
          step->before = read_condition (self, config, section, "before");
          step->after = read_condition (self, config, section, "after");
        }
    }
  if (step->kind == OQC_STEP_RAM)
    step->above = read_defect_name (self, config, section, "defect");
  else if (step->unit != NULL)
    read_limits (self, config, section, step);
  else
    step->look_for = g_strdup (oqc_config_get_text (config, section, "look-for"));
  return step;
}

static void
read_steps (OqcProfile *self, OqcConfig *config)
{
  g_auto (GStrv) names = oqc_config_get_list (config, "test", "steps", ", ");
  gboolean powered = FALSE, always_tested = FALSE;

  for (GStrv name = names; *name != NULL && oqc_config_is_ok (config); name++)
    {
      OqcStep *step = read_step (self, config, *name);

      if (g_strv_contains ((const char *const *) name + 1, *name))
        oqc_config_fail (config, "test", "steps", "lists '%s' twice; remove one", *name);
      if (step == NULL)
        continue;
      if (step->kind == OQC_STEP_COSMETIC && powered)
        oqc_config_fail (config, "test", "steps",
                         "has '%s' after a step that needs power; put cosmetic steps first", *name);
      powered |= step->kind != OQC_STEP_COSMETIC;
      always_tested |= step->kind != OQC_STEP_COSMETIC && step->kind != OQC_STEP_RAM
                       && step->kind != OQC_STEP_LINES && !oqc_step_is_optical (step);

      /* A serial bus cannot be read. */
      if (step->kind == OQC_STEP_RAM && !oqc_bus_kind_is_parallel (self->module.bus.kind))
        step_free (step);
      else
        g_ptr_array_add (self->steps, step);
    }
  if (!always_tested)
    oqc_config_fail (config, "test", "steps",
                     "could pass a dead module; add a current or pattern step");
}

void
oqc_profile_read_steps (OqcProfile *self, OqcConfig *config)
{
  self->steps = g_ptr_array_new_with_free_func ((GDestroyNotify) step_free);
  self->no_response = read_halting_defect (self, config, "test", "no-response");
  self->overcurrent = read_halting_defect (self, config, "test", "overcurrent");
  self->line_check.settle_ns = LINE_SETTLE_NS;
  self->line_check.n_readings = 1;
  read_steps (self, config);
}
