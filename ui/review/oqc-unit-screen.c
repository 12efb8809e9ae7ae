/* One unit: each try at it, with its readings, checks and findings. */
#include "app/model/oqc-stored-text.h"
#include "app/model/review/oqc-dossier.h"
#include "app/oqc-i18n.h"
#include "app/report/oqc-lot-facts.h"
#include "ui/oqc-reading-row.h"
#include "ui/oqc-widgets.h"
#include "ui/review/oqc-review-kit.h"

typedef struct
{
  GtkWidget *previous, *next, *lot;
  GtkBox *tries;
} State;

static void
build (OqcReviewView *view, gpointer data)
{
  State *state = data;
  GtkBox *tools = oqc_review_view_get_tools (view);

  state->previous = oqc_kit_add_link (tools, _ ("Previous unit"), "", 0);
  state->next = oqc_kit_add_link (tools, _ ("Next unit"), "", 0);
  state->lot = oqc_kit_add_link (tools, _ ("Open its lot"), "", 0);
  state->tries = oqc_kit_add_scroller (oqc_review_view_get_body (view));
}

static void
add_photo (GtkBox *box, GBytes *jpeg)
{
  g_autoptr (GdkTexture) texture = gdk_texture_new_from_bytes (jpeg, NULL);

  if (texture == NULL)
    {
      oqc_kit_add_text (box, _ ("The photo cannot be read."), "remark");
      return;
    }

  GtkWidget *picture = gtk_picture_new_for_paintable (GDK_PAINTABLE (texture));

  gtk_picture_set_alternative_text (GTK_PICTURE (picture), _ ("Photo of the flaw"));
  oqc_widget_set_accessible_name (picture, _ ("Photo of the flaw"));
  /* An overlay keeps the photo's own size out of the layout. */
  GtkWidget *frame = gtk_overlay_new ();

  gtk_widget_add_css_class (frame, "chart");
  gtk_overlay_add_overlay (GTK_OVERLAY (frame), picture);
  gtk_box_append (box, frame);
}

static void
add_place (GtkBox *box, const OqcProfile *profile, const OqcFinding *finding)
{
  OqcMapMark mark = { finding->evidence.place.x, finding->evidence.place.y,
                      oqc_exhibit_is_grave (profile, finding->defect_class) };
  const OqcFormat *glass = &profile->module.window.format;
  OqcExhibit *exhibit = oqc_exhibit_new (_ ("Its place on the glass"), NULL,
                                         oqc_chart_new_map (&mark, 1, glass->width, glass->height));

  oqc_kit_add_chart (box, exhibit, "low-chart");
  oqc_exhibit_unref (exhibit);
}

static const char *
find_step_title (const OqcRun *run, const char *name)
{
  for (guint i = 0; i < run->steps->len; i++)
    if (g_str_equal (((OqcStepResult *) run->steps->pdata[i])->name, name))
      return oqc_translate (((OqcStepResult *) run->steps->pdata[i])->title);
  return name;
}

static void
add_finding (GtkBox *card, const OqcUnitDossier *dossier, const OqcRun *run,
             const OqcFinding *finding)
{
  const OqcEvidence *evidence = &finding->evidence;
  GtkBox *row = oqc_kit_add_halves (card);
  GtkBox *words = oqc_kit_add_column (row, NULL);
  GBytes *photo = g_hash_table_lookup (dossier->photos, finding);

  gtk_widget_add_css_class (GTK_WIDGET (row), "finding");
  oqc_kit_take_text (words,
                     oqc_review_words_defect (finding->title, oqc_finding_get_standing (finding)),
                     finding->defect_class != NULL ? "alarming" : "value");

  GtkGrid *facts = oqc_kit_add_facts (words);

  oqc_kit_add_fact (facts, _ ("Step"), find_step_title (run, finding->step));
  oqc_kit_take_fact (facts, _ ("Detail"), oqc_stored_text_translate (finding->detail));
  oqc_kit_add_fact (facts, _ ("Note"), evidence->note);
  if (evidence->place.known)
    {
      oqc_kit_take_fact (
          facts, _ ("Place"),
          g_strdup_printf (_ ("Column %u, row %u"), evidence->place.x, evidence->place.y));
      add_place (row, dossier->profile, finding);
    }
  if (photo != NULL)
    add_photo (row, photo);
}

static void
add_steps (GtkBox *readings, GtkBox *checks, const OqcProfile *profile, const OqcUnit *unit)
{
  oqc_kit_add_text (readings, _ ("Readings"), "section");
  oqc_kit_add_text (checks, _ ("Checks"), "section");
  for (guint i = 0; i < profile->steps->len; i++)
    {
      const OqcStep *step = profile->steps->pdata[i];
      const OqcStepResult *result = oqc_unit_get_step (unit, i);
      GtkBox *box = step->unit != NULL ? readings : checks;

      if (step->unit != NULL)
        {
          OqcReadingRow *row = g_object_new (OQC_TYPE_READING_ROW, NULL);

          oqc_reading_row_show (row, step, result, FALSE, FALSE);
          gtk_box_append (box, GTK_WIDGET (row));
        }
      else
        {
          GtkBox *row = oqc_kit_add_row (box, "check");

          oqc_kit_add_text (row, oqc_translate (step->title), NULL);
          oqc_kit_add_word (row, oqc_review_words_step (result));
        }
      if (result != NULL && result->note != NULL && result->status != OQC_STATUS_NOT_RUN)
        oqc_kit_take_text (box, oqc_stored_text_translate (result->note), "remark");
    }
}

