/* One module across its lots: yield, control charts, defects and capability. */
#include "app/model/review/oqc-trend-board.h"
#include "app/oqc-i18n.h"
#include "ui/oqc-widgets.h"
#include "ui/review/oqc-review-kit.h"

#define N_CHOICES OQC_TREND_BENCH

static const struct
{
  const char *label;
  int days; /* 0 for all */
} periods[] = {
  { N_ ("Last 7 days"), 7 },     { N_ ("Last 30 days"), 30 }, { N_ ("Last 90 days"), 90 },
  { N_ ("Last 365 days"), 365 }, { N_ ("All time"), 0 },
};

enum
{
  FIRST_PERIOD = 2,
  OWN_PERIOD = G_N_ELEMENTS (periods),
};

typedef struct
{
  const OqcTrendBoard *board; /* the answer */
  gboolean filling;           /* a control changes, but not by the user */
  GtkDropDown *choices[N_CHOICES], *bench, *period;
  GtkEditable *from, *to;
  GtkBox *content, *control_charts;
  guint measurement;
} State;

static const char *
get_choice (const State *state, guint index)
{
  GtkStringObject *item = gtk_drop_down_get_selected_item (state->choices[index]);

  if (item == NULL
      || (index != OQC_TREND_PART && gtk_drop_down_get_selected (state->choices[index]) == 0))
    return "";
  return gtk_string_object_get_string (item);
}

static void
ask (OqcReviewView *view)
{
  State *state = oqc_review_view_get_state (view);
  const char *part = get_choice (state, OQC_TREND_PART);
  const char *arguments[OQC_N_TREND_ARGUMENTS + 1] = {
    [OQC_TREND_PART] = part,
    [OQC_TREND_SUPPLIER] = get_choice (state, OQC_TREND_SUPPLIER),
    [OQC_TREND_STATION] = get_choice (state, OQC_TREND_STATION),
    [OQC_TREND_BENCH] = *part == '\0'                                    ? ""
                        : gtk_drop_down_get_selected (state->bench) == 0 ? OQC_BENCH_REAL
                                                                         : OQC_BENCH_SIMULATED,
    [OQC_TREND_FROM] = gtk_editable_get_text (state->from),
    [OQC_TREND_TO] = gtk_editable_get_text (state->to),
  };

  /* Figures for other filters than those on the screen would mislead. */
  if (!state->filling)
    oqc_review_view_ask (view, arguments, TRUE);
}

static void
on_period_chosen (OqcReviewView *view)
{
  State *state = oqc_review_view_get_state (view);
  guint period = gtk_drop_down_get_selected (state->period);

  if (period >= OWN_PERIOD)
    return;

  g_autoptr (GDateTime) today = g_date_time_new_now_local ();
  g_autoptr (GDateTime) first = g_date_time_add_days (today, 1 - periods[period].days);
  g_autofree char *day = g_date_time_format (first, "%F");

  gtk_editable_set_text (state->from, periods[period].days > 0 ? day : "");
  gtk_editable_set_text (state->to, "");
  ask (view);
}

static void
on_day_entered (OqcReviewView *view)
{
  gtk_drop_down_set_selected (((State *) oqc_review_view_get_state (view))->period, OWN_PERIOD);
  ask (view);
}

static void
set_up_choice (GtkListItemFactory *factory, GtkListItem *item)
{
  gtk_list_item_set_child (item, g_object_new (GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize",
                                               PANGO_ELLIPSIZE_END, "max-width-chars", 40, NULL));
}

static void
bind_choice (GtkListItemFactory *factory, GtkListItem *item)
{
  oqc_label_set_plain (GTK_LABEL (gtk_list_item_get_child (item)),
                       gtk_string_object_get_string (gtk_list_item_get_item (item)));
}

/* No name, however long, widens it. */
static GtkDropDown *
add_drop_down (GtkBox *box, const char *name, const char *const *texts)
{
  g_autoptr (GtkListItemFactory) factory = gtk_signal_list_item_factory_new ();
  GtkWidget *menu = gtk_drop_down_new_from_strings (texts);

  oqc_drop_down_make_plain (GTK_DROP_DOWN (menu));
  g_signal_connect (factory, "setup", G_CALLBACK (set_up_choice), NULL);
  g_signal_connect (factory, "bind", G_CALLBACK (bind_choice), NULL);
  gtk_drop_down_set_list_factory (GTK_DROP_DOWN (menu),
                                  gtk_drop_down_get_factory (GTK_DROP_DOWN (menu)));
  gtk_drop_down_set_factory (GTK_DROP_DOWN (menu), factory);
  gtk_widget_set_tooltip_text (menu, name);
  oqc_kit_name_menu (menu, name);
  gtk_box_append (box, menu);
  return GTK_DROP_DOWN (menu);
}

