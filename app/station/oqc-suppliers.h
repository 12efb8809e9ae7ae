/* Keeping a supplier one supplier, however the name is typed: a new name starts a new history. */
#pragma once

#include "app/station/oqc-records.h"

/* Letter case, width, spaces and punctuation do not make a new name.
 * Returns: (transfer full): @text as the records spell it, or cleaned if they do not have it; ""
 * for NULL or blanks. */
char *oqc_suppliers_spell (OqcRecords *records, const char *text, GError **error);

/* Returns: (transfer full): those that have a history of @part; "" is the one that names none. */
GStrv oqc_suppliers_list (OqcRecords *records, const char *part, gboolean simulated,
                          GError **error);

gboolean oqc_suppliers_equal (const char *one, const char *other);
/* Stations that are apart may each spell a new supplier in their own way.
 * Returns: (transfer full): those of the list above that equal @supplier. */
GStrv oqc_suppliers_list_spellings (OqcRecords *records, const char *part, gboolean simulated,
                                    const char *supplier, GError **error);
