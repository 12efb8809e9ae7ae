/* A reading as a mark on a bar whose band spans its limits. */
#pragma once

#include <adwaita.h>

#define OQC_TYPE_LIMIT_BAR (oqc_limit_bar_get_type ())
G_DECLARE_FINAL_TYPE (OqcLimitBar, oqc_limit_bar, OQC, LIMIT_BAR, GtkWidget)

/* @min or @max is NAN if there is none; a @value of NAN shows no mark. */
void oqc_limit_bar_set (OqcLimitBar *self, double value, double min, double max);
