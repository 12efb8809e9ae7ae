#include "ui/lab/oqc-run-screen.h"

#include "app/model/lab/oqc-lab-board.h"
#include "app/model/lab/oqc-lab-words.h"
#include "app/oqc-i18n.h"
#include "app/report/oqc-lab-facts.h"
#include "app/report/oqc-plain-text.h"
#include "app/station/oqc-label.h"
#include "ui/lab/oqc-run-list.h"
#include "ui/oqc-widgets.h"
#include "ui/review/oqc-report-tools.h"
#include "ui/review/oqc-review-kit.h"

#define LATEST_EVENTS 8
#define LATEST_VALUES 10

typedef struct
{
  OqcStationModel *station;
  OqcQuery *stop;
  char stamp[OQC_LAB_STAMP_SIZE]; /* of what is shown */
  GtkWidget *stop_button;
  GtkBox *head, *plots, *news;
} State;

static const char *
get_run_name (gpointer object)
{
  return g_object_get_data (object, "run");
}

static void
set_run_name (gpointer object, const char *name)
{
  g_object_set_data_full (object, "run", g_strdup (name), g_free);
}

static void
on_stop_asked (OqcReviewView *view, gpointer name)
{
  oqc_run_screen_poll (view);
}

static void
on_stop_confirmed (OqcReviewView *view, const char *response, AdwMessageDialog *dialog)
{
  State *state = oqc_review_view_get_state (view);

  oqc_query_run (state->stop,
                 (const char *[]){ get_run_name (dialog),
                                   oqc_station_model_get_operator (state->station), NULL });
}

static void
confirm_stop (OqcReviewView *view, GtkWidget *button)
{
  g_autofree char *name = oqc_plain_text_dup_line (get_run_name (view));
  g_autofree char *command = oqc_label_build_command ("oqc lab resume", name, "");
  g_autofree char *heading = g_strdup_printf (_ ("Stop run %s?"), name);
  g_autofree char *body =
      g_strdup_printf (_ ("Its modules are powered down, and the exposure so far is kept. It goes "
                          "on only when somebody gives this command:\n\n%s"),
                       command);
  AdwMessageDialog *dialog =
      ADW_MESSAGE_DIALOG (adw_message_dialog_new (oqc_widget_get_window (view), NULL, NULL));

  /* libadwaita 1.7 measures a heading of its own for too narrow a window, and GTK warns of that. */
  adw_message_dialog_format_body_markup (
      dialog, "<span size='x-large' weight='bold'>%s</span>\n\n%s", heading, body);
  set_run_name (dialog, get_run_name (view));
  gtk_window_set_title (GTK_WINDOW (dialog), heading);
  gtk_widget_add_css_class (GTK_WIDGET (dialog), "stop-dialog");
  adw_message_dialog_add_responses (dialog, "close", _ ("Cancel"), "stop", _ ("Stop the run"),
                                    NULL);
  adw_message_dialog_set_response_appearance (dialog, "stop", ADW_RESPONSE_DESTRUCTIVE);
  adw_message_dialog_set_default_response (dialog, "close");
  g_signal_connect_object (dialog, "response::stop", G_CALLBACK (on_stop_confirmed), view,
                           G_CONNECT_SWAPPED);
  oqc_widget_mend_button_names (GTK_WIDGET (dialog));
  gtk_window_present (GTK_WINDOW (dialog));
}

static void
build (OqcReviewView *view, gpointer data)
{
  State *state = data;
  GtkBox *body = oqc_review_view_get_body (view);

  state->stop = oqc_review_view_add_query (view, &oqc_lab_stop_query, on_stop_asked);
  state->stop_button =
      oqc_kit_add_button (oqc_review_view_get_tools (view), _ ("Stop…"), confirm_stop);
  oqc_report_tools_add (view, &oqc_lab_reports);
  state->head = oqc_kit_add_column (body, NULL);

  GtkBox *columns = oqc_kit_add_row (oqc_kit_add_scroller (body), NULL);

  state->plots = oqc_kit_add_column (columns, NULL);
  state->news = oqc_kit_add_column (columns, "news");
  gtk_box_set_spacing (state->head, 10);
  gtk_box_set_spacing (state->plots, 10);
  gtk_box_set_spacing (state->news, 10);
}

static const char *
choose_icon (const OqcLabRun *run)
{
  static const char *const icons[] = {
    [OQC_LAB_RUNNING] = "media-playback-start-symbolic",
    [OQC_LAB_WAITING] = "avatar-default-symbolic",
    [OQC_LAB_PAUSED] = "media-playback-pause-symbolic",
    [OQC_LAB_STOPPED] = "oqc-stopped-symbolic",
    [OQC_LAB_TROUBLE] = "oqc-trouble-symbolic",
    [OQC_LAB_INTERRUPTED] = "oqc-trouble-symbolic",
    [OQC_LAB_ENDED] = "oqc-trouble-symbolic",
    [OQC_LAB_SCRIPT] = "oqc-meter-symbolic",
  };

  return run->altered                           ? icons[OQC_LAB_TROUBLE]
         : run->summary.verdict == OQC_LAB_PASS ? "oqc-pass-symbolic"
         : run->summary.verdict == OQC_LAB_FAIL ? "oqc-fail-symbolic"
                                                : icons[run->summary.state];
}

