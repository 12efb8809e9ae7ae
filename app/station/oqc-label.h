/* The names that users give: of lots, people and units. */
#pragma once

#include <glib.h>

#define OQC_LABEL_MAX_CHARS 80
#define OQC_REASON_MAX_CHARS 500

/* Any one line of Unicode will do. @what names it in the message: "the lot's name".
 * Returns: (transfer full): @text trimmed, and composed so that equal names are equal bytes. */
char *oqc_label_clean (const char *text, const char *what, GError **error);
/* The same for the name of a lot or run to look up, which may be NAME@STATION. */
char *oqc_label_clean_title (const char *text, const char *what, GError **error);

/* The same for why something was decided, which may be longer. */
char *oqc_label_clean_reason (const char *text, GError **error);

/* For commands that a message offers to be pasted into a shell.
 * Returns: (transfer full): @name as one word, in quotes unless it needs none. */
char *oqc_label_quote (const char *name);
/* Returns: (transfer full): @command with @name as its argument, even if that looks like an option.
 * @options is "", or begins with a space. */
char *oqc_label_build_command (const char *command, const char *name, const char *options);
