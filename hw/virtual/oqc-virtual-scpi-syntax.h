/* SCPI's spelling rules: long and short forms, optional nodes and numeric suffixes. */
#pragma once

#include <glib.h>

/* Whether @text is the long or the short form of @keyword, such as "MAXimum". NULL is neither. */
gboolean oqc_virtual_scpi_is_keyword (const char *text, const char *keyword);

/* Whether @header, with its leading colon and without a question mark, fits @pattern.
 * @out_suffix is set only if the header has a numeric suffix. */
gboolean oqc_virtual_scpi_match_header (const char *pattern, const char *header, int *out_suffix);

/* Returns: (transfer full): the arguments, trimmed. A comma inside brackets separates none. */
GStrv oqc_virtual_scpi_split_arguments (const char *text);

/* Returns: (transfer full) (element-type int): the channels of a list such as "(@1,2:3)", or NULL
 * if it is malformed. */
GArray *oqc_virtual_scpi_parse_channel_list (const char *text);
