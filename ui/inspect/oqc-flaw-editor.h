/* The flaws on a sheet, and the sizes, rule, mark, note and photo of the selected one. */
#pragma once

#include "app/model/oqc-unit-model.h"

#include <gtk/gtk.h>

#define OQC_TYPE_FLAW_EDITOR (oqc_flaw_editor_get_type ())
G_DECLARE_FINAL_TYPE (OqcFlawEditor, oqc_flaw_editor, OQC, FLAW_EDITOR, GtkBox)

/* @sheet is nullable. A @cosmetic check has no picture, so the editor has one to mark. */
void oqc_flaw_editor_show (OqcFlawEditor *self, OqcFlawSheet *sheet, gboolean cosmetic);

/* Returns: (transfer none) (nullable): the text of the field that is being typed in. */
const char *oqc_flaw_editor_get_typing (OqcFlawEditor *self);
/* Goes to the next size, or after the last one gives the keys back to the pedals. */
void oqc_flaw_editor_leave_field (OqcFlawEditor *self);
/* For a key with Ctrl. Returns: TRUE if it is one of the editor's. */
gboolean oqc_flaw_editor_handle_shortcut (OqcFlawEditor *self, guint keyval, gboolean shift,
                                          gboolean is_repeat);
