/* The serial numbers of a lot, from a packing list. */
#pragma once

#include <glib.h>

/* Takes one column with or without a header, or a table with a column of serials. Refuses a
 * serial that stands twice, in any ASCII case. @encoding is nullable.
 * Returns: (transfer full): at least one, in the file's order, cleaned by oqc_label_clean(). */
GStrv oqc_serial_list_read (const char *path, const char *encoding, GError **error);