static void
add_bench (GtkBox *box, const OqcUnit *unit)
{
  gtk_widget_set_margin_top (GTK_WIDGET (oqc_kit_add_text (box, _ ("Bench"), "section")), 14);
  oqc_kit_add_text (box, oqc_translate (unit->fixture), "remark");
  for (guint i = 0; i < unit->instruments->len; i++)
    {
      const OqcInstrumentUse *use = unit->instruments->pdata[i];

      oqc_kit_take_text (
          box,
          use->due == NULL ? g_strdup_printf (_ ("%s: no calibration on record"), use->identity)
          : use->overdue
              ? g_strdup_printf (_ ("%s: calibration OVERDUE since %s"), use->identity, use->due)
              : g_strdup_printf (_ ("%s: calibrated until %s"), use->identity, use->due),
          "remark");
    }
}

/* @lot is nullable. */
static void
add_heading (GtkBox *card, const OqcLot *lot, const OqcUnit *unit)
{
  GtkBox *row = oqc_kit_add_row (card, "try-bar");
  g_autofree char *time = oqc_review_words_time (unit->started_at);
  g_autofree char *findings = oqc_review_words_findings (unit->run);
  g_autofree char *who = g_strjoin (" · ", unit->operator_name, time, unit->serial, NULL);
  g_autofree char *outcome = g_strdup_printf (_ ("Try %u: %s"), unit->try_number,
                                              oqc_review_words_outcome (unit->run->outcome).text);
  g_autofree char *detail =
      g_strjoin ("\n", outcome, who, *findings != '\0' ? findings : NULL, NULL);

  g_object_set (
      oqc_kit_take_text (row, g_strdup_printf (_ ("Try %u"), unit->try_number), "sheet-title"),
      "wrap", FALSE, "hexpand", FALSE, NULL);
  oqc_kit_add_word (row, oqc_review_words_outcome (unit->run->outcome));
  if (lot != NULL)
    oqc_kit_add_word (row, oqc_review_words_weight (unit->counts, unit->voided != NULL));
  oqc_kit_add_word (row, oqc_review_words_bench (unit->simulated));
  oqc_kit_add_text (row, who, "dim-label");
  if (lot != NULL && oqc_dossier_offers_void (lot, unit))
    {
      g_autofree char *label = g_strdup_printf (_ ("Void try %u…"), unit->try_number);

      oqc_kit_add_action (row, label,
                          &(OqcEngineerAction){ OQC_DEED_VOID, lot->name, unit->sample,
                                                unit->try_number, .detail = detail });
    }
}

static void
add_try (GtkBox *box, const OqcUnitDossier *dossier, const OqcUnit *unit)
{
  GtkBox *card = oqc_kit_add_card (box, NULL);
  const OqcRun *run = unit->run;

  add_heading (card, dossier->lot, unit);
  if (unit->voided != NULL)
    {
      g_autofree char *signature = oqc_review_words_signature (unit->voided);
      g_autofree char *text = g_strdup_printf (_ ("Voided by %s"), signature);

      oqc_kit_add_note (card, text, "wary", "oqc-stopped-symbolic");
    }
  if (run->outcome != OQC_OUTCOME_FAIL && *run->reason != '\0')
    {
      g_autofree char *reason = oqc_stored_text_translate (run->reason);

      oqc_kit_add_note (card, reason, "wary", "oqc-trouble-symbolic");
    }
  for (guint i = 0; i < run->findings->len; i++)
    add_finding (card, dossier, run, run->findings->pdata[i]);

  GtkBox *columns = oqc_kit_add_halves (card);
  GtkBox *readings = oqc_kit_add_column (columns, "snug");
  GtkBox *checks = oqc_kit_add_column (columns, NULL);

  gtk_box_set_spacing (columns, 40);
  add_steps (readings, checks, dossier->profile, unit);
  add_bench (checks, unit);
}

/* @lot is nullable. */
static void
aim_link (GtkWidget *link, const OqcLot *lot, guint sample, gboolean enabled)
{
  gtk_widget_set_visible (link, lot != NULL);
  if (lot == NULL)
    return;
  gtk_actionable_set_action_target (GTK_ACTIONABLE (link), "(su)", lot->name, sample);
  gtk_widget_set_sensitive (link, enabled);
}

static void
show (OqcReviewView *view, gpointer data, gpointer answer)
{
  State *state = data;
  const OqcUnitDossier *dossier = answer;
  const OqcLot *lot = dossier->lot;
  const OqcUnit *first = dossier->tries->pdata[0];
  g_autofree char *title =
      lot != NULL ? g_strdup_printf (_ ("Unit %u of lot %s"), dossier->sample, lot->name)
                  : g_strdup (_ ("A unit outside any lot"));
  g_autofree char *subtitle = g_strjoin (" · ", dossier->profile->part, first->serial, NULL);

  if (lot != NULL)
    oqc_review_view_pin (view, lot->id);
  oqc_review_view_set_title (view, title, subtitle);
  aim_link (state->previous, lot, dossier->previous, dossier->previous != 0);
  aim_link (state->next, lot, dossier->next, dossier->next != 0);
  aim_link (state->lot, lot, 0, TRUE);
  oqc_box_truncate (state->tries, 0);
  if (lot != NULL && lot->is_foreign)
    oqc_kit_take_text (state->tries, oqc_dossier_say_where (lot), "remark");
  for (guint i = 0; i < dossier->tries->len; i++)
    add_try (state->tries, dossier, dossier->tries->pdata[i]);
}

const OqcScreen oqc_unit_screen = { N_ ("Unit"),    NULL,  &oqc_unit_dossier_query,
                                    sizeof (State), build, show };
