#include "sequences/oqc-defect.h"

#include "hw/config/oqc-config.h"
#include "hw/config/oqc-quantity.h"

#include <math.h>
#include <string.h>

G_DEFINE_QUARK (oqc_flaw_error, oqc_flaw_error)

#define LARGEST_MM 1000
#define MOST_SIZES 4
/* In place of a size's index: the mean of the sizes a and b. */
#define DIAMETER MOST_SIZES

/* Whole picometres, so that 0.1 + 0.4 is exactly twice 0.25. */
typedef gint64 Length;

typedef struct
{
  guint size;
  gboolean inclusive;
  Length limit;
} Bound;

struct _OqcSizeRule
{
  guint n_bounds;
  Bound bounds[MOST_SIZES + 1];
};

static gboolean G_GNUC_PRINTF (2, 3) refuse (GError **error, const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_propagate_error (
      error, g_error_new_valist (OQC_FLAW_ERROR, OQC_FLAW_ERROR_INVALID, format, arguments));
  va_end (arguments);
  return FALSE;
}

static gboolean
parse_length (const char *text, Length *out)
{
  double mm = 0;

  if (!oqc_quantity_parse_number (text, &mm) || mm < 0 || mm > LARGEST_MM)
    return FALSE;
  *out = llround (mm * 1e9);
  return TRUE;
}

static int
find_size (const char *const *sizes, const char *name)
{
  for (int i = 0; i < MOST_SIZES && sizes[i] != NULL; i++)
    if (g_ascii_strcasecmp (sizes[i], name) == 0)
      return i;
  return -1;
}

static gboolean
parse_bound (GStrv words, const char *const *sizes, Bound *out)
{
  gboolean has_diameter = find_size (sizes, "a") >= 0 && find_size (sizes, "b") >= 0;
  int size = has_diameter && g_str_equal (words[0], "d") ? DIAMETER : find_size (sizes, words[0]);

  out->size = size;
  out->inclusive = g_str_equal (words[1], "<=");
  return size >= 0 && (out->inclusive || g_str_equal (words[1], "<"))
         && parse_length (words[2], &out->limit);
}

OqcSizeRule *
oqc_size_rule_parse (const char *text, const char *const *sizes, GError **error)
{
  g_auto (GStrv) words = oqc_config_split (text, " ");
  guint n_words = g_strv_length (words);
  g_autofree OqcSizeRule *rule = g_new0 (OqcSizeRule, 1);
  gboolean valid = n_words % 4 == 3 && n_words / 4 < G_N_ELEMENTS (rule->bounds)
                   && g_strv_length ((GStrv) sizes) <= MOST_SIZES;

  for (guint at = 0; valid && at < n_words; at += 4)
    valid = parse_bound (words + at, sizes, &rule->bounds[rule->n_bounds++])
            && (words[at + 3] == NULL || g_str_equal (words[at + 3], "and"));
  if (valid)
    return g_steal_pointer (&rule);
  refuse (error, "is '%s'; write it like 'x <= 6 and y <= 1', over at most %d listed sizes", text,
          MOST_SIZES);
  return NULL;
}

static gboolean
rule_holds (const OqcSizeRule *rule, const Length *lengths)
{
  for (guint i = 0; rule != NULL && i < rule->n_bounds; i++)
    {
      const Bound *bound = &rule->bounds[i];
      /* The diameter is kept doubled, as a + b. */
      Length limit = bound->size == DIAMETER ? 2 * bound->limit : bound->limit;

      if (bound->inclusive ? lengths[bound->size] > limit : lengths[bound->size] >= limit)
        return FALSE;
    }
  return rule != NULL;
}

static gboolean
parse_sizes (const OqcDefect *defect, const char *text, Length *lengths, GError **error)
{
  const char *const *sizes = (const char *const *) defect->sizes;
  g_auto (GStrv) items = oqc_config_split (text, ",");
  guint seen = 0;
  gboolean valid = g_strv_length (items) == g_strv_length (defect->sizes);

  if (sizes[0] == NULL)
    return refuse (error, "%s has no sizes; write its name alone", defect->name);
  for (GStrv item = items; valid && *item != NULL; item++)
    {
      g_auto (GStrv) sides = oqc_config_split (*item, "=");
      int size = g_strv_length (sides) == 2 ? find_size (sizes, sides[0]) : -1;

      valid = size >= 0 && !(seen & 1U << size) && parse_length (sides[1], &lengths[size]);
      seen |= valid ? 1U << size : 0;
    }
  if (!valid)
    {
      g_autofree char *form = g_strjoinv ("=MM,", defect->sizes);

      return refuse (error, "cannot read the sizes '%s'; write %s:%s=MM, with a decimal point",
                     text, defect->name, form);
    }
  if (find_size (sizes, "a") >= 0 && find_size (sizes, "b") >= 0)
    lengths[DIAMETER] = lengths[find_size (sizes, "a")] + lengths[find_size (sizes, "b")];
  return TRUE;
}

