/* The name of a file, typed or chosen. Property: "title".
 * Signals: "changed", at each edit; "chosen", on Enter or once the dialog has answered. */
#pragma once

#include <adwaita.h>

#define OQC_TYPE_FILE_ENTRY (oqc_file_entry_get_type ())
G_DECLARE_FINAL_TYPE (OqcFileEntry, oqc_file_entry, OQC, FILE_ENTRY, GtkBox)

/* Returns: (transfer none): "" for none. */
const char *oqc_file_entry_get_path (OqcFileEntry *self);
void oqc_file_entry_set_path (OqcFileEntry *self, const char *path);
