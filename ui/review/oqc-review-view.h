/* One screen of the review: a title bar and a body that shows the answer to one query. */
#pragma once

#include "app/model/review/oqc-engineer-action.h"
#include "app/model/review/oqc-query.h"

#include <adwaita.h>

#define OQC_TYPE_REVIEW_VIEW (oqc_review_view_get_type ())
G_DECLARE_FINAL_TYPE (OqcReviewView, oqc_review_view, OQC, REVIEW_VIEW, GtkBox)

/* What sets one screen apart. Its state begins as zeros, and owns nothing. */
typedef struct
{
  const char *title; /* to be translated */
  const char *icon;  /* of its button in the side bar; NULL if it is reached from another screen */
  const OqcQueryKind *query;
  gsize state_size;
  void (*build) (OqcReviewView *view, gpointer state);
  /* @answer lasts until the next call, unless the body is hidden before. */
  void (*show) (OqcReviewView *view, gpointer state, gpointer answer);
} OqcScreen;

extern const OqcScreen oqc_lots_screen, oqc_serials_screen, oqc_trends_screen, oqc_severity_screen,
    oqc_audit_screen, oqc_tables_screen, oqc_accounts_screen, oqc_lot_screen, oqc_unit_screen;

/* It reads its answer anew whenever it is mapped. */
OqcReviewView *oqc_review_view_new (const OqcScreen *screen, const char *db_path);

/* Asks with other arguments. With @is_new_subject, the old answer is hidden at once. */
void oqc_review_view_ask (OqcReviewView *self, const char *const *arguments,
                          gboolean is_new_subject);
void oqc_review_view_refresh (OqcReviewView *self);
/* Asks without showing that it is busy, and not at all while the last answer is still to come. */
void oqc_review_view_poll (OqcReviewView *self, const char *const *arguments);

/* Takes in new records as soon as that disturbs nobody, and keeps the user's place. */
void oqc_review_view_catch_up (OqcReviewView *self);

/* These serve the screens. */

gpointer oqc_review_view_get_state (OqcReviewView *self);
/* From now on it asks for its lot by @id, as a sync may change the lot's name. */
void oqc_review_view_pin (OqcReviewView *self, const char *id);
GtkBox *oqc_review_view_get_body (OqcReviewView *self);
/* At the end of the title bar. */
GtkBox *oqc_review_view_get_tools (OqcReviewView *self);
/* Under the title bar; it stays when the query fails. */
GtkBox *oqc_review_view_get_filters (OqcReviewView *self);
/* @subtitle is nullable. */
void oqc_review_view_set_title (OqcReviewView *self, const char *title, const char *subtitle);
/* Shows a line above the body until the subject changes; NULL takes it away. */
void oqc_review_view_tell (OqcReviewView *self, const char *text, gboolean is_trouble);
/* A further query, which lives as long as the view. The view shows that it is busy, tells of its
 * failure, and hands each answer to @on_answer. Returns: (transfer none) */
OqcQuery *oqc_review_view_add_query (OqcReviewView *self, const OqcQueryKind *kind,
                                     void (*on_answer) (OqcReviewView *view, gpointer answer));
/* Opens the engineer's dialog, and refreshes once it is signed. */
void oqc_review_view_sign (OqcReviewView *self, const OqcEngineerAction *action);
