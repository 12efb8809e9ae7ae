/* One lot: its verdict and what can be decided about it, its plan, charts, units and audit trail.
 */
#include "app/model/oqc-stored-text.h"
#include "app/model/oqc-wording.h"
#include "app/model/review/oqc-dossier.h"
#include "app/model/review/oqc-review-lists.h"
#include "app/oqc-i18n.h"
#include "app/report/oqc-plain-text.h"
#include "ui/oqc-widgets.h"
#include "ui/review/oqc-listing-view.h"
#include "ui/review/oqc-report-tools.h"
#include "ui/review/oqc-review-kit.h"

#define HISTOGRAMS_ACROSS 3
#define DIGEST_DIGITS 16

typedef enum
{
  TAB_SUMMARY,
  TAB_CHARTS,
  TAB_UNITS,
  TAB_DECISIONS,
  N_TABS,
} Tab;

typedef struct
{
  const OqcLot *lot; /* the answer's */
  GtkBox *banner, *pages;
  GtkToggleButton *tabs[N_TABS];
  GtkBox *summary, *charts, *decisions;
  OqcListingView *units;
  GtkBox *waivers; /* of GtkCheckButton, each named after its step */
} State;

static void
on_tab_toggled (State *state)
{
  GtkWidget *page = gtk_widget_get_first_child (GTK_WIDGET (state->pages));

  for (guint i = 0; page != NULL; i++, page = gtk_widget_get_next_sibling (page))
    gtk_widget_set_visible (page, gtk_toggle_button_get_active (state->tabs[i]));
}

static void
build (OqcReviewView *view, gpointer data)
{
  static const char *const titles[N_TABS] = { N_ ("Summary"), N_ ("Measurements"), N_ ("Units"),
                                              N_ ("Decisions") };
  State *state = data;
  GtkBox *body = oqc_review_view_get_body (view);
  GtkBox *tabs = oqc_kit_add_row (oqc_review_view_get_tools (view), "linked");

  oqc_report_tools_add (view, &oqc_lot_reports);
  state->banner = oqc_kit_add_column (body, NULL);
  state->pages = oqc_kit_add_column (body, NULL);
  state->summary = oqc_kit_add_scroller (state->pages);
  state->charts = oqc_kit_add_scroller (state->pages);
  state->units = oqc_listing_view_new (oqc_unit_columns, _ ("List of units"));
  gtk_box_append (state->pages, GTK_WIDGET (state->units));
  state->decisions = oqc_kit_add_scroller (state->pages);

  gtk_box_set_spacing (tabs, 0);
  for (guint i = 0; i < N_TABS; i++)
    {
      state->tabs[i] = g_object_new (GTK_TYPE_TOGGLE_BUTTON, "label", _ (titles[i]), "group",
                                     i > 0 ? state->tabs[0] : NULL, NULL);
      g_signal_connect_swapped (state->tabs[i], "toggled", G_CALLBACK (on_tab_toggled), state);
      gtk_box_append (tabs, GTK_WIDGET (state->tabs[i]));
    }
}

static void
waive (OqcReviewView *view, GtkWidget *button)
{
  State *state = oqc_review_view_get_state (view);
  g_autoptr (GArray) waivers = g_array_new (FALSE, FALSE, sizeof (OqcWaiver));
  g_autoptr (GString) detail = g_string_new (NULL);

  for (GtkWidget *check = gtk_widget_get_first_child (GTK_WIDGET (state->waivers)); check != NULL;
       check = gtk_widget_get_next_sibling (check))
    if (gtk_check_button_get_active (GTK_CHECK_BUTTON (check)))
      {
        const char *step = g_object_get_data (G_OBJECT (check), "step");

        g_array_append_vals (
            waivers, &(OqcWaiver){ step != NULL ? OQC_WAIVER_STEP : OQC_WAIVER_CONDITIONS, step },
            1);
        g_string_append_printf (detail, "%s%s", detail->len > 0 ? " · " : "",
                                gtk_check_button_get_label (GTK_CHECK_BUTTON (check)));
      }
  oqc_review_view_sign (view, &(OqcEngineerAction){ .kind = OQC_DEED_WAIVE,
                                                    .lot_name = state->lot->name,
                                                    .waivers = waivers,
                                                    .detail = detail->str });
}

static void
on_waiver_toggled (GtkWidget *check, GtkWidget *button)
{
  gboolean any = FALSE;

  for (check = gtk_widget_get_first_child (gtk_widget_get_parent (check)); check != NULL;
       check = gtk_widget_get_next_sibling (check))
    any |= gtk_check_button_get_active (GTK_CHECK_BUTTON (check));
  gtk_widget_set_sensitive (button, any);
}

/* @step is NULL for the room conditions. */
static void
add_waiver (State *state, GtkWidget *button, const char *title, const char *step)
{
  g_autofree char *plain = oqc_plain_text_dup_line (title);
  GtkWidget *check = gtk_check_button_new_with_label (plain);

  g_object_set_data_full (G_OBJECT (check), "step", g_strdup (step), g_free);
  g_signal_connect (check, "toggled", G_CALLBACK (on_waiver_toggled), button);
  gtk_box_append (state->waivers, check);
}

