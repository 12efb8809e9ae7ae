/* The window's Review section. It needs no fixture, and has a worker and records of its own, so it
 * works while a unit runs. */
#pragma once

#include <adwaita.h>

#define OQC_TYPE_REVIEW_PAGE (oqc_review_page_get_type ())
G_DECLARE_FINAL_TYPE (OqcReviewPage, oqc_review_page, OQC, REVIEW_PAGE, AdwBin)

/* Once, before the other two. @db_path is as oqc_records_open() takes it. Reads nothing yet. */
void oqc_review_page_start (OqcReviewPage *self, const char *db_path);
/* Quietly reads what is shown from the records again. It also reads whenever it is mapped. */
void oqc_review_page_catch_up (OqcReviewPage *self);
void oqc_review_page_show_lot (OqcReviewPage *self, const char *name);
