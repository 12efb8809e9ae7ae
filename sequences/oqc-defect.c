#include "sequences/oqc-defect.h"

#include "hw/config/oqc-config.h"

G_DEFINE_QUARK (oqc_flaw_error, oqc_flaw_error)

#define WITHDRAWN "withdrawn"
#define HAS(set, remark) (((set) &1U << (remark)) != 0)

const char *const oqc_remark_names[] = {
  [OQC_REMARK_OUTSIDE] = "outside",
  [OQC_REMARK_CONTACT] = "contact",
  [OQC_REMARK_VISIBLE] = "visible",
  NULL,
};

static const char *const remark_meanings[] = {
  [OQC_REMARK_OUTSIDE] = "it lies outside the active area",
  [OQC_REMARK_CONTACT] = "it reaches a contact",
  [OQC_REMARK_VISIBLE] = "it affects the picture",
};

/* What an inspector said of one flaw. */
typedef struct
{
  const OqcDefect *defect;
  gboolean sized;
  OqcSizes sizes;
  guint remarks;
} Flaw;

static gboolean G_GNUC_PRINTF (2, 3) refuse (GError **error, const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_propagate_error (
      error, g_error_new_valist (OQC_FLAW_ERROR, OQC_FLAW_ERROR_INVALID, format, arguments));
  va_end (arguments);
  return FALSE;
}

static const char *const *
get_size_names (const OqcDefect *defect)
{
  return (const char *const *) defect->sizes;
}

const char *
oqc_stage_to_string (OqcStage stage)
{
  static const char *const names[] = {
    [OQC_STAGE_COSMETIC] = "cosmetic",
    [OQC_STAGE_MEASURED] = "measured",
    [OQC_STAGE_PATTERN] = "pattern",
  };

  return names[stage];
}

const char *
oqc_ruling_to_string (OqcRuling ruling)
{
  static const char *const names[] = {
    [OQC_RULING_DEFECT] = "defect",
    [OQC_RULING_IGNORED] = "ignored",
    [OQC_RULING_ALLOWED] = "allowed",
    [OQC_RULING_TOO_MANY] = "too-many",
  };

  return names[ruling];
}

int
oqc_remark_find (const char *name)
{
  for (int i = 0; i < OQC_N_REMARKS; i++)
    if (g_ascii_strcasecmp (oqc_remark_names[i], name) == 0)
      return i;
  return -1;
}

const OqcDefect *
oqc_defect_find (const GPtrArray *catalogue, const char *name)
{
  for (guint i = 0; i < catalogue->len; i++)
    if (g_ascii_strcasecmp (((OqcDefect *) catalogue->pdata[i])->name, name) == 0)
      return catalogue->pdata[i];
  return NULL;
}

char *
oqc_defect_dup_form (const OqcDefect *self)
{
  GString *form = g_string_new (self->name);

  for (GStrv size = self->sizes; *size != NULL; size++)
    g_string_append_printf (form, "%c%s=MM", size == self->sizes ? ':' : ',', *size);
  for (int i = 0; i < OQC_N_REMARKS; i++)
    if (HAS (self->ignore_if | self->defect_if, i))
      g_string_append_printf (form, "[%c%s]", self->sizes[0] == NULL ? ':' : ',',
                              oqc_remark_names[i]);
  return g_string_free (form, FALSE);
}

static void
list_remarks (GPtrArray *rules, guint remarks, const char *result)
{
  for (int i = 0; i < OQC_N_REMARKS; i++)
    if (HAS (remarks, i))
      g_ptr_array_add (rules, g_strdup_printf ("%s if %s", result, remark_meanings[i]));
}