const OqcDefect *
oqc_defect_find (const GPtrArray *catalogue, const char *name)
{
  for (guint i = 0; i < catalogue->len; i++)
    if (g_ascii_strcasecmp (((OqcDefect *) catalogue->pdata[i])->name, name) == 0)
      return catalogue->pdata[i];
  return NULL;
}

static const OqcDefect *
find_in_stage (const GPtrArray *catalogue, OqcStage stage, const char *name, GError **error)
{
  const OqcDefect *found = oqc_defect_find (catalogue, name);
  g_autoptr (GString) known = g_string_new (NULL);

  if (found != NULL && found->stage == stage)
    return found;
  for (guint i = 0; i < catalogue->len; i++)
    {
      const OqcDefect *defect = catalogue->pdata[i];

      if (defect->stage == stage)
        g_string_append_printf (known, "%s%s", known->len > 0 ? ", " : "", defect->name);
    }
  refuse (error, "'%s' is no defect of this check; use one of %s", name, known->str);
  return NULL;
}

static const OqcAllowance *
find_allowance (const OqcDefect *defect, const Length *lengths)
{
  for (guint i = 0; i < defect->allowances->len; i++)
    if (rule_holds (g_array_index (defect->allowances, OqcAllowance, i).rule, lengths))
      return &g_array_index (defect->allowances, OqcAllowance, i);
  return NULL;
}

/* @allowed counts, for each allowance, the flaws that it has been used for. */
static OqcFinding *
grade_flaw (const GPtrArray *catalogue, OqcStage stage, const char *step, const char *flaw,
            GHashTable *allowed, GError **error)
{
  g_auto (GStrv) parts = g_strsplit (flaw, ":", 2);
  const OqcDefect *defect =
      find_in_stage (catalogue, stage, parts[0] != NULL ? parts[0] : "", error);
  Length lengths[MOST_SIZES + 1] = { 0 };

  if (defect == NULL)
    return NULL;
  if (parts[1] == NULL)
    return oqc_finding_new (defect, step, "");
  if (!parse_sizes (defect, parts[1], lengths, error))
    return NULL;

  const OqcAllowance *allowance = find_allowance (defect, lengths);
  const char *rule = "beyond the limit";
  gboolean counts = TRUE;

  if (rule_holds (defect->ignore, lengths))
    {
      rule = "small enough to ignore";
      counts = FALSE;
    }
  else if (allowance != NULL)
    {
      guint count = GPOINTER_TO_UINT (g_hash_table_lookup (allowed, allowance)) + 1;

      g_hash_table_insert (allowed, (gpointer) allowance, GUINT_TO_POINTER (count));
      counts = count > allowance->count;
      rule = counts ? "more of this size than are allowed" : "within the number allowed";
    }

  g_autofree char *detail = g_strdup_printf ("%s mm, %s", parts[1], rule);
  OqcFinding *finding = oqc_finding_new (defect, step, detail);

  if (!counts)
    g_clear_pointer (&finding->defect_class, g_free);
  return finding;
}

gboolean
oqc_defect_grade (const GPtrArray *catalogue, OqcStage stage, const char *step,
                  const char *const *flaws, GPtrArray *findings, GError **error)
{
  g_autoptr (GPtrArray) graded = oqc_finding_list_new ();
  g_autoptr (GHashTable) allowed = g_hash_table_new (NULL, NULL);

  for (const char *const *flaw = flaws; *flaw != NULL; flaw++)
    {
      OqcFinding *finding = grade_flaw (catalogue, stage, step, *flaw, allowed, error);

      if (finding == NULL)
        return FALSE;
      g_ptr_array_add (graded, finding);
    }
  g_ptr_array_extend_and_steal (findings, g_steal_pointer (&graded));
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

  *self = (OqcFinding){ g_strdup (step), g_strdup (defect->name), g_strdup (defect->title),
                        g_strdup (defect->defect_class), g_strdup (detail) };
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
  g_free (self);
}

GPtrArray *
oqc_finding_list_new (void)
{
  return g_ptr_array_new_with_free_func ((GDestroyNotify) oqc_finding_free);
}

char *
oqc_finding_describe (const OqcFinding *self)
{
  return g_strdup_printf ("%s (%s)%s%s", self->title,
                          self->defect_class != NULL ? self->defect_class : "acceptable",
                          *self->detail != '\0' ? ": " : "", self->detail);
}
