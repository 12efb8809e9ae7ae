#include "sequences/oqc-profile-private.h"

#include "pattern-library/oqc-pattern.h"

#include <math.h>

#define ACCEPTABLE "acceptable"

static const char *const stage_names[] = {
  [OQC_STAGE_COSMETIC] = "cosmetic",
  [OQC_STAGE_ELECTRICAL] = "electrical",
  [OQC_STAGE_PATTERN] = "pattern",
  NULL,
};

static const char *const kind_names[] = {
  [OQC_STEP_COSMETIC] = "cosmetic",
  [OQC_STEP_VOLTAGE] = "voltage",
  [OQC_STEP_CURRENT] = "current",
  [OQC_STEP_PATTERN] = "pattern",
  NULL,
};

static void
class_free (OqcClassSpec *spec)
{
  g_free (spec->name);
  g_free (spec->aql);
  g_free (spec);
}

static void
step_free (OqcStep *step)
{
  g_free (step->name);
  g_free (step->title);
  g_free (step->pattern);
  g_clear_pointer (&step->frame, oqc_frame_unref);
  g_free (step->look_for);
  g_free (step->source);
  g_free (step);
}

static void
read_classes (OqcProfile *self, OqcConfig *config)
{
  g_auto (GStrv) names = oqc_config_list_sections (config, "class");

  self->standard = g_strdup (oqc_config_get_text (config, "sampling", "standard"));
  self->level = g_strdup (oqc_config_get_text (config, "sampling", "level"));
  for (GStrv name = names; *name != NULL; name++)
    {
      g_autofree char *section = g_strconcat ("class ", *name, NULL);
      OqcClassSpec *spec = g_new (OqcClassSpec, 1);

      *spec = (OqcClassSpec){ g_strdup (*name),
                              g_strdup (oqc_config_get_text (config, section, "aql")) };
      g_ptr_array_add (self->classes, spec);
    }
  if (self->classes->len == 0)
    oqc_config_fail (config, "sampling", NULL, "has no class; add [class major] with its aql");
}

static char *
read_defect_class (OqcProfile *self, OqcConfig *config, const char *section)
{
  g_autofree const char **choices = g_new0 (const char *, self->classes->len + 2);

  choices[0] = ACCEPTABLE;
  for (guint i = 0; i < self->classes->len; i++)
    choices[i + 1] = ((OqcClassSpec *) self->classes->pdata[i])->name;

  guint choice = oqc_config_get_choice (config, section, "class", choices);

  return choice > 0 ? g_strdup (choices[choice]) : NULL;
}

static OqcSizeRule *
read_rule (OqcConfig *config, const char *section, const char *key, const OqcDefect *defect)
{
  const char *text = oqc_config_get_text_or (config, section, key, NULL);
  g_autoptr (GError) error = NULL;
  OqcSizeRule *rule =
      text != NULL ? oqc_size_rule_parse (text, (const char *const *) defect->sizes, &error) : NULL;

  if (error != NULL)
    oqc_config_fail (config, section, key, "%s", error->message);
  return rule;
}