static void
add_waiver_menu (State *state, GtkBox *box, const OqcLot *lot)
{
  GtkBox *menu = oqc_kit_add_menu (box, _ ("Waive steps"), _ ("Waive steps"));

  gtk_widget_add_css_class (GTK_WIDGET (menu), "waivers");
  state->waivers = oqc_kit_add_scroller (menu);
  gtk_box_set_spacing (state->waivers, 0);
  /* Nothing else would tell that the list goes on. */
  gtk_scrolled_window_set_overlay_scrolling (
      GTK_SCROLLED_WINDOW (gtk_widget_get_first_child (GTK_WIDGET (menu))), FALSE);

  GtkWidget *button =
      oqc_kit_add_button (oqc_kit_add_column (menu, NULL), _ ("Waive these…"), waive);

  gtk_widget_add_css_class (button, "suggested-action");
  gtk_widget_set_sensitive (button, FALSE);
  if (oqc_lot_find_unmet_conditions (lot) != NULL)
    add_waiver (state, button, _ ("Room conditions"), NULL);
  for (guint i = 0; i < lot->profile->steps->len; i++)
    {
      const OqcStep *step = lot->profile->steps->pdata[i];

      if (oqc_wording_find_waiver (lot, step->name) == NULL)
        add_waiver (state, button, oqc_translate (step->title), step->name);
    }
}

static void
add_actions (State *state, GtkBox *box, const OqcLot *lot)
{
  static const struct
  {
    OqcDeed deed;
    const char *label;
  } actions[] = {
    { OQC_DEED_CONCEDE, N_ ("Concede…") },
    { OQC_DEED_RESUBMIT, N_ ("Resubmit…") },
    { OQC_DEED_HOLD, N_ ("Hold…") },
    { OQC_DEED_LIFT_HOLD, N_ ("Lift hold…") },
  };
  const OqcEvent *resubmission = oqc_event_list_find (lot->events, OQC_EVENT_RESUBMIT, NULL);

  if (resubmission != NULL)
    oqc_kit_add_link (box, _ ("Open the new lot"), resubmission->subject, 0);
  if (lot->resubmits != NULL)
    oqc_kit_add_link (box, _ ("Open the earlier lot"), lot->resubmits, 0);
  if (oqc_dossier_offers (lot, OQC_DEED_WAIVE))
    add_waiver_menu (state, box, lot);
  for (gsize i = 0; i < G_N_ELEMENTS (actions); i++)
    if (oqc_dossier_offers (lot, actions[i].deed))
      oqc_kit_add_action (box, _ (actions[i].label),
                          &(OqcEngineerAction){ actions[i].deed, lot->name });
}

static void
show_banner (State *state, const OqcLot *lot)
{
  static const char *const icons[] = {
    [OQC_VERDICT_OPEN] = "content-loading-symbolic",
    [OQC_VERDICT_ACCEPTED] = "oqc-pass-symbolic",
    [OQC_VERDICT_REJECTED] = "oqc-fail-symbolic",
  };
  OqcWord verdict = oqc_review_words_verdict (lot->verdict);
  const OqcEvent *cause = NULL;
  gboolean is_held = oqc_lot_get_disposition (lot, &cause) == OQC_DISPOSITION_ON_HOLD;
  GtkBox *row = oqc_kit_add_row (state->banner, "standing");

  /* An accepted lot that is held or altered must not look as if it could go. */
  gtk_widget_add_css_class (GTK_WIDGET (row), is_held || lot->altered ? "wary" : verdict.style);
  oqc_kit_add_icon (row, lot->altered ? "oqc-trouble-symbolic"
                         : is_held    ? "media-playback-pause-symbolic"
                                      : icons[lot->verdict]);
  g_object_set (oqc_kit_add_text (row, verdict.text, "verdict-word"), "wrap", FALSE, "hexpand",
                FALSE, NULL);
  oqc_kit_add_word (row, oqc_review_words_bench (lot->simulated));

  GtkBox *words = oqc_kit_add_column (row, "reasons");

  gtk_widget_set_valign (GTK_WIDGET (words), GTK_ALIGN_CENTER);
  oqc_kit_take_text (words, oqc_review_words_explain_verdict (lot), NULL);
  oqc_kit_add_text (words, oqc_review_words_explain_disposition (lot), "value");
  if (lot->is_foreign)
    oqc_kit_take_text (words, oqc_dossier_say_where (lot), NULL);
  if (cause != NULL)
    g_object_set (oqc_kit_take_text (words, oqc_review_words_signature (cause), NULL), "wrap",
                  FALSE, "ellipsize", PANGO_ELLIPSIZE_END, NULL);
  add_actions (state, row, lot);
}

