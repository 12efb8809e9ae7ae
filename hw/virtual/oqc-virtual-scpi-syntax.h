/* SCPI's spelling rules: long and short forms, optional nodes and numeric suffixes. */
#pragma once

#include <glib.h>

/* Whether @text is the long or the short form of @keyword, such as "MAXimum". NULL is neither. */
gboolean oqc_virtual_scpi_is_keyword (const char *text, const char *keyword);

/* Whether @header, with its leading colon and without a question mark, fits @pattern.
 * @out_suffix is set only if the header has a numeric suffix. */
gboolean oqc_virtual_scpi_match_header (const char *pattern, const char *header, int *out_suffix);