static void
add_standing (GtkBox *box, const OqcLabRun *run)
{
  OqcWord word = run->altered ? (OqcWord){ _ ("Records altered"), "wary" }
                              : oqc_lab_words_state (&run->summary);
  GtkBox *row = oqc_kit_add_row (box, "standing");
  char *advice = oqc_lab_words_advice (run);

  gtk_widget_add_css_class (GTK_WIDGET (row), word.style);
  oqc_kit_add_icon (row, choose_icon (run));
  g_object_set (oqc_kit_add_text (row, word.text, "verdict-word"), "wrap", FALSE, "hexpand", FALSE,
                NULL);
  oqc_kit_add_word (row, oqc_review_words_bench (run->summary.simulated));

  GtkBox *words = oqc_kit_add_column (row, "reasons");
  char *situation =
      run->altered
          ? g_strdup (_ ("Do not rely on this run's verdict. 'oqc db verify' names the records."))
          : oqc_lab_words_situation (run);

  gtk_widget_set_valign (GTK_WIDGET (words), GTK_ALIGN_CENTER);
  g_object_set (oqc_kit_take_text (words, situation, NULL), "lines", 3, "ellipsize",
                PANGO_ELLIPSIZE_END, NULL);
  if (advice != NULL)
    oqc_kit_take_text (words, advice, "value");
}

static void
add_clash (GtkBox *box, const OqcLabRun *run)
{
  g_autofree char *text =
      g_strdup_printf (_ ("Name clash: another station also has a run %s. This is the one of "
                          "station %s; make sure that it is the one you mean."),
                       run->summary.given_name, run->station_name);

  oqc_kit_add_note (box, text, "wary", "oqc-trouble-symbolic");
}

/* Takes @figure and @remark. Returns: the row that the figure begins. */
static GtkBox *
add_gauge (GtkBox *box, const char *title, char *figure, char *remark)
{
  GtkBox *card = oqc_kit_add_column (box, "sheet");

  gtk_widget_add_css_class (GTK_WIDGET (card), "gauge");
  oqc_kit_add_text (card, title, "section");

  GtkBox *row = oqc_kit_add_row (card, NULL);

  g_object_set (oqc_kit_take_text (row, figure, "figure"), "wrap", FALSE, "hexpand", FALSE, NULL);
  oqc_kit_take_text (card, remark, "remark");
  return row;
}

static void
add_air (GtkBox *box, const OqcLabRun *run)
{
  GtkBox *row = add_gauge (box, run->summary.is_attended ? _ ("Air") : _ ("Air, as last read"),
                           oqc_lab_words_air (&run->now), oqc_lab_words_target (&run->now));

  if (oqc_lab_is_astray (&run->now))
    gtk_widget_add_css_class (GTK_WIDGET (row), "astray");
}

static void
add_gauges (GtkBox *box, const OqcLabRun *run)
{
  GtkBox *row = oqc_kit_add_halves (box);
  double progress = oqc_lab_run_get_progress (run);

  oqc_run_list_add_progress (add_gauge (row, _ ("Progress"),
                                        g_strdup_printf ("%d %%", (int) (100 * progress)),
                                        oqc_lab_words_progress (run)),
                             progress);
  if (run->test->kind == OQC_LAB_MANUAL)
    return;
  add_gauge (row, _ ("Time left"), oqc_lab_words_time_left (run),
             g_strdup (run->summary.state == OQC_LAB_RUNNING ? _ ("Until the final check")
                                                             : _ ("Once it goes on")));
  add_air (row, run);
}

static void
add_sample (GtkBox *card, const OqcLabSample *sample)
{
  GtkBox *box = oqc_kit_add_column (card, "sample");
  GtkBox *row = oqc_kit_add_row (box, NULL);
  OqcWord word = oqc_lab_words_sample (sample);
  char *news = oqc_lab_words_sample_news (sample), *lifetime = oqc_lab_words_lifetime (sample);
  g_autofree char *number = g_strdup_printf ("%u", sample->number);

  g_object_set (oqc_kit_add_text (row, number, "value"), "hexpand", FALSE, NULL);

  GtkBox *words = oqc_kit_add_column (row, "small");

  gtk_widget_set_valign (GTK_WIDGET (words), GTK_ALIGN_CENTER);
  if (sample->serial != NULL)
    oqc_kit_add_text (words, sample->serial, "value");
  oqc_kit_take_text (words, news != NULL ? news : g_strdup (_ ("No baseline yet")), NULL);
  oqc_kit_add_word (row, word);
  if (lifetime != NULL)
    oqc_kit_take_text (box, lifetime, "remark");
}