static GtkEditable *
add_day (OqcReviewView *view, const char *name)
{
  GtkWidget *entry =
      g_object_new (GTK_TYPE_ENTRY, "placeholder-text", name, "width-chars", 10, "max-width-chars",
                    10, "tooltip-text", _ ("Type a day like 2026-03-31, and press Enter"), NULL);

  oqc_widget_set_accessible_name (entry, name);
  oqc_widget_watch (view, entry, "activate", G_CALLBACK (on_day_entered));
  gtk_box_append (oqc_review_view_get_filters (view), entry);
  return GTK_EDITABLE (entry);
}

static void
build (OqcReviewView *view, gpointer data)
{
  State *state = data;
  GtkBox *filters = oqc_review_view_get_filters (view);
  const char *names[N_CHOICES] = { _ ("Module"), _ ("Supplier"), _ ("Station") };
  const char *labels[OWN_PERIOD + 2] = { [OWN_PERIOD] = _ ("Own period") };

  for (guint i = 0; i < N_CHOICES; i++)
    {
      state->choices[i] = add_drop_down (filters, names[i], (const char *[]){ NULL });
      gtk_widget_set_hexpand (GTK_WIDGET (state->choices[i]), TRUE);
      oqc_widget_watch (view, state->choices[i], "notify::selected", G_CALLBACK (ask));
    }
  for (guint i = 0; i < OWN_PERIOD; i++)
    labels[i] = _ (periods[i].label);
  state->period = add_drop_down (filters, _ ("Period"), labels);
  state->from = add_day (view, _ ("First day"));
  state->to = add_day (view, _ ("Last day"));
  state->bench = add_drop_down (oqc_review_view_get_tools (view), _ ("Kind of lots"),
                                (const char *[]){ _ ("Real lots"), _ ("Simulated lots"), NULL });
  state->content = oqc_kit_add_scroller (oqc_review_view_get_body (view));
  oqc_widget_watch (view, state->bench, "notify::selected", G_CALLBACK (ask));
  oqc_widget_watch (view, state->period, "notify::selected", G_CALLBACK (on_period_chosen));
  gtk_drop_down_set_selected (state->period, FIRST_PERIOD);
}

/* @all is nullable: the first choice, which stands for no filter. */
static void
fill_choices (GtkDropDown *menu, const char *all, const GPtrArray *texts, const char *chosen)
{
  g_autofree char *wanted = g_strdup (chosen);
  GtkStringList *list = GTK_STRING_LIST (gtk_drop_down_get_model (menu));
  guint n_old = g_list_model_get_n_items (G_LIST_MODEL (list)), skipped = all != NULL;

  /* Records only grow, so as many choices are the same choices. */
  if (n_old != texts->len + skipped)
    {
      gtk_string_list_splice (list, 0, n_old, (const char *[]){ all, NULL });
      for (guint i = 0; i < texts->len; i++)
        gtk_string_list_append (list, texts->pdata[i]);
    }
  for (guint i = 0; i < texts->len; i++)
    if (g_ascii_strcasecmp (texts->pdata[i], wanted) == 0)
      gtk_drop_down_set_selected (menu, i + skipped);
}

static void
fill_filters (State *state, const OqcTrendBoard *board)
{
  const char *all[N_CHOICES] = { NULL, _ ("All suppliers"), _ ("All stations") };

  state->filling = TRUE;
  for (guint i = 0; i < N_CHOICES; i++)
    fill_choices (state->choices[i], all[i], board->choices[i],
                  i == OQC_TREND_PART && board->part != NULL ? board->part : get_choice (state, i));
  gtk_drop_down_set_selected (state->bench, board->simulated ? 1 : 0);
  state->filling = FALSE;
}

static void
add_tile (GtkBox *row, const char *name, char *figure)
{
  GtkBox *tile = oqc_kit_add_card (row, NULL);

  gtk_box_set_spacing (tile, 0);
  oqc_kit_add_text (tile, name, "section");
  oqc_kit_take_text (tile, figure, "figure");
}

static void
add_tiles (GtkBox *box, const OqcYield *yield)
{
  GtkBox *row = oqc_kit_add_halves (box);

  add_tile (row, _ ("Lots"), g_strdup_printf ("%u", yield->lots));
  add_tile (row, _ ("Lots accepted"),
            oqc_review_words_percent (oqc_yield_get_lot_acceptance (yield)));
  add_tile (row, _ ("Units inspected"), g_strdup_printf ("%u", yield->units));
  add_tile (row, _ ("First-pass yield"),
            oqc_review_words_percent (oqc_yield_get_first_pass (yield)));
  add_tile (row, _ ("Final yield"), oqc_review_words_percent (oqc_yield_get_final (yield)));
}

