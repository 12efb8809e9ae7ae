/* The pieces that the review's screens are made of. Each is appended to @box, and each text is
 * plain. What they return is (transfer none). */
#pragma once

#include "app/model/review/oqc-exhibit.h"
#include "app/model/review/oqc-listing.h"
#include "app/model/review/oqc-review-words.h"
#include "ui/review/oqc-review-view.h"

/* @style is nullable throughout. */
GtkBox *oqc_kit_add_row (GtkBox *box, const char *style);
GtkBox *oqc_kit_add_column (GtkBox *box, const char *style);
/* A row whose children share the width evenly. */
GtkBox *oqc_kit_add_halves (GtkBox *box);
/* Returns: the column that scrolls. */
GtkBox *oqc_kit_add_scroller (GtkBox *box);
/* @title is nullable. */
GtkBox *oqc_kit_add_card (GtkBox *box, const char *title);

/* It wraps, and takes the spare width of a row. */
GtkLabel *oqc_kit_add_text (GtkBox *box, const char *text, const char *style);
/* The same, and frees @text. */
GtkLabel *oqc_kit_take_text (GtkBox *box, char *text, const char *style);
GtkWidget *oqc_kit_add_icon (GtkBox *box, const char *name);
void oqc_kit_add_word (GtkBox *box, OqcWord word);
/* A tinted strip. Returns: its row. */
GtkBox *oqc_kit_add_note (GtkBox *box, const char *text, const char *style, const char *icon);
/* A few rows, all in view. With @links, the first cell of each opens its lot. */
void oqc_kit_add_table (GtkBox *box, const OqcListing *listing, gboolean links);
GtkGrid *oqc_kit_add_facts (GtkBox *box);
/* Leaves out a @value that is NULL or empty. */
void oqc_kit_add_fact (GtkGrid *facts, const char *name, const char *value);
/* Frees @value. */
void oqc_kit_take_fact (GtkGrid *facts, const char *name, char *value);

/* @style gives the chart its height. */
void oqc_kit_add_chart (GtkBox *box, OqcExhibit *exhibit, const char *style);
/* The same on a card, with its title and caption. Returns: the card. */
GtkBox *oqc_kit_add_exhibit (GtkBox *box, OqcExhibit *exhibit, const char *style);

/* Closes the menu that it is in, if any, and then calls @clicked with its view and itself. */
GtkWidget *oqc_kit_add_button (GtkBox *box, const char *label,
                               void (*clicked) (OqcReviewView *view, GtkWidget *button));
/* Opens the engineer's dialog for a copy of @action. */
GtkWidget *oqc_kit_add_action (GtkBox *box, const char *label, const OqcEngineerAction *action);
/* Opens a lot, or with a @sample that unit of it. */
GtkWidget *oqc_kit_add_link (GtkBox *box, const char *label, const char *lot_name, guint sample);
/* @name is for screen readers. Returns: the column that drops down from it. */
GtkBox *oqc_kit_add_menu (GtkBox *box, const char *label, const char *name);
/* Names a GtkMenuButton or a GtkDropDown, and the button within it that takes the focus. */
void oqc_kit_name_menu (GtkWidget *menu, const char *name);
GtkSearchEntry *oqc_kit_add_search (GtkBox *box, const char *name, const char *hint);
