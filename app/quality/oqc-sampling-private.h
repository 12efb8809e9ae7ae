#pragma once

#include "app/quality/oqc-sampling.h"

/* Each leaves a sample larger than the lot as it is. */
gboolean oqc_sampling_105e (const char *level, const char *aql, guint lot_size,
                            OqcSeverity severity, OqcPlan *out, GError **error);
gboolean oqc_sampling_1916 (const char *level, guint lot_size, OqcSeverity severity, OqcPlan *out,
                            GError **error);

/* Returns: the index of @text in @names, in any letter case, or -1. */
int oqc_sampling_find_name (const char *const *names, const char *text);
