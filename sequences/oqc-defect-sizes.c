#include "sequences/oqc-defect-sizes.h"

#include "hw/config/oqc-config.h"
#include "hw/config/oqc-quantity.h"

#include <math.h>

#define LARGEST_MM 1000
#define PICOMETRES_PER_MM 1e9
#define DIAMETER OQC_MOST_SIZES

typedef struct
{
  guint size;
  gboolean inclusive;
  gint64 limit;
} Bound;

struct _OqcSizeRule
{
  guint n_bounds;
  Bound bounds[OQC_MOST_SIZES + 1];
};

static gboolean
parse_length (const char *text, gint64 *out)
{
  double mm = 0;

  if (!oqc_quantity_parse_number (text, &mm) || mm < 0 || mm > LARGEST_MM)
    return FALSE;
  *out = 2 * llround (mm * PICOMETRES_PER_MM);
  return TRUE;
}

static void
append_length (GString *text, gint64 length)
{
  g_autofree char *number = oqc_quantity_format_number ((double) length / (2 * PICOMETRES_PER_MM));

  g_string_append (text, number);
}

static int
find_size (const char *const *names, const char *name)
{
  for (int i = 0; i < OQC_MOST_SIZES && names[i] != NULL; i++)
    if (g_ascii_strcasecmp (names[i], name) == 0)
      return i;
  return -1;
}

static gboolean
has_diameter (const char *const *names)
{
  return find_size (names, "a") >= 0 && find_size (names, "b") >= 0;
}

gboolean
oqc_sizes_parse (const char *const *items, const char *const *names, OqcSizes *out)
{
  guint seen = 0;

  *out = (OqcSizes){ 0 };
  if (g_strv_length ((GStrv) items) != g_strv_length ((GStrv) names))
    return FALSE;
  for (const char *const *item = items; *item != NULL; item++)
    {
      g_auto (GStrv) sides = oqc_config_split (*item, "=");
      int size = g_strv_length (sides) == 2 ? find_size (names, sides[0]) : -1;

      if (size < 0 || (seen & 1U << size) != 0 || !parse_length (sides[1], &out->lengths[size]))
        return FALSE;
      seen |= 1U << size;
    }

  int a = find_size (names, "a"), b = find_size (names, "b");

  if (a >= 0 && b >= 0)
    out->lengths[DIAMETER] = (out->lengths[a] + out->lengths[b]) / 2;
  return TRUE;
}

char *
oqc_sizes_describe (const OqcSizes *self, const char *const *names)
{
  GString *text = g_string_new (NULL);

  for (guint i = 0; i < OQC_MOST_SIZES && names[i] != NULL; i++)
    {
      g_string_append_printf (text, "%s%s=", i > 0 ? "," : "", names[i]);
      append_length (text, self->lengths[i]);
    }
  g_string_append (text, " mm");
  if (has_diameter (names))
    {
      g_string_append (text, " (d = ");
      append_length (text, self->lengths[DIAMETER]);
      g_string_append_c (text, ')');
    }
  return g_string_free (text, FALSE);
}

static gboolean
parse_bound (GStrv words, const char *const *names, Bound *out)
{
  int size =
      has_diameter (names) && g_str_equal (words[0], "d") ? DIAMETER : find_size (names, words[0]);

  out->size = size;
  out->inclusive = g_str_equal (words[1], "<=");
  return size >= 0 && (out->inclusive || g_str_equal (words[1], "<"))
         && parse_length (words[2], &out->limit);
}

OqcSizeRule *
oqc_size_rule_parse (const char *text, const char *const *names)
{
  g_auto (GStrv) words = oqc_config_split (text, " ");
  guint n_words = g_strv_length (words);
  g_autofree OqcSizeRule *rule = g_new0 (OqcSizeRule, 1);
  gboolean valid = n_words % 4 == 3 && n_words / 4 < G_N_ELEMENTS (rule->bounds)
                   && g_strv_length ((GStrv) names) <= OQC_MOST_SIZES;

  for (guint at = 0; valid && at < n_words; at += 4)
    valid = parse_bound (words + at, names, &rule->bounds[rule->n_bounds++])
            && (words[at + 3] == NULL || g_str_equal (words[at + 3], "and"));
  return valid ? g_steal_pointer (&rule) : NULL;
}

static gboolean
bound_holds (const Bound *bound, const OqcSizes *sizes)
{
  gint64 length = sizes->lengths[bound->size];

  return bound->inclusive ? length <= bound->limit : length < bound->limit;
}

gboolean
oqc_size_rule_holds (const OqcSizeRule *self, const OqcSizes *sizes)
{
  for (guint i = 0; self != NULL && i < self->n_bounds; i++)
    if (!bound_holds (&self->bounds[i], sizes))
      return FALSE;
  return self != NULL;
}

static void
append_bound (GString *text, const Bound *bound, const char *relation, const char *const *names)
{
  g_string_append_printf (text, "%s%s %s ", text->len > 0 ? " and " : "",
                          bound->size == DIAMETER ? "d" : names[bound->size], relation);
  append_length (text, bound->limit);
}

char *
oqc_size_rule_describe (const OqcSizeRule *self, const char *const *names)
{
  GString *text = g_string_new (NULL);

  for (guint i = 0; i < self->n_bounds; i++)
    append_bound (text, &self->bounds[i], self->bounds[i].inclusive ? "<=" : "<", names);
  return g_string_free (text, FALSE);
}

char *
oqc_size_rules_describe_excess (const GPtrArray *rules, const OqcSizes *sizes,
                                const char *const *names)
{
  const Bound *widest[OQC_MOST_SIZES + 1] = { NULL };
  GString *text = g_string_new (NULL);

  for (guint i = 0; i < rules->len; i++)
    {
      const OqcSizeRule *rule = rules->pdata[i];

      for (const Bound *bound = rule->bounds; bound < rule->bounds + rule->n_bounds; bound++)
        if (!bound_holds (bound, sizes)
            && (widest[bound->size] == NULL || bound->limit > widest[bound->size]->limit))
          widest[bound->size] = bound;
    }
  for (gsize i = 0; i < G_N_ELEMENTS (widest); i++)
    if (widest[i] != NULL)
      append_bound (text, widest[i], widest[i]->inclusive ? ">" : ">=", names);
  return g_string_free (text, FALSE);
}
