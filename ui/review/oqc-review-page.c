#include "ui/review/oqc-review-page.h"

struct _OqcReviewPage
{
  AdwBin parent_instance;
};

G_DEFINE_FINAL_TYPE (OqcReviewPage, oqc_review_page, ADW_TYPE_BIN)

void
oqc_review_page_start (OqcReviewPage *self, const char *db_path)
{
}
void
oqc_review_page_refresh (OqcReviewPage *self)
{
}
void
oqc_review_page_show_lot (OqcReviewPage *self, const char *name)
{
}
static void
oqc_review_page_class_init (OqcReviewPageClass *klass)
{
}
static void
oqc_review_page_init (OqcReviewPage *self)
{
}
