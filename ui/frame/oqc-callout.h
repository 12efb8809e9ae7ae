/* A few words that must not be missed, beside a warning sign. */
#pragma once

#include <adwaita.h>

#define OQC_TYPE_CALLOUT (oqc_callout_get_type ())
G_DECLARE_FINAL_TYPE (OqcCallout, oqc_callout, OQC, CALLOUT, GtkBox)

/* Hides it if @text is NULL. */
void oqc_callout_set_text (OqcCallout *self, const char *text);
