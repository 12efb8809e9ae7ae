/* A large button that shows the key which does the same. Properties: "caption" and "key".
 * It never takes the focus, so that a scanner's Enter or space cannot press it. */
#pragma once

#include <adwaita.h>

#define OQC_TYPE_KEY_BUTTON (oqc_key_button_get_type ())
G_DECLARE_FINAL_TYPE (OqcKeyButton, oqc_key_button, OQC, KEY_BUTTON, GtkButton)
