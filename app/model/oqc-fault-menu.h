/* The faults that the window offers for a virtual module: those that its profile can find. Choice 0
 * adds none. */
#pragma once

#include "sequences/oqc-profile.h"

#define OQC_FAULT_MENU_NONE 0
#define OQC_FAULT_MENU_MISSING_ROW 1

/* Returns: (transfer none): for people; NULL past the last choice. */
const char *oqc_fault_menu_get_title (guint choice, const OqcProfile *profile);
/* Returns: (transfer full) (nullable): the FAULT text, to suit @profile's glass and limits. */
char *oqc_fault_menu_dup_fault (guint choice, const OqcProfile *profile);
/* Returns: (transfer none) (nullable): the bench's trouble, if @fault is not one of the module. */
const char *oqc_fault_menu_get_trouble (const char *fault);