static void
show_measurement (State *state, GParamSpec *pspec, GtkDropDown *menu)
{
  const OqcTrendBoard *board = state->board;
  guint index = state->measurement = gtk_drop_down_get_selected (menu);

  oqc_box_truncate (state->control_charts, 0);

  GtkBox *by_lot = oqc_kit_add_halves (state->control_charts);
  GtkBox *by_unit = oqc_kit_add_halves (state->control_charts);

  oqc_kit_add_exhibit (by_lot, board->means->pdata[index], "chart");
  oqc_kit_add_exhibit (by_lot, board->ranges->pdata[index], "chart");
  oqc_kit_add_exhibit (by_unit, board->readings->pdata[index], "chart");
  oqc_kit_add_exhibit (by_unit, board->moving_ranges->pdata[index], "chart");
}

static void
add_measurements (State *state, const OqcListing *capability)
{
  g_autofree const char **names = g_new0 (const char *, capability->rows->len + 1);
  GtkBox *card = oqc_kit_add_card (state->content, _ ("Capability"));

  for (guint i = 0; i < capability->rows->len; i++)
    names[i] = oqc_list_row_get_text (capability->rows->pdata[i], 0);
  oqc_kit_add_table (card, capability, FALSE);

  GtkBox *row = oqc_kit_add_row (state->content, NULL);

  g_object_set (oqc_kit_add_text (row, _ ("Control charts"), "sheet-title"), "wrap", FALSE,
                "hexpand", FALSE, NULL);

  GtkDropDown *menu = add_drop_down (row, _ ("Measurement"), names);

  state->control_charts = oqc_kit_add_column (state->content, NULL);
  gtk_box_set_spacing (state->control_charts, gtk_box_get_spacing (state->content));
  gtk_drop_down_set_selected (menu,
                              state->measurement < capability->rows->len ? state->measurement : 0);
  g_signal_connect_swapped (menu, "notify::selected", G_CALLBACK (show_measurement), state);
  show_measurement (state, NULL, menu);
}

static const char *
explain_nothing (const OqcTrendBoard *board)
{
  if (board->part == NULL)
    return _ ("Trends appear here once a lot has been inspected.");
  if (board->other_lots == 0)
    return _ ("No lot matches these filters. Try a longer period.");
  return board->simulated ? _ ("No simulated lot matches these filters, but real ones do.")
                          : _ ("No real lot matches these filters, but simulated ones do.");
}

static void
show (OqcReviewView *view, gpointer data, gpointer answer)
{
  State *state = data;
  const OqcTrendBoard *board = state->board = answer;
  g_autofree char *left_out = g_strdup_printf (_ ("Resubmitted lots, left out of all figures: %u"),
                                               board->yield.resubmissions);

  fill_filters (state, board);
  oqc_review_view_set_title (view, _ (oqc_trends_screen.title),
                             board->yield.resubmissions > 0 ? left_out : NULL);
  oqc_box_truncate (state->content, 0);
  if (board->fractions == NULL)
    {
      g_object_set (oqc_kit_add_text (state->content, explain_nothing (board), "nothing"), "xalign",
                    0.5, NULL);
      return;
    }
  if (board->simulated)
    oqc_kit_add_note (state->content,
                      _ ("Simulated: these lots were measured on the virtual bench."), "virtual",
                      "oqc-module-symbolic");
  add_tiles (state->content, &board->yield);
  oqc_kit_add_exhibit (state->content, board->fractions, "chart");

  GtkBox *defects = oqc_kit_add_halves (state->content);

  oqc_kit_add_exhibit (defects, board->pareto, "high-chart");
  oqc_kit_add_exhibit (defects, board->map, "high-chart");
  if (board->suppliers->rows->len > 1)
    oqc_kit_add_table (oqc_kit_add_card (state->content, _ ("Suppliers")), board->suppliers, FALSE);
  if (board->capability->rows->len > 0)
    add_measurements (state, board->capability);
  if (board->signals->rows->len > 0)
    oqc_kit_add_table (oqc_kit_add_card (state->content, _ ("The latest lots that signal")),
                       board->signals, TRUE);
}

const OqcScreen oqc_trends_screen = {
  N_ ("Trends"), "oqc-trend-symbolic", &oqc_trend_board_query, sizeof (State), build, show,
};
