/* The unit's measurements, filled in as they arrive; those that failed come first. */
#pragma once

#include "app/model/oqc-unit-model.h"

#include <adwaita.h>

#define OQC_TYPE_READING_LIST (oqc_reading_list_get_type ())
G_DECLARE_FINAL_TYPE (OqcReadingList, oqc_reading_list, OQC, READING_LIST, GtkBox)

/* @unit must have a lot. */
void oqc_reading_list_show (OqcReadingList *self, OqcUnitModel *unit);
