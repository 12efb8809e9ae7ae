/* Says whether the module may be touched. */
#pragma once

#include "app/model/bench/oqc-bench-model.h"
#include "app/model/oqc-unit-model.h"

#include <adwaita.h>

#define OQC_TYPE_POWER_SIGN (oqc_power_sign_get_type ())
G_DECLARE_FINAL_TYPE (OqcPowerSign, oqc_power_sign, OQC, POWER_SIGN, GtkBox)

void oqc_power_sign_show_bench (OqcPowerSign *self, OqcBenchModel *bench);
void oqc_power_sign_show (OqcPowerSign *self, OqcUnitModel *unit);
