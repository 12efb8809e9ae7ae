/* A notice, large. Each kind has a shape and a colour of its own. */
#pragma once

#include "app/model/oqc-notice.h"

#include <adwaita.h>

#define OQC_TYPE_NOTICE_VIEW (oqc_notice_view_get_type ())
G_DECLARE_FINAL_TYPE (OqcNoticeView, oqc_notice_view, OQC, NOTICE_VIEW, GtkBox)

void oqc_notice_view_show (OqcNoticeView *self, const OqcNotice *notice);