GStrv
oqc_defect_list_rules (const OqcDefect *self)
{
  GPtrArray *rules = g_ptr_array_new ();

  list_remarks (rules, self->defect_if, "a defect");
  list_remarks (rules, self->ignore_if, "ignored");
  if (self->ignore != NULL)
    {
      g_autofree char *bounds = oqc_size_rule_describe (self->ignore, get_size_names (self));

      g_ptr_array_add (rules, g_strconcat ("ignored if ", bounds, NULL));
    }
  for (guint i = 0; i < self->allowances->len; i++)
    {
      const OqcAllowance *allowance = &g_array_index (self->allowances, OqcAllowance, i);
      g_autofree char *bounds = oqc_size_rule_describe (allowance->rule, get_size_names (self));

      g_ptr_array_add (rules,
                       g_strdup_printf ("%u allowed on a unit with %s", allowance->count, bounds));
    }
  if (self->defect_class != NULL && rules->len > 0)
    g_ptr_array_add (rules, g_strdup ("otherwise a defect"));
  g_ptr_array_add (rules, NULL);
  return (GStrv) g_ptr_array_free (rules, FALSE);
}

static const OqcDefect *
find_in_stage (const GPtrArray *catalogue, OqcStage stage, const char *name, GError **error)
{
  g_autoptr (GString) known = g_string_new (NULL);

  for (guint i = 0; i < catalogue->len; i++)
    {
      const OqcDefect *defect = catalogue->pdata[i];

      if (defect->stage != stage)
        continue;
      if (g_ascii_strcasecmp (defect->name, name) == 0)
        return defect;
      g_string_append_printf (known, "%s%s", known->len > 0 ? ", " : "", defect->name);
    }
  refuse (error, "'%s' is no defect of this check; use one of %s", name, known->str);
  return NULL;
}

static gboolean
parse_details (const char *text, Flaw *flaw, GError **error)
{
  const OqcDefect *defect = flaw->defect;
  guint ruled = defect->ignore_if | defect->defect_if;
  g_auto (GStrv) items = oqc_config_split (text, ",");
  g_autofree const char **sizes = g_new0 (const char *, g_strv_length (items) + 1);
  g_autofree char *form = oqc_defect_dup_form (defect);
  guint n_sizes = 0;

  for (GStrv item = items; *item != NULL; item++)
    {
      int remark = oqc_remark_find (*item);

      if (remark < 0)
        sizes[n_sizes++] = *item;
      /* Passing over what makes a flaw worse could pass a bad unit. */
      else if (remark != OQC_REMARK_OUTSIDE && !HAS (ruled, remark))
        return refuse (error,
                       "this part's %s has no rule for '%s'; write %s, or name the defect that "
                       "it causes",
                       defect->name, *item, form);
      else
        flaw->remarks |= 1U << remark;
    }
  if (defect->sizes[0] == NULL)
    return (n_sizes == 0 && flaw->remarks != 0)
           || refuse (error, "%s has no sizes; write its name alone", defect->name);
  if (n_sizes == 0 && (flaw->remarks & ruled) != 0)
    return TRUE;
  if (n_sizes == 0 && flaw->remarks != 0)
    return refuse (error, "this part's %s is graded by size outside the active area too; write %s",
                   defect->name, form);
  flaw->sized = oqc_sizes_parse (sizes, get_size_names (defect), &flaw->sizes);
  return flaw->sized
         || refuse (error, "cannot read the sizes '%s'; write %s, with a decimal point", text,
                    form);
}

static guint
count_allowed (const GPtrArray *findings, const OqcFinding *like)
{
  guint count = 0;

  for (guint i = 0; i < findings->len; i++)
    {
      const OqcFinding *finding = findings->pdata[i];

      count += finding->allowance == like->allowance && g_str_equal (finding->defect, like->defect);
    }
  return count;
}

