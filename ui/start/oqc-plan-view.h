/* A lot's sampling plan in plain words, with its severity and the reason for that. */
#pragma once

#include "app/station/oqc-lot.h"

#include <adwaita.h>

#define OQC_TYPE_PLAN_VIEW (oqc_plan_view_get_type ())
G_DECLARE_FINAL_TYPE (OqcPlanView, oqc_plan_view, OQC, PLAN_VIEW, GtkBox)

/* @lot is NULL while its size is not known. */
void oqc_plan_view_show (OqcPlanView *self, const OqcLot *lot);
