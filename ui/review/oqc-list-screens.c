/* The screens that are one long list: lots, serial numbers and the audit trail. */
#include "app/model/review/oqc-review-lists.h"
#include "app/model/review/oqc-upkeep.h"
#include "app/oqc-i18n.h"
#include "app/station/oqc-integrity.h"
#include "ui/oqc-widgets.h"
#include "ui/review/oqc-listing-view.h"
#include "ui/review/oqc-review-kit.h"

#define MOST_FLAWS 5

typedef struct
{
  OqcListingView *list;
  GtkSearchEntry *search;
  OqcQuery *integrity;

  /* Of a list that comes in pages. */
  GtkWidget *more;
  GtkLabel *count;
  guint n_rows;
  gboolean opens_named; /* Enter was pressed, and the answer is still to come */
} State;

/* The next scan then takes the place of this one. */
static void
select_all (GtkEditable *entry)
{
  gtk_editable_select_region (entry, 0, -1);
}

static void
build (OqcReviewView *view, State *state, const OqcColumn *columns, const char *list_name,
       const char *search_name, const char *hint)
{
  state->search = oqc_kit_add_search (oqc_review_view_get_tools (view), search_name, hint);
  state->list = oqc_listing_view_new (columns, list_name);
  oqc_listing_view_add_sort_menu (state->list, oqc_review_view_get_tools (view));
  gtk_box_append (oqc_review_view_get_body (view), GTK_WIDGET (state->list));
  g_signal_connect (state->search, "activate", G_CALLBACK (select_all), NULL);
}

static void
ask_for_page (OqcReviewView *view, guint n_rows)
{
  State *state = oqc_review_view_get_state (view);
  g_autofree char *most = g_strdup_printf ("%u", n_rows);

  oqc_review_view_ask (
      view, (const char *[]){ gtk_editable_get_text (GTK_EDITABLE (state->search)), most, NULL },
      FALSE);
}

static void
on_search_changed (OqcReviewView *view)
{
  oqc_listing_view_scroll_to_top (((State *) oqc_review_view_get_state (view))->list);
  ask_for_page (view, OQC_LISTING_PAGE);
}

static void
forget_enter (State *state)
{
  state->opens_named = FALSE;
}

static void
on_search_entered (OqcReviewView *view)
{
  ((State *) oqc_review_view_get_state (view))->opens_named = TRUE;
  on_search_changed (view);
}

static void
list_more (OqcReviewView *view, GtkWidget *button)
{
  ask_for_page (view, 2 * ((State *) oqc_review_view_get_state (view))->n_rows);
}

static void
add_paging (OqcReviewView *view, State *state)
{
  state->more = oqc_kit_add_button (oqc_review_view_get_tools (view), _ ("List more"), list_more);
  state->count = oqc_kit_add_text (oqc_review_view_get_body (view), "", "dim-label");
  gtk_widget_set_visible (state->more, FALSE);
  gtk_widget_add_css_class (GTK_WIDGET (state->count), "small");
  gtk_label_set_xalign (state->count, 1);
  oqc_widget_watch (view, state->search, "search-changed", G_CALLBACK (on_search_changed));
  oqc_widget_watch (view, state->search, "activate", G_CALLBACK (on_search_entered));
  g_signal_connect_swapped (state->search, "changed", G_CALLBACK (forget_enter), state);
  g_signal_connect_swapped (state->search, "unmap", G_CALLBACK (forget_enter), state);
}

static void
show_page (State *state, const OqcListing *page, const char *if_empty)
{
  state->n_rows = page->rows->len;
  oqc_listing_view_show (state->list, page,
                         page->n_offered > 0 ? _ ("Nothing matches the search.") : if_empty);
  gtk_widget_set_visible (state->more, page->has_more);
  gtk_widget_set_visible (GTK_WIDGET (state->count), state->n_rows > 0);
  if (page->has_more)
    oqc_label_printf (state->count,
                      _ ("Only the latest %u are listed and sorted. The search covers all."),
                      page->most);
  else
    oqc_label_printf (state->count, _ ("%u of %u"), state->n_rows, page->n_offered);
  if (state->opens_named)
    {
      forget_enter (state);
      oqc_listing_view_open_named (state->list, page->search);
    }
}

