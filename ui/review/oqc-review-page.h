/* The window's Review section. It needs no fixture: each screen has a worker and records of its
 * own. */
#pragma once

#include <adwaita.h>

#define OQC_TYPE_REVIEW_PAGE (oqc_review_page_get_type ())
G_DECLARE_FINAL_TYPE (OqcReviewPage, oqc_review_page, OQC, REVIEW_PAGE, AdwBin)

/* Once, first. @db_path is as oqc_records_open() takes it. Reads nothing yet. */
void oqc_review_page_start (OqcReviewPage *self, const char *db_path);
/* Quietly reads what is shown from the records again. It also reads whenever it is mapped. */
void oqc_review_page_catch_up (OqcReviewPage *self);
