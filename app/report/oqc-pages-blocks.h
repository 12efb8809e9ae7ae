/* How each block of a document looks on paper. */
#pragma once

#include "app/report/oqc-document.h"
#include "app/report/oqc-pages.h"

#define OQC_MUTED_GREY 0.33

/* Sets the blocks from @first up to @end. A signature sinks to the foot of its page. */
void oqc_pages_add_blocks (OqcPages *self, const GPtrArray *blocks, guint first, guint end);
