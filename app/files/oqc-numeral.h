/* Numbers as spreadsheets write them in any country: 1234.5, 1234,5, 1.234,5 and 1 234,5. */
#pragma once

#include <glib.h>

/* @decimal_mark is '.' or ','. The other one, a space or an apostrophe may group thousands. */
gboolean oqc_numeral_parse (const char *text, char decimal_mark, double *out);

/* With either mark. */
gboolean oqc_numeral_is_number (const char *text);

/* Returns: the only decimal mark with which @text is a number; 0 for "12", "1,234" and "abc". */
char oqc_numeral_find_mark (const char *text);