/* Sets the ruling of @finding, which comes after @earlier. Returns: (transfer full): why. */
static char *
rule_by_size (const Flaw *flaw, const GPtrArray *earlier, OqcFinding *finding)
{
  const OqcDefect *defect = flaw->defect;
  const char *const *names = get_size_names (defect);
  g_autoptr (GPtrArray) broken = g_ptr_array_new ();
  g_autofree char *bounds = NULL;

  if (oqc_size_rule_holds (defect->ignore, &flaw->sizes))
    {
      finding->ruling = OQC_RULING_IGNORED;
      bounds = oqc_size_rule_describe (defect->ignore, names);
      return g_strconcat ("ignored, as ", bounds, NULL);
    }
  if (defect->ignore != NULL)
    g_ptr_array_add (broken, defect->ignore);
  for (guint i = 0; i < defect->allowances->len; i++)
    {
      const OqcAllowance *allowance = &g_array_index (defect->allowances, OqcAllowance, i);

      g_ptr_array_add (broken, allowance->rule);
      if (!oqc_size_rule_holds (allowance->rule, &flaw->sizes))
        continue;
      finding->allowance = i + 1;

      guint number = count_allowed (earlier, finding) + 1;

      finding->ruling = number > allowance->count ? OQC_RULING_TOO_MANY : OQC_RULING_ALLOWED;
      bounds = oqc_size_rule_describe (allowance->rule, names);
      return g_strdup_printf ("number %u, %s %u allowed with %s", number,
                              number > allowance->count ? "but only" : "of", allowance->count,
                              bounds);
    }
  bounds = oqc_size_rules_describe_excess (broken, &flaw->sizes, names);
  return *bounds != '\0' ? g_strconcat ("too large, as ", bounds, NULL)
                         : g_strdup ("no size is allowed");
}

/* As rule_by_size(), but what was remarked comes first. Returns NULL if there is nothing to say. */
static char *
rule (const Flaw *flaw, const GPtrArray *earlier, OqcFinding *finding)
{
  guint damning = flaw->remarks & flaw->defect->defect_if;
  guint excusing = flaw->remarks & flaw->defect->ignore_if;

  if (flaw->defect->defect_class == NULL)
    return NULL;
  if (damning != 0)
    return g_strconcat ("not allowed, as ", remark_meanings[g_bit_nth_lsf (damning, -1)], NULL);
  if (excusing != 0)
    {
      finding->ruling = OQC_RULING_IGNORED;
      return g_strconcat ("ignored, as ", remark_meanings[g_bit_nth_lsf (excusing, -1)], NULL);
    }
  return flaw->sized ? rule_by_size (flaw, earlier, finding) : NULL;
}

static void
append_clause (GString *text, const char *clause)
{
  if (clause != NULL)
    g_string_append_printf (text, "%s%s", text->len > 0 ? "; " : "", clause);
}

static OqcFinding *
grade_flaw (const GPtrArray *catalogue, OqcStage stage, const char *step, const char *text,
            const GPtrArray *earlier, GError **error)
{
  g_auto (GStrv) parts = g_strsplit (text, ":", 2);
  Flaw flaw = { find_in_stage (catalogue, stage, parts[0] != NULL ? parts[0] : "", error) };

  if (flaw.defect == NULL || (parts[1] != NULL && !parse_details (parts[1], &flaw, error)))
    return NULL;

  OqcFinding *finding = oqc_finding_new (flaw.defect, step, "");
  g_autofree char *sizes =
      flaw.sized ? oqc_sizes_describe (&flaw.sizes, get_size_names (flaw.defect)) : NULL;
  g_autofree char *reason = rule (&flaw, earlier, finding);
  GString *detail = g_string_new (sizes);

  append_clause (detail, reason);
  if (HAS (flaw.remarks & ~(flaw.defect->ignore_if | flaw.defect->defect_if), OQC_REMARK_OUTSIDE))
    append_clause (detail, "outside the active area, where the same rule holds");
  g_free (finding->detail);
  finding->detail = g_string_free (detail, FALSE);
  if (finding->ruling == OQC_RULING_IGNORED || finding->ruling == OQC_RULING_ALLOWED)
    g_clear_pointer (&finding->defect_class, g_free);
  return finding;
}