static void
build_lots (OqcReviewView *view, gpointer data)
{
  State *state = data;

  build (view, state, oqc_lot_columns, _ ("List of lots"), _ ("Search lots"),
         _ ("Lot, verdict, module, supplier, date…"));
  add_paging (view, state);
}

static void
show_lots (OqcReviewView *view, gpointer data, gpointer listing)
{
  show_page (data, listing, _ ("No lots yet. Each lot is listed here once it is opened."));
}

const OqcScreen oqc_lots_screen = {
  N_ ("All lots"), "view-list-symbolic", &oqc_lots_query, sizeof (State), build_lots, show_lots,
};

static void
on_serial_changed (OqcReviewView *view, GtkEditable *entry)
{
  oqc_review_view_ask (view, (const char *[]){ gtk_editable_get_text (entry), NULL }, FALSE);
}

static void
build_serials (OqcReviewView *view, gpointer data)
{
  State *state = data;

  build (view, state, oqc_serial_columns, _ ("Units found"), _ ("Search serial numbers"),
         _ ("Scan or type a serial number"));
  oqc_widget_watch (view, state->search, "search-changed", G_CALLBACK (on_serial_changed));
}

static void
show_serials (OqcReviewView *view, gpointer data, gpointer answer)
{
  State *state = data;
  const OqcListing *listing = answer;
  gboolean is_blank = *gtk_editable_get_text (GTK_EDITABLE (state->search)) == '\0';
  g_autofree char *more = g_strdup_printf (
      _ ("Only the latest %u are listed. Type more of the serial number."), OQC_MOST_SERIAL_HITS);

  oqc_review_view_set_title (view, _ (oqc_serials_screen.title),
                             listing->rows->len == OQC_MOST_SERIAL_HITS ? more : NULL);
  oqc_listing_view_show (state->list, listing,
                         is_blank ? _ ("Scan a module, or type any part of its serial number, to "
                                       "see its lot and every try at it.")
                                  : _ ("No unit has that serial number."));
}

const OqcScreen oqc_serials_screen = {
  N_ ("Find a unit"), "system-search-symbolic", &oqc_serials_query, sizeof (State), build_serials,
  show_serials,
};

static void
show_integrity (OqcReviewView *view, gpointer answer)
{
  const OqcIntegrity *integrity = answer;
  const GPtrArray *flaws = integrity->flaws;
  g_autoptr (GString) text = g_string_new (NULL);

  if (flaws->len == 0)
    g_string_printf (text, _ ("The records are intact. Records checked: %u."),
                     integrity->n_records);
  else
    g_string_printf (text,
                     _ ("The records are NOT intact. Flaws found: %u. Keep the database file as it "
                        "is, and compare it with a backup. “oqc db verify” lists every flaw."),
                     flaws->len);
  for (guint i = 0; i < MIN (flaws->len, MOST_FLAWS); i++)
    g_string_append_printf (text, "\n%s", ((const OqcFlawedRow *) flaws->pdata[i])->text);

  g_autofree char *valid = g_utf8_make_valid (text->str, -1);

  oqc_review_view_tell (view, valid, flaws->len > 0);
}

static void
verify (OqcReviewView *view, GtkWidget *button)
{
  oqc_review_view_tell (view, NULL, FALSE);
  oqc_query_run (((State *) oqc_review_view_get_state (view))->integrity, NULL);
}

static void
build_audit (OqcReviewView *view, gpointer data)
{
  State *state = data;

  build (view, state, oqc_event_columns, _ ("List of decisions"), _ ("Search the audit trail"),
         _ ("Person, lot, reason, date…"));
  add_paging (view, state);
  oqc_kit_add_button (oqc_review_view_get_tools (view), _ ("Verify the records"), verify);
  state->integrity = oqc_review_view_add_query (view, &oqc_integrity_query, show_integrity);
}

static void
show_audit (OqcReviewView *view, gpointer data, gpointer listing)
{
  show_page (data, listing, _ ("Nobody has made a decision or changed an account yet."));
}

const OqcScreen oqc_audit_screen = {
  N_ ("Audit trail"), "document-open-recent-symbolic",
  &oqc_events_query,  sizeof (State),
  build_audit,        show_audit,
};
