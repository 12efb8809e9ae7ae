#include "sequences/oqc-profile-private.h"

#define ACCEPTABLE "acceptable"

static void
class_free (OqcClassSpec *spec)
{
  g_free (spec->name);
  g_free (spec->level);
  g_free (spec->aql);
  g_free (spec->place);
  g_free (spec);
}

static void
read_classes (OqcProfile *self, OqcConfig *config)
{
  g_auto (GStrv) names = oqc_config_list_sections (config, "class");

  self->standard = g_strdup (oqc_config_get_text (config, "sampling", "standard"));

  for (GStrv name = names; *name != NULL; name++)
    {
      g_autofree char *section = g_strconcat ("class ", *name, NULL);
      OqcClassSpec *spec = g_new (OqcClassSpec, 1);

      spec->name = g_strdup (*name);
      spec->level = g_strdup (oqc_config_get_text (
          config, oqc_config_has (config, section, "level") ? section : "sampling", "level"));
      spec->aql = g_strdup (oqc_config_get_text_or (config, section, "aql", NULL));
      spec->place = oqc_config_locate (config, section, spec->aql != NULL ? "aql" : "");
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
parse_rule (OqcConfig *config, const char *section, const char *key, const char *text,
            const OqcDefect *defect)
{
  OqcSizeRule *rule = oqc_size_rule_parse (text, (const char *const *) defect->sizes);

  if (rule == NULL)
    oqc_config_fail (config, section, key,
                     "is '%s'; write it like 'x <= 6 and y <= 1', over at most %d listed sizes",
                     text, OQC_MOST_SIZES);
  return rule;
}

static void
read_allowances (OqcConfig *config, const char *section, OqcDefect *defect)
{
  g_auto (GStrv) items =
      oqc_config_split (oqc_config_get_text_or (config, section, "allow", ""), ",");

  defect->allowances = g_array_new (FALSE, FALSE, sizeof (OqcAllowance));
  for (GStrv item = items; *item != NULL; item++)
    {
      g_auto (GStrv) sides = g_strsplit (*item, " with ", 2);
      guint64 count = 0;

      if (sides[1] == NULL || !g_ascii_string_to_unsigned (sides[0], 10, 1, 100, &count, NULL))
        oqc_config_fail (config, section, "allow", "has '%s'; write it like '1 with l <= 2'",
                         *item);
      else
        g_array_append_vals (
            defect->allowances,
            &(OqcAllowance){ parse_rule (config, section, "allow", sides[1], defect), count }, 1);
    }
}

static guint
read_remarks (OqcConfig *config, const char *section, const char *key)
{
  g_auto (GStrv) names = oqc_config_split (oqc_config_get_text_or (config, section, key, ""), ", ");
  g_autofree char *known = g_strjoinv (", ", (GStrv) oqc_remark_names);
  guint remarks = 0;

  for (GStrv name = names; *name != NULL; name++)
    {
      int remark = oqc_remark_find (*name);

      if (remark >= 0)
        remarks |= 1U << remark;
      else if (g_ascii_strcasecmp (*name, "none") != 0)
        oqc_config_fail (config, section, key, "has '%s'; use %s or none", *name, known);
    }
  return remarks;
}

static void
read_entry (OqcProfile *self, OqcConfig *config, const char *section, const char *name,
            OqcStage stage)
{
  OqcDefect *defect = g_new0 (OqcDefect, 1);

  g_ptr_array_add (self->defects, defect);
  defect->name = g_strdup (name);
  defect->title = g_strdup (oqc_config_get_text (config, section, "title"));
  defect->defect_class = read_defect_class (self, config, section);
  defect->criteria = g_strdup (oqc_config_get_text_or (config, section, "criteria", NULL));
  defect->stage = stage;
  defect->sizes = oqc_config_split (oqc_config_get_text_or (config, section, "sizes", ""), ", ");
  if (oqc_config_has (config, section, "ignore"))
    defect->ignore = parse_rule (config, section, "ignore",
                                 oqc_config_get_text (config, section, "ignore"), defect);
  read_allowances (config, section, defect);
  defect->ignore_if = read_remarks (config, section, "ignore-if");
  defect->defect_if = read_remarks (config, section, "defect-if");
  if ((defect->ignore_if & defect->defect_if) != 0)
    oqc_config_fail (config, section, "ignore-if", "has a word of defect-if; keep it in only one");
}

static void
read_defect (OqcProfile *self, OqcConfig *config, const char *name)
{
  const char *const stages[] = { oqc_stage_to_string (OQC_STAGE_COSMETIC),
                                 oqc_stage_to_string (OQC_STAGE_MEASURED),
                                 oqc_stage_to_string (OQC_STAGE_PATTERN), NULL };
  g_autofree char *section = g_strconcat ("defect ", name, NULL);

  read_entry (self, config, section, name,
              oqc_config_get_choice (config, section, "stage", stages));
}

/* After all others, so that the keys of a pattern's own defects do not depend on these. */
static void
read_lit_defects (OqcProfile *self, OqcConfig *config)
{
  guint n_defects = self->defects->len;

  for (guint i = 0; i < n_defects; i++)
    {
      const OqcDefect *defect = self->defects->pdata[i];
      g_autofree char *section = g_strconcat ("defect ", defect->name, NULL);

      if (oqc_config_get_flag (config, section, "also-lit") && defect->stage != OQC_STAGE_PATTERN)
        read_entry (self, config, section, defect->name, OQC_STAGE_PATTERN);
    }
}

void
oqc_profile_read_catalogue (OqcProfile *self, OqcConfig *config)
{
  g_auto (GStrv) defects = oqc_config_list_sections (config, "defect");

  self->classes = g_ptr_array_new_with_free_func ((GDestroyNotify) class_free);
  self->defects = g_ptr_array_new_with_free_func ((GDestroyNotify) oqc_defect_free);
  read_classes (self, config);
  for (GStrv name = defects; *name != NULL; name++)
    read_defect (self, config, *name);
  read_lit_defects (self, config);
}