gboolean
oqc_defect_grade (const GPtrArray *catalogue, OqcStage stage, const char *step,
                  const char *const *flaws, GPtrArray *findings, GError **error)
{
  guint n_earlier = findings->len;

  for (const char *const *flaw = flaws; *flaw != NULL; flaw++)
    {
      OqcFinding *finding = grade_flaw (catalogue, stage, step, *flaw, findings, error);

      if (finding == NULL)
        {
          g_ptr_array_remove_range (findings, n_earlier, findings->len - n_earlier);
          return FALSE;
        }
      g_ptr_array_add (findings, finding);
    }
  return TRUE;
}

gboolean
oqc_defect_check_measured (const GPtrArray *catalogue, const char *const *flaws, GError **error)
{
  for (const char *const *flaw = flaws; *flaw != NULL; flaw++)
    {
      const OqcDefect *defect = oqc_defect_find (catalogue, *flaw);

      if (defect != NULL && defect->sizes[0] != NULL)
        {
          g_autofree char *form = oqc_defect_dup_form (defect);

          return refuse (error, "%s is graded by size; write %s", *flaw, form);
        }
    }
  return TRUE;
}

void
oqc_defect_free (OqcDefect *self)
{
  g_free (self->name);
  g_free (self->title);
  g_free (self->defect_class);
  g_free (self->criteria);
  g_strfreev (self->sizes);
  g_free (self->ignore);
  for (guint i = 0; i < self->allowances->len; i++)
    g_free (g_array_index (self->allowances, OqcAllowance, i).rule);
  g_array_unref (self->allowances);
  g_free (self);
}

OqcFinding *
oqc_finding_new (const OqcDefect *defect, const char *step, const char *detail)
{
  OqcFinding *self = g_new (OqcFinding, 1);

  *self = (OqcFinding){
    .step = g_strdup (step),
    .defect = g_strdup (defect->name),
    .title = g_strdup (defect->title),
    .defect_class = g_strdup (defect->defect_class),
    .detail = g_strdup (detail),
    .ruling = defect->defect_class != NULL ? OQC_RULING_DEFECT : OQC_RULING_IGNORED,
  };
  return self;
}

void
oqc_finding_free (OqcFinding *self)
{
  g_free (self->step);
  g_free (self->defect);
  g_free (self->title);
  g_free (self->defect_class);
  g_free (self->detail);
  oqc_evidence_clear (&self->evidence);
  g_free (self);
}

void
oqc_finding_withdraw (OqcFinding *self)
{
  g_autofree char *detail = self->detail;

  self->detail = g_strconcat (WITHDRAWN, *detail != '\0' ? "; " : "", detail, NULL);
  g_clear_pointer (&self->defect_class, g_free);
  self->ruling = OQC_RULING_IGNORED;
  self->allowance = 0;
}

gboolean
oqc_finding_is_withdrawn (const OqcFinding *self)
{
  return self->defect_class == NULL && g_str_has_prefix (self->detail, WITHDRAWN);
}

const char *
oqc_finding_get_standing (const OqcFinding *self)
{
  return self->defect_class != NULL        ? self->defect_class
         : oqc_finding_is_withdrawn (self) ? WITHDRAWN
                                           : "acceptable";
}

GPtrArray *
oqc_finding_list_new (void)
{
  return g_ptr_array_new_with_free_func ((GDestroyNotify) oqc_finding_free);
}

char *
oqc_finding_describe (const OqcFinding *self)
{
  const OqcEvidence *evidence = &self->evidence;
  GString *text = g_string_new (NULL);

  g_string_printf (text, "%s (%s)", self->title, oqc_finding_get_standing (self));
  if (evidence->place.known)
    g_string_append_printf (text, " at x %u, y %u", evidence->place.x, evidence->place.y);
  if (*self->detail != '\0' && !g_str_equal (self->detail, WITHDRAWN))
    g_string_append_printf (text, ": %s", self->detail);
  if (evidence->note != NULL)
    g_string_append_printf (text, " [note: %s]", evidence->note);
  return g_string_free (text, FALSE);
}
