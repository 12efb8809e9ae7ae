/* A long list that sorts by any column, and whose rows open their lot or unit. */
#pragma once

#include "app/model/review/oqc-listing.h"

#include <adwaita.h>

#define OQC_TYPE_LISTING_VIEW (oqc_listing_view_get_type ())
G_DECLARE_FINAL_TYPE (OqcListingView, oqc_listing_view, OQC, LISTING_VIEW, GtkBox)

/* @name is for screen readers. */
OqcListingView *oqc_listing_view_new (const OqcColumn *columns, const char *name);
/* Opens the row that begins with @name, or the only row. */
void oqc_listing_view_open_named (OqcListingView *self, const char *name);
void oqc_listing_view_scroll_to_top (OqcListingView *self);
/* Appends to @box a menu, which Ctrl+S opens: GTK gives the columns' titles no focus. */
void oqc_listing_view_add_sort_menu (OqcListingView *self, GtkBox *box);
/* @if_empty is shown in place of no rows. */
void oqc_listing_view_show (OqcListingView *self, const OqcListing *listing, const char *if_empty);
