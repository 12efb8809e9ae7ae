/* Users' text without the characters that would move a terminal's cursor, break a line, or turn the
 * words around them backwards. */
#pragma once

#include <glib.h>

gboolean oqc_plain_text_excludes (gunichar character);

/* @text is nullable, and need not be UTF-8. Returns: (transfer full): it, with a space for each. */
char *oqc_plain_text_dup_line (const char *text);
/* The same, but line ends and tabs stay. */
char *oqc_plain_text_dup_lines (const char *text);
