/* Shows a frame as large as fits, each of its pixels a sharp square of the same size. */
#pragma once

#include "app/model/oqc-flaw-sheet.h"
#include "pattern-library/oqc-frame.h"
#include "sequences/oqc-line-advice.h"

#include <adwaita.h>

#define OQC_TYPE_FRAME_VIEW (oqc_frame_view_get_type ())
G_DECLARE_FINAL_TYPE (OqcFrameView, oqc_frame_view, OQC, FRAME_VIEW, GtkWidget)

/* @frame is nullable, and is copied. */
void oqc_frame_view_set_frame (OqcFrameView *self, const OqcFrame *frame);
/* Shows the marks of @sheet, and a click, touch or drag moves the selected one. NULL ends that. */
void oqc_frame_view_set_sheet (OqcFrameView *self, OqcFlawSheet *sheet);
/* Points at each suspect line from both of its ends. @advice is copied. */
void oqc_frame_view_set_suspects (OqcFrameView *self, const OqcLineAdvice *advice);
/* For a blank picture that is only there to be marked: it takes all the room that it has. */
void oqc_frame_view_allow_any_scale (OqcFrameView *self);
