/* A segment for each of a unit's visual checks: passed, failed, current or still to come. */
#pragma once

#include "app/model/oqc-unit-model.h"

#include <adwaita.h>

#define OQC_TYPE_CHECK_STRIP (oqc_check_strip_get_type ())
G_DECLARE_FINAL_TYPE (OqcCheckStrip, oqc_check_strip, OQC, CHECK_STRIP, GtkBox)

/* @unit must have a check. */
void oqc_check_strip_show (OqcCheckStrip *self, OqcUnitModel *unit);
