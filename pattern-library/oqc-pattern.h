/* The inspection patterns, drawn for any geometry and depth. */
#pragma once

#include "pattern-library/oqc-frame.h"

#define OQC_PATTERN_ERROR (oqc_pattern_error_quark ())
GQuark oqc_pattern_error_quark (void);

typedef enum
{
  OQC_PATTERN_ERROR_UNKNOWN,
  OQC_PATTERN_ERROR_ARGUMENT,
  OQC_PATTERN_ERROR_PICTURE,
} OqcPatternError;

/* @name is a pattern such as "checkerboard", or one with a number: "row=5", "lit=30".
 * Rows and columns count from 0 at the top left.
 * Returns: (transfer full) */
OqcFrame *oqc_pattern_draw (const char *name, const OqcFormat *format, GError **error);

/* TRUE if @name is that of a PNG file, for oqc_frame_new_from_png(), and not of a pattern to draw.
 */
gboolean oqc_pattern_is_file (const char *name);