static void
read_defect (OqcProfile *self, OqcConfig *config, const char *name)
{
  g_autofree char *section = g_strconcat ("defect ", name, NULL);
  OqcDefect *defect = g_new0 (OqcDefect, 1);

  g_ptr_array_add (self->defects, defect);
  defect->name = g_strdup (name);
  defect->title = g_strdup (oqc_config_get_text (config, section, "title"));
  defect->defect_class = read_defect_class (self, config, section);
  defect->criteria = g_strdup (oqc_config_get_text_or (config, section, "criteria", NULL));
  defect->stage = oqc_config_get_choice (config, section, "stage", stage_names);
  defect->sizes = oqc_config_split (oqc_config_get_text_or (config, section, "sizes", ""), ", ");
  defect->ignore = read_rule (config, section, "ignore", defect);
  defect->allow = read_rule (config, section, "allow", defect);
  if (defect->allow != NULL)
    defect->allow_count = oqc_config_get_uint (config, section, "allow-count", 1, 100);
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

static void
read_limits (OqcProfile *self, OqcConfig *config, const char *section, OqcStep *step)
{
  step->unit = step->kind == OQC_STEP_VOLTAGE ? "V" : "A";
  step->rail = oqc_config_get_choice (config, section, "rail", oqc_rail_names);
  step->source = g_strdup (oqc_config_get_text (config, section, "source"));
  step->asleep = oqc_config_get_flag (config, section, "asleep");
  step->settle_ns = oqc_config_get_time_or (config, section, "settle", 0);
  if (step->rail == OQC_RAIL_PUMP && (!self->module.uses_pump || step->kind != OQC_STEP_VOLTAGE))
    oqc_config_fail (config, section, "rail",
                     "is the pump's output, which has only a voltage, and only with supply pump");

  /* A fed rail's voltage has the rail's own limits, and only a short is the module's fault. */
  if (step->kind == OQC_STEP_VOLTAGE && step->rail < OQC_N_FED_RAILS)
    {
      step->min = self->module.rails[step->rail].min_v;
      step->max = self->module.rails[step->rail].max_v;
      return;
    }

  step->min = oqc_config_get_quantity_or (config, section, "min", step->unit, NAN);
  step->max = oqc_config_get_quantity (config, section, "max", step->unit);
  step->above = read_defect_name (self, config, section, "above");
  if (!isnan (step->min))
    {
      step->detects_absence = oqc_config_get_flag (config, section, "detects-absence");
      step->below = step->detects_absence ? read_halting_defect (self, config, section, "below")
                                          : read_defect_name (self, config, section, "below");
    }
  if (step->min >= step->max || step->max == 0)
    oqc_config_fail (config, section, "max", "must be above min, and above 0");
}

static void
read_step (OqcProfile *self, OqcConfig *config, const char *name)
{
  g_autofree char *section = g_strconcat ("step ", name, NULL);
  OqcStep *step = g_new0 (OqcStep, 1);
  g_autoptr (GError) error = NULL;

  g_ptr_array_add (self->steps, step);
  if (!oqc_config_has_section (config, section))
    oqc_config_fail (config, "test", "steps", "lists '%s'; add a [step %s], or remove it", name,
                     name);
  step->name = g_strdup (name);
  step->kind = oqc_config_get_choice (config, section, "kind", kind_names);
  step->title = g_strdup (oqc_config_get_text (config, section, "title"));
  step->min = step->max = NAN;

  if (step->kind != OQC_STEP_COSMETIC)
    {
      step->pattern = g_strdup (oqc_config_get_text (config, section, "pattern"));
      step->frame = oqc_pattern_draw (step->pattern, &self->module.window.format, &error);
      if (step->frame == NULL)
        oqc_config_fail (config, section, "pattern", "is wrong: %s", error->message);
    }
  if (step->kind == OQC_STEP_COSMETIC || step->kind == OQC_STEP_PATTERN)
    step->look_for = g_strdup (oqc_config_get_text (config, section, "look-for"));
  else
    read_limits (self, config, section, step);
}

static void
read_steps (OqcProfile *self, OqcConfig *config)
{
  g_auto (GStrv) names = oqc_config_get_list (config, "test", "steps", ", ");
  gboolean powered = FALSE;

  for (GStrv name = names; *name != NULL; name++)
    {
      if (g_strv_contains ((const char *const *) name + 1, *name))
        oqc_config_fail (config, "test", "steps", "lists '%s' twice; remove one", *name);
      read_step (self, config, *name);

      gboolean cosmetic = ((OqcStep *) self->steps->pdata[name - names])->kind == OQC_STEP_COSMETIC;

      if (cosmetic && powered)
        oqc_config_fail (config, "test", "steps",
                         "has '%s' after a step that needs power; put cosmetic steps first", *name);
      powered |= !cosmetic;
    }
  if (!powered)
    oqc_config_fail (config, "test", "steps", "never powers the module; add a step that does");
}

void
oqc_profile_read_steps (OqcProfile *self, OqcConfig *config)
{
  g_auto (GStrv) defects = oqc_config_list_sections (config, "defect");

  self->classes = g_ptr_array_new_with_free_func ((GDestroyNotify) class_free);
  self->defects = g_ptr_array_new_with_free_func ((GDestroyNotify) oqc_defect_free);
  self->steps = g_ptr_array_new_with_free_func ((GDestroyNotify) step_free);

  read_classes (self, config);
  for (GStrv name = defects; *name != NULL; name++)
    read_defect (self, config, *name);
  self->no_response = read_halting_defect (self, config, "test", "no-response");
  self->overcurrent = read_halting_defect (self, config, "test", "overcurrent");
  read_steps (self, config);
}