static void
add_events (GtkBox *box, const OqcLabRun *run)
{
  GtkBox *card = oqc_kit_add_card (box, _ ("Latest events"));

  for (guint i = 1; i <= MIN (run->events->len, LATEST_EVENTS); i++)
    {
      const OqcLabEvent *event = run->events->pdata[run->events->len - i];
      GtkBox *entry = oqc_kit_add_column (card, "small");

      oqc_kit_take_text (entry, oqc_review_words_time (event->at), "dim-label");
      oqc_kit_take_text (entry, oqc_lab_words_event (event), NULL);
    }
}

static void
add_values (GtkBox *box, const OqcLabRun *run)
{
  GtkBox *card = oqc_kit_add_card (box, _ ("Latest values"));

  for (guint i = 1; i <= MIN (run->values->len, LATEST_VALUES); i++)
    {
      const OqcLabValue *value = run->values->pdata[run->values->len - i];
      GtkBox *row = oqc_kit_add_row (card, "small");

      oqc_kit_add_text (row, value->name, NULL);
      g_object_set (oqc_kit_take_text (row, oqc_lab_format_value (value->value, value), "value"),
                    "xalign", 1.0, NULL);
    }
}

static void
add_news (GtkBox *box, const OqcLabRun *run)
{
  GtkBox *card = run->samples->len > 0 ? oqc_kit_add_card (box, _ ("Samples")) : NULL;

  for (guint i = 0; i < run->samples->len; i++)
    add_sample (card, run->samples->pdata[i]);
  if (run->events->len > 0)
    add_events (box, run);
  if (run->values->len > 0)
    add_values (box, run);
}

static void
show (OqcReviewView *view, gpointer data, gpointer answer)
{
  State *state = data;
  const OqcLabBoard *board = answer;
  const OqcLabRun *run = board->run;

  if (run == NULL)
    return;

  g_autofree char *title = g_strdup_printf (_ ("Run %s"), run->summary.name);
  g_autofree char *subject = oqc_lab_words_subject (&run->summary);
  gboolean has_plots = board->exhibits->len > 0;

  g_strlcpy (state->stamp, board->stamp, sizeof state->stamp);
  oqc_review_view_set_title (view, title, subject);
  set_run_name (view, run->summary.name);
  oqc_report_tools_set_subject (view, run->summary.name);
  /* Only its own program can power a run down; after a crash that takes 'oqc lab stop'. */
  gtk_widget_set_visible (state->stop_button, run->summary.is_attended && !run->summary.is_foreign);
  oqc_box_truncate (state->head, 0);
  oqc_box_truncate (state->plots, 0);
  oqc_box_truncate (state->news, 0);
  add_standing (state->head, run);
  if (oqc_lab_summary_clashes (&run->summary))
    add_clash (state->head, run);
  if (run->summary.state < OQC_LAB_ENDED && run->test != NULL)
    add_gauges (state->head, run);
  for (guint i = 0; i < board->exhibits->len; i++)
    {
      OqcExhibit *exhibit = board->exhibits->pdata[i];

      oqc_kit_add_chart (oqc_kit_add_card (state->plots, exhibit->title), exhibit, "plot");
    }
  gtk_widget_set_visible (GTK_WIDGET (state->plots), has_plots);
  gtk_widget_set_hexpand (GTK_WIDGET (state->news), !has_plots);
  add_news (state->news, run);
}

OqcReviewView *
oqc_run_screen_new (OqcStationModel *station)
{
  static const OqcScreen screen = {
    N_ ("Lab"), "oqc-meter-symbolic", &oqc_lab_board_query, sizeof (State), build, show,
  };
  OqcReviewView *view =
      oqc_review_view_new (&screen, oqc_station_model_get_options (station)->db_path);

  ((State *) oqc_review_view_get_state (view))->station = station;
  return view;
}

void
oqc_run_screen_choose (OqcReviewView *view, const char *run_id)
{
  State *state = oqc_review_view_get_state (view);

  *state->stamp = '\0';
  g_object_set_data_full (G_OBJECT (view), "id", g_strdup (run_id), g_free);
  gtk_widget_set_visible (state->stop_button, FALSE);
  oqc_review_view_ask (view, (const char *[]){ run_id, "", NULL }, TRUE);
}

void
oqc_run_screen_poll (OqcReviewView *view)
{
  State *state = oqc_review_view_get_state (view);

  oqc_review_view_poll (
      view, (const char *[]){ g_object_get_data (G_OBJECT (view), "id"), state->stamp, NULL });
}
