/* A flaw's sizes, and the rules over them. */
#pragma once

#include <glib.h>

#define OQC_MOST_SIZES 4

/* In the order of a defect's sizes, and last the diameter, if it has the sizes a and b. Whole half
 * picometres, so that the mean of 0.1 and 0.4 is exactly 0.25. */
typedef struct
{
  gint64 lengths[OQC_MOST_SIZES + 1];
} OqcSizes;

typedef struct _OqcSizeRule OqcSizeRule;

/* @items, like "w=0.2" in mm, must give each of @names once. Both are NULL-terminated. */
gboolean oqc_sizes_parse (const char *const *items, const char *const *names, OqcSizes *out);
/* Returns: (transfer full): "a=0.3,b=0.1 mm (d = 0.2)". */
char *oqc_sizes_describe (const OqcSizes *self, const char *const *names);

/* @text is like "x <= 6 and y <= 1", in mm, over @names and d, the diameter (a + b) / 2.
 * Returns: (nullable): NULL if it is not; free it with g_free(). */
OqcSizeRule *oqc_size_rule_parse (const char *text, const char *const *names);
/* A NULL rule holds for nothing. */
gboolean oqc_size_rule_holds (const OqcSizeRule *self, const OqcSizes *sizes);
/* Returns: (transfer full): as it is written. */
char *oqc_size_rule_describe (const OqcSizeRule *self, const char *const *names);
/* Returns: (transfer full): "w > 0.1 and l > 2": for each size, the widest bound of any of @rules
 * that @sizes breaks. */
char *oqc_size_rules_describe_excess (const GPtrArray *rules, const OqcSizes *sizes,
                                      const char *const *names);