static void
add_plan (GtkBox *box, const OqcLotDossier *dossier)
{
  const OqcLot *lot = dossier->lot;
  GtkBox *card = oqc_kit_add_card (box, oqc_translate (oqc_standard_describe (lot->standard)));

  oqc_kit_add_table (card, dossier->plan, FALSE);
  for (guint i = 0; i < lot->tallies->len; i++)
    {
      const OqcTally *tally = &g_array_index (lot->tallies, OqcTally, i);
      g_autofree char *why = oqc_stored_text_translate (tally->why);

      if (why != NULL && *why != '\0')
        oqc_kit_take_text (card, g_strdup_printf (_ ("%s: %s"), oqc_translate (tally->name), why),
                           "remark");
    }
  if (!lot->plan_is_fixed)
    oqc_kit_add_text (card, _ ("Until its first unit, the plan follows the switching rules."),
                      "remark");
}

static void
add_facts (GtkBox *box, const OqcLot *lot)
{
  GtkGrid *facts = oqc_kit_add_facts (oqc_kit_add_card (box, _ ("About the lot")));
  const GArray *rooms = lot->conditions;

  oqc_kit_take_fact (facts, _ ("Module"), oqc_wording_module (lot->profile));
  oqc_kit_add_fact (facts, _ ("Supplier"), lot->supplier);
  oqc_kit_take_fact (facts, _ ("Size"), g_strdup_printf ("%u", lot->size));
  oqc_kit_add_fact (facts, _ ("Operator"), lot->operator_name);
  oqc_kit_add_fact (facts, _ ("Station"), lot->station_name);
  oqc_kit_take_fact (facts, _ ("Opened"), oqc_review_words_time (lot->opened_at));
  oqc_kit_take_fact (facts, _ ("Decided"), oqc_review_words_time (lot->decided_at));
  if (rooms->len > 0)
    oqc_kit_take_fact (
        facts, _ ("Room"),
        oqc_conditions_describe (&g_array_index (rooms, OqcConditions, rooms->len - 1)));
  oqc_kit_take_fact (facts, _ ("Digest"), g_strndup (lot->digest, DIGEST_DIGITS));
  oqc_kit_add_fact (facts, _ ("Notice"), oqc_translate (lot->profile->notice));
}

static void
show_summary (GtkBox *box, const OqcLotDossier *dossier)
{
  for (guint i = 0; i < dossier->warnings->len; i++)
    oqc_kit_add_note (box, dossier->warnings->pdata[i], "wary", "oqc-trouble-symbolic");
  add_plan (box, dossier);
  if (dossier->pareto->chart != NULL)
    {
      GtkBox *defects = oqc_kit_add_halves (box);

      oqc_kit_add_exhibit (defects, dossier->pareto, "chart");
      oqc_kit_add_exhibit (defects, dossier->map, "chart");
    }

  GtkBox *rest = oqc_kit_add_halves (box);

  add_facts (rest, dossier->lot);
  oqc_kit_add_exhibit (rest, dossier->risk, "chart");
}

static void
show_charts (GtkBox *box, const GPtrArray *histograms)
{
  for (guint first = 0; first < histograms->len; first += HISTOGRAMS_ACROSS)
    {
      GtkBox *row = oqc_kit_add_halves (box);

      for (guint i = first; i < first + HISTOGRAMS_ACROSS; i++)
        if (i < histograms->len)
          oqc_kit_add_exhibit (row, histograms->pdata[i], "low-chart");
        else
          oqc_kit_add_column (row, NULL);
    }
  if (histograms->len == 0)
    oqc_kit_add_text (box, _ ("This module's test measures nothing."), "nothing");
}

static void
show (OqcReviewView *view, gpointer data, gpointer answer)
{
  State *state = data;
  const OqcLotDossier *dossier = answer;
  const OqcLot *lot = dossier->lot;
  GtkBox *boxes[] = { state->banner, state->summary, state->charts, state->decisions };
  g_autofree char *title = g_strdup_printf (_ ("Lot %s"), lot->name);
  g_autofree char *subtitle =
      g_strjoin (" · ", lot->profile->part, *lot->supplier != '\0' ? lot->supplier : NULL, NULL);

  state->lot = lot;
  oqc_review_view_pin (view, lot->id);
  if (!gtk_widget_get_visible (GTK_WIDGET (oqc_review_view_get_body (view))))
    gtk_toggle_button_set_active (state->tabs[TAB_SUMMARY], TRUE);
  for (gsize i = 0; i < G_N_ELEMENTS (boxes); i++)
    oqc_box_truncate (boxes[i], 0);
  oqc_review_view_set_title (view, title, subtitle);
  oqc_report_tools_set_subject (view, lot->name);
  show_banner (state, lot);
  show_summary (state->summary, dossier);
  show_charts (state->charts, dossier->histograms);
  oqc_listing_view_show (state->units, dossier->units, _ ("No unit has been inspected yet."));

  GtkBox *trail = oqc_kit_add_card (state->decisions, _ ("The lot's audit trail"));

  if (dossier->events->rows->len > 0)
    oqc_kit_add_table (trail, dossier->events, FALSE);
  else
    oqc_kit_add_text (trail, _ ("Nobody has decided anything about this lot."), "remark");
}

const OqcScreen oqc_lot_screen = { N_ ("Lot"),     NULL,  &oqc_lot_dossier_query,
                                   sizeof (State), build, show };
