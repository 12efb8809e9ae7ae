/* The faults that the window offers for a virtual module. Choice 0 adds none. */
#pragma once

#include "sequences/oqc-profile.h"

#define OQC_FAULT_MENU_NONE 0
#define OQC_FAULT_MENU_MISSING_ROW 1

/* Returns: (transfer none): for people; NULL past the last choice. */
const char *oqc_fault_menu_get_title (guint choice);
/* Returns: (transfer full) (nullable): the FAULT text, placed to suit @profile's glass. */
char *oqc_fault_menu_dup_fault (guint choice, const OqcProfile *profile);
