/* The buttons that export and print a lot's report. */
#pragma once

#include "ui/review/oqc-review-view.h"

void oqc_report_tools_add (OqcReviewView *view);
void oqc_report_tools_set_lot (OqcReviewView *view, const char *lot_name);
