/* Which lines to light next, and what follows from their current. It knows of no hardware. */
#pragma once

#include "hw/fixture/oqc-reading.h"
#include "pattern-library/oqc-frame.h"
#include "sequences/oqc-line-sums.h"

/* A glass needs this many rows, and as many columns. */
#define OQC_FEWEST_LINES 8
/* What a good glass takes. */
#define OQC_LINE_SEARCH_READINGS (OQC_N_AXES * (OQC_LINE_GROUPS + 1) + 1)

/* Lights @set alone, and reads the display's current. */
typedef gboolean (*OqcLineReadFunc) (gpointer data, const OqcLineSet *set, OqcReading *out,
                                     GError **error);

/* Fails only if @read does. */
gboolean oqc_line_search (const OqcFormat *format, OqcLineReadFunc read, gpointer data,
                          OqcLineAdvice *out, GError **error);
