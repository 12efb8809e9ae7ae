#include "sequences/oqc-profile-private.h"

#include "sequences/oqc-lab-test.h"

#define PROFILE_FORMAT 1
#define MOST_STEPS 500
#define MOST_DEFECTS 1000
#define MOST_CLASSES 20

static void
profile_clear (gpointer data)
{
  OqcProfile *self = data;

  g_free (self->part);
  g_free (self->description);
  g_free (self->notice);
  g_free (self->text);
  g_free (self->virtual_twin);
  g_strfreev (self->buses);
  g_strfreev (self->supplies);
  oqc_module_spec_clear (&self->module);
  g_clear_pointer (&self->steps, g_ptr_array_unref);
  g_clear_pointer (&self->defects, g_ptr_array_unref);
  g_clear_pointer (&self->classes, g_ptr_array_unref);
  g_clear_pointer (&self->lab_tests, g_ptr_array_unref);
  g_free (self->standard);
  g_free (self->conditions.other);
}

OqcProfile *
oqc_profile_ref (OqcProfile *self)
{
  return g_atomic_rc_box_acquire (self);
}

void
oqc_profile_unref (OqcProfile *self)
{
  g_atomic_rc_box_release_full (self, profile_clear);
}

OqcStage
oqc_step_get_stage (const OqcStep *step)
{
  return step->kind == OQC_STEP_COSMETIC  ? OQC_STAGE_COSMETIC
         : step->kind == OQC_STEP_PATTERN ? OQC_STAGE_PATTERN
                                          : OQC_STAGE_MEASURED;
}

gboolean
oqc_step_is_optical (const OqcStep *step)
{
  return step->kind == OQC_STEP_LUMINANCE || step->kind == OQC_STEP_CIE_X
         || step->kind == OQC_STEP_CIE_Y || step->kind == OQC_STEP_CONTRAST;
}

gboolean
oqc_step_is_optional (const OqcStep *step)
{
  return oqc_step_is_optical (step) || step->only_advises;
}

static const char *
choose (OqcProfile *self, GStrv offered, const char *what, const char *wanted, GError **error)
{
  g_autofree char *list = g_strjoinv (" or ", offered);

  for (GStrv name = offered; *name != NULL; name++)
    if (wanted == NULL || g_ascii_strcasecmp (*name, wanted) == 0)
      return *name;
  g_set_error (error, OQC_CONFIG_ERROR, OQC_CONFIG_ERROR_INVALID,
               "the profile of %s has no %s '%s'; use %s", self->part, what, wanted, list);
  return NULL;
}

/* Takes @names. */
static void
check_count (OqcConfig *config, const char *kind, GStrv names, guint most)
{
  if (g_strv_length (names) > most)
    {
      g_autofree char *section = g_strconcat (kind, " ", names[most], NULL);

      oqc_config_fail (config, section, NULL,
                       "is past the %u of its kind that a profile may have; remove some", most);
    }
  g_strfreev (names);
}

static gboolean
check_counts (OqcConfig *config, GError **error)
{
  check_count (config, "step", oqc_config_list_sections (config, "step"), MOST_STEPS);
  check_count (config, "defect", oqc_config_list_sections (config, "defect"), MOST_DEFECTS);
  check_count (config, "class", oqc_config_list_sections (config, "class"), MOST_CLASSES);
  return oqc_config_check (config, error);
}

static OqcProfile *
resolve (OqcConfig *config, const char *text, const char *bus, const char *supply, GError **error)
{
  g_autoptr (OqcProfile) self = g_atomic_rc_box_new0 (OqcProfile);

  oqc_config_set_variants (config, (const char *const[]){ NULL });
  oqc_config_require_format (config, "module", PROFILE_FORMAT);
  oqc_config_has (config, "module", "extends");
  self->text = g_strdup (text);
  self->part = g_strdup (oqc_config_get_text (config, "module", "part"));
  self->description = g_strdup (oqc_config_get_text (config, "module", "description"));
  self->notice = g_strdup (oqc_config_get_text_or (config, "module", "notice", NULL));
  self->virtual_twin =
      g_strdup (oqc_config_get_text_or (config, "module", "virtual-twin", self->part));
  self->buses = oqc_config_get_list (config, "module", "buses", ", ");
  self->supplies = oqc_config_get_list (config, "module", "supplies", ", ");
  if (!oqc_config_check (config, error))
    return NULL;

  self->bus = choose (self, self->buses, "bus", bus, error);
  self->supply = self->bus != NULL ? choose (self, self->supplies, "supply", supply, error) : NULL;
  if (self->supply == NULL)
    return NULL;

  oqc_config_set_variants (config, (const char *const[]){ self->supply, self->bus, NULL });
  oqc_profile_read_module (self, config);
  oqc_profile_read_catalogue (self, config);
  oqc_profile_read_lot (self, config);
  self->lab_tests = oqc_lab_tests_read (config);
  if (oqc_config_is_ok (config))
    oqc_profile_read_steps (self, config);
  return oqc_config_check (config, error) ? g_steal_pointer (&self) : NULL;
}

OqcProfile *
oqc_profile_new_from_text (const char *text, const char *bus, const char *supply, GError **error)
{
  g_autoptr (OqcConfig) config = oqc_config_new ();

  oqc_config_add_text (config, "the stored profile", text, FALSE);
  return resolve (config, text, bus, supply, error);
}

static gboolean
comes_again (GStrv name)
{
  return g_strv_contains ((const char *const *) name + 1, *name);
}

/* One of @part and @path is NULL. */
static OqcProfile *
load (const char *part, const char *path, const char *bus, const char *supply, GError **error)
{
  g_autoptr (OqcConfig) config = oqc_config_new ();
  g_autofree char *text = oqc_profile_add_files (config, part, path, error);
  g_autoptr (OqcProfile) self = text != NULL && check_counts (config, error)
                                    ? resolve (config, text, bus, supply, error)
                                    : NULL;

  if (self == NULL)
    return NULL;

  /* Only after every variant has been read is it known which keys none of them reads. */
  for (GStrv each_bus = self->buses; *each_bus != NULL; each_bus++)
    for (GStrv each_supply = self->supplies; *each_supply != NULL && !comes_again (each_bus);
         each_supply++)
      if ((*each_bus != self->bus || *each_supply != self->supply) && !comes_again (each_supply))
        {
          g_autoptr (OqcProfile) variant = resolve (config, text, *each_bus, *each_supply, error);

          if (variant == NULL)
            return NULL;
        }
  return oqc_config_finish (config, error) ? g_steal_pointer (&self) : NULL;
}

OqcProfile *
oqc_profile_load (const char *part, const char *bus, const char *supply, GError **error)
{
  return load (part, NULL, bus, supply, error);
}

OqcProfile *
oqc_profile_load_file (const char *path, GError **error)
{
  return load (NULL, path, NULL, NULL, error);
}
