/* The flaws that the operator is noting for one check, graded as they are typed. Main context only.
 * What changes a flaw changes the selected one, and does nothing while there is none.
 *
 * Signals: "changed". */
#pragma once

#include "sequences/oqc-answer.h"
#include "sequences/oqc-profile.h"

#include <glib-object.h>

typedef struct
{
  guint id; /* never used again */
  const OqcDefect *defect;
  char *sizes[OQC_MOST_SIZES]; /* as typed, in mm; each nullable */
  guint remarks;               /* a set of 1 << OqcRemark */
  OqcEvidence evidence;
  gboolean recorded;   /* by an earlier answer to this check */
  OqcFinding *finding; /* what the rules make of it; NULL while its sizes cannot be read */
} OqcFlaw;

#define OQC_TYPE_FLAW_SHEET (oqc_flaw_sheet_get_type ())
G_DECLARE_FINAL_TYPE (OqcFlawSheet, oqc_flaw_sheet, OQC, FLAW_SHEET, GObject)

/* @earlier is the unit's OqcFinding so far. All three must outlive the sheet.
 * Returns: (transfer full) */
OqcFlawSheet *oqc_flaw_sheet_new (const OqcProfile *profile, const OqcStep *check,
                                  GPtrArray *earlier);

/* Adds the flaws of @recorded, the finished sheet of the same check. */
void oqc_flaw_sheet_restore (OqcFlawSheet *self, OqcFlawSheet *recorded);

/* Adds and selects a flaw of the @index-th defect that this check looks for. One without sizes that
 * is on the sheet already is taken off instead. */
void oqc_flaw_sheet_pick (OqcFlawSheet *self, guint index);
void oqc_flaw_sheet_select (OqcFlawSheet *self, guint index);
/* @step is 1 or -1. */
void oqc_flaw_sheet_select_next (OqcFlawSheet *self, int step);
void oqc_flaw_sheet_remove (OqcFlawSheet *self);

/* With no size at all the flaw is a defect, on the operator's word. A decimal comma will do;
 * a size of 0 will not. */
void oqc_flaw_sheet_set_size (OqcFlawSheet *self, guint index, const char *text);
/* Only one that the defect has a rule for. */
void oqc_flaw_sheet_toggle_remark (OqcFlawSheet *self, OqcRemark remark);
/* Both keep the mark on the picture. A flaw without one gets it in the middle. */
void oqc_flaw_sheet_mark (OqcFlawSheet *self, int x, int y);
void oqc_flaw_sheet_move_mark (OqcFlawSheet *self, int right, int down);
void oqc_flaw_sheet_set_note (OqcFlawSheet *self, const char *text);
/* For the flaw with that @id, if it is still there. @jpeg is nullable. */
void oqc_flaw_sheet_set_photo (OqcFlawSheet *self, guint id, GBytes *jpeg);

/* Returns: (element-type OqcFlaw) */
const GPtrArray *oqc_flaw_sheet_get_flaws (OqcFlawSheet *self);
/* Returns: (nullable) */
const OqcFlaw *oqc_flaw_sheet_get_selected (OqcFlawSheet *self);
/* Returns: (nullable): that of the glass; NULL if the profile shows no picture. */
const OqcFormat *oqc_flaw_sheet_get_format (OqcFlawSheet *self);
/* Returns: how many flaws of @defect it has. */
guint oqc_flaw_sheet_count (OqcFlawSheet *self, const OqcDefect *defect);
/* Returns: (transfer full) (nullable): the titles of the flaws that are @recorded, or that are not.
 */
char *oqc_flaw_sheet_list (OqcFlawSheet *self, gboolean recorded);
/* TRUE if it has a flaw, and each can be graded. */
gboolean oqc_flaw_sheet_is_complete (OqcFlawSheet *self);
/* TRUE unless the rules let all of them go. */
gboolean oqc_flaw_sheet_has_defect (OqcFlawSheet *self);

/* Once it is complete. Adds its findings to the earlier ones. Returns: (transfer full) */
OqcAnswer *oqc_flaw_sheet_finish (OqcFlawSheet *self);
