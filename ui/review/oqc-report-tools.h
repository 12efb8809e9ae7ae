/* The buttons that export and print the report of a lot, or of a lab run. */
#pragma once

#include "app/model/review/oqc-export.h"
#include "ui/review/oqc-review-view.h"

void oqc_report_tools_add (OqcReviewView *view, const OqcReportSource *source);
/* @subject is the name of the lot or run. */
void oqc_report_tools_set_subject (OqcReviewView *view, const char *subject);
