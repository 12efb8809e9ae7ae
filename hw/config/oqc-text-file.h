/* The one place where a user's text file is read and decoded. */
#pragma once

#include <gio/gio.h>

#define OQC_CONFIG_ERROR (oqc_config_error_quark ())
GQuark oqc_config_error_quark (void);

typedef enum
{
  OQC_CONFIG_ERROR_UNREADABLE,
  OQC_CONFIG_ERROR_INVALID,
} OqcConfigError;

#define OQC_TEXT_FILE_MAX_BYTES (1024 * 1024)

/* Returns: (transfer full): the file as it is, if it is within that size. */
GString *oqc_text_file_read_bytes (const char *path, GError **error);
GString *oqc_text_file_read_at_most (const char *path, gsize max_bytes, GError **error);

/* Returns: (nullable): the encoding that a byte-order mark names, or that of unmarked UTF-16. */
const char *oqc_text_file_find_encoding (const GString *bytes);
/* Converts to UTF-8. Returns: 0, or the first line that is not in @encoding; @bytes then stay. */
guint oqc_text_file_convert (GString *bytes, const char *encoding);
/* Drops a UTF-8 byte-order mark, and ends lines with LF. */
void oqc_text_file_tidy (GString *text);
/* Returns: the line of @text, from 1, in which @at stands. */
guint oqc_text_file_find_line (const char *text, const char *at);

/* Takes UTF-8 and UTF-16, and a code page if all but # comments, °C, µA and µs is ASCII.
 * Returns: (transfer full): UTF-8 without the mark, with LF line ends and plain spaces. */
char *oqc_text_file_read (const char *path, GError **error);

/* Returns: (transfer full): where the user keeps @name, a file or folder of settings. */
char *oqc_text_file_build_config_path (const char *name);
/* Returns: the length of NAME in NAME.ini, in any letter case and also with the .txt that Notepad
 *   adds; 0 for any other name. */
gsize oqc_text_file_find_stem_length (const char *file_name);
/* A folder that is there but cannot be read is an error: shipped files must not stand in for the
 * site's. Returns: (transfer full): the paths of the .ini files in that folder of settings, sorted.
 */
GStrv oqc_text_file_list_config (const char *name, GError **error);
