#include "app/model/review/oqc-review-words.h"

#include "app/model/oqc-stored-text.h"
#include "app/oqc-i18n.h"
#include "app/report/oqc-lot-facts.h"
#include "hw/config/oqc-quantity.h"
#include "sequences/oqc-line-advice.h"

#include <math.h>

#define DASH "–"

OqcWord
oqc_review_words_verdict (OqcVerdict verdict)
{
  return (OqcWord[]){
    [OQC_VERDICT_OPEN] = { C_ ("verdict", "Open"), "plain" },
    [OQC_VERDICT_ACCEPTED] = { _ ("Accepted"), "good" },
    [OQC_VERDICT_REJECTED] = { _ ("Rejected"), "bad" },
  }[verdict];
}

OqcWord
oqc_review_words_disposition (OqcDisposition disposition)
{
  return (OqcWord[]){
    [OQC_DISPOSITION_PENDING] = { _ ("Pending"), "faint" },
    [OQC_DISPOSITION_RELEASED] = { _ ("Released"), "faint" },
    [OQC_DISPOSITION_WITHHELD] = { _ ("Withheld"), "wary" },
    [OQC_DISPOSITION_ON_HOLD] = { _ ("On hold"), "wary" },
    [OQC_DISPOSITION_CONCESSION] = { _ ("Concession"), "noted" },
    [OQC_DISPOSITION_RESUBMITTED] = { _ ("Resubmitted"), "noted" },
  }[disposition];
}

OqcWord
oqc_review_words_outcome (OqcOutcome outcome)
{
  return (OqcWord[]){
    [OQC_OUTCOME_INCOMPLETE] = { _ ("Incomplete"), "plain" },
    [OQC_OUTCOME_PASS] = { C_ ("outcome", "Pass"), "good" },
    [OQC_OUTCOME_FAIL] = { C_ ("outcome", "Fail"), "bad" },
    [OQC_OUTCOME_ERROR] = { _ ("Bench error"), "wary" },
    [OQC_OUTCOME_ABORTED] = { _ ("Aborted"), "plain" },
  }[outcome];
}

OqcWord
oqc_review_words_step (const OqcStepResult *result)
{
  if (oqc_line_advice_is_warning (result))
    return (OqcWord){ _ ("Suspect"), "wary" };
  return (OqcWord[]){
    [OQC_STATUS_NOT_RUN] = { _ ("Not run"), "plain" },
    [OQC_STATUS_PASS] = oqc_review_words_outcome (OQC_OUTCOME_PASS),
    [OQC_STATUS_FAIL] = oqc_review_words_outcome (OQC_OUTCOME_FAIL),
    [OQC_STATUS_ERROR] = oqc_review_words_outcome (OQC_OUTCOME_ERROR),
    [OQC_STATUS_NOT_TESTED] = { _ ("Not tested"), "wary" },
  }[result != NULL ? result->status : OQC_STATUS_NOT_RUN];
}

OqcWord
oqc_review_words_regime (OqcRegime regime)
{
  return (OqcWord[]){
    [OQC_REGIME_NORMAL] = { _ ("Normal"), "plain" },
    [OQC_REGIME_TIGHTENED] = { _ ("Tightened"), "wary" },
    [OQC_REGIME_REDUCED] = { _ ("Reduced"), "noted" },
    [OQC_REGIME_DISCONTINUED] = { _ ("Discontinued"), "wary" },
  }[regime];
}

OqcWord
oqc_review_words_weight (gboolean counts, gboolean voided)
{
  if (voided)
    return (OqcWord){ _ ("Voided"), "wary" };
  return counts ? (OqcWord){ _ ("Counted"), "faint" } : (OqcWord){ _ ("Not counted"), "plain" };
}

OqcWord
oqc_review_words_bench (gboolean simulated)
{
  return simulated ? (OqcWord){ _ ("Simulated"), "virtual" } : (OqcWord){ "", "faint" };
}

char *
oqc_review_words_time (const char *stored)
{
  g_autoptr (GDateTime) utc = stored != NULL ? g_date_time_new_from_iso8601 (stored, NULL) : NULL;
  g_autoptr (GDateTime) local = utc != NULL ? g_date_time_to_local (utc) : NULL;

  return local != NULL ? g_date_time_format (local, "%F %R")
                       : g_utf8_make_valid (stored != NULL ? stored : "", -1);
}

char *
oqc_review_words_percent (double fraction)
{
  return isfinite (fraction) ? oqc_report_format_number ("%.2f", 100 * fraction, " %")
                             : g_strdup (DASH);
}

char *
oqc_review_words_index (double index)
{
  return isnan (index) ? g_strdup (DASH) : oqc_report_format_index (index);
}

char *
oqc_review_words_value (double value, const char *unit)
{
  return isfinite (value) ? oqc_quantity_format (value, unit) : g_strdup (DASH);
}

char *
oqc_review_words_explain_verdict (const OqcLot *lot)
{
  for (guint i = 0; i < lot->tallies->len; i++)
    {
      const OqcTally *tally = &g_array_index (lot->tallies, OqcTally, i);

      if (oqc_tally_get_verdict (tally) == OQC_VERDICT_REJECTED)
        return g_strdup_printf (
            _ ("Class %s has %u defective of %u inspected, and the plan rejects at %u."),
            oqc_translate (tally->name), tally->defectives, tally->inspected, tally->plan.reject);
    }
  if (lot->verdict == OQC_VERDICT_ACCEPTED)
    return g_strdup (_ ("The whole sample is inspected, and no class reached its rejection "
                        "number."));
  return g_strdup_printf (_ ("Inspected so far: %u of a sample of %u."),
                          oqc_lot_count_inspected (lot), lot->sample_size);
}

const char *
oqc_review_words_explain_disposition (const OqcLot *lot)
{
  static const char *const sentences[] = {
    [OQC_DISPOSITION_PENDING] = N_ ("Pending: it may not ship yet."),
    [OQC_DISPOSITION_RELEASED] = N_ ("Released: it may ship."),
    [OQC_DISPOSITION_WITHHELD] = N_ ("Withheld: it may not ship."),
    [OQC_DISPOSITION_ON_HOLD] = N_ ("On hold: it may not ship."),
    [OQC_DISPOSITION_CONCESSION] = N_ ("Released by concession: it may ship."),
    [OQC_DISPOSITION_RESUBMITTED] = N_ ("Resubmitted: the new lot decides."),
  };

  return lot->altered ? _ ("Its records were altered: do not rely on this verdict.")
                      : _ (sentences[oqc_lot_get_disposition (lot, NULL)]);
}

static char *
describe_order (const OqcEvent *event)
{
  OqcRegime regime = OQC_REGIME_NORMAL;
  const char *word = event->value != NULL && oqc_regime_from_string (event->value, &regime, NULL)
                         ? oqc_review_words_regime (regime).text
                         : "?";

  if (event->supplier == NULL || *event->supplier == '\0')
    return g_strdup_printf (_ ("Set class %s of %s to %s"), oqc_translate (event->subject),
                            event->part, word);
  return g_strdup_printf (_ ("Set class %s of %s from %s to %s"), oqc_translate (event->subject),
                          event->part, event->supplier, word);
}

char *
oqc_review_words_event (const OqcEvent *event)
{
  const char *subject = event->subject != NULL ? event->subject : "";
  const char *value = event->value != NULL ? event->value : "";

  switch (event->kind)
    {
    case OQC_EVENT_VOID:
      return g_strdup_printf (_ ("Voided %s"), subject);
    case OQC_EVENT_WAIVE_STEP:
      return g_strdup_printf (_ ("Waived the step %s"), oqc_translate (value));
    case OQC_EVENT_WAIVE_CALIBRATION:
      return g_strdup_printf (_ ("Waived the calibration of %s, due %s"), subject, value);
    case OQC_EVENT_WAIVE_CONDITIONS:
      return g_strdup_printf (_ ("Waived the room conditions of %s"), subject);
    case OQC_EVENT_HOLD:
      return g_strdup (_ ("Put the lot on hold"));
    case OQC_EVENT_LIFT_HOLD:
      return g_strdup (_ ("Lifted the hold"));
    case OQC_EVENT_CONCESSION:
      return g_strdup (_ ("Released the lot by concession"));
    case OQC_EVENT_RESUBMIT:
      return g_strdup_printf (_ ("Resubmitted the lot as %s"), subject);
    case OQC_EVENT_SEVERITY:
      return describe_order (event);
    case OQC_EVENT_TABLE_CHECK:
      return g_strdup_printf (_ ("Checked the table %s"), subject);
    case OQC_EVENT_CALIBRATION:
      return g_strdup_printf (_ ("Recorded the calibration of %s, next due %s"), subject, value);
    case OQC_EVENT_PERSON:
      return g_strdup_printf (_ ("Account %s: %s"), subject, oqc_translate (value));
    case OQC_EVENT_WRONG_PASSWORD:
      return g_strdup (_ ("Failed to sign in"));
    case OQC_EVENT_SIGN_IN:
      return g_strdup (_ ("Signed in"));
    case OQC_EVENT_SETTING:
      return g_strdup_printf (_ ("Changed the setting %s: %s"), subject, value);
    default:
      return oqc_event_describe (event);
    }
}

char *
oqc_review_words_signature (const OqcEvent *event)
{
  g_autofree char *time = oqc_review_words_time (event->at);

  /* Translators: who, when and why. */
  return g_strdup_printf (_ ("%s, %s: %s"), event->person, time, event->reason);
}

char *
oqc_review_words_defect (const char *title, const char *defect_class)
{
  /* Translators: a defect and its class. */
  return g_strdup_printf (_ ("%s (%s)"), oqc_translate (title),
                          defect_class != NULL ? oqc_translate (defect_class) : _ ("acceptable"));
}

char *
oqc_review_words_findings (const OqcRun *run)
{
  g_autoptr (GPtrArray) titles = g_ptr_array_new_null_terminated (1, g_free, TRUE);

  for (guint i = 0; i < run->findings->len; i++)
    {
      const OqcFinding *finding = run->findings->pdata[i];
      g_autofree char *title =
          oqc_review_words_defect (finding->title, oqc_finding_get_standing (finding));

      if (!g_ptr_array_find_with_equal_func (titles, title, g_str_equal, NULL))
        g_ptr_array_add (titles, g_steal_pointer (&title));
    }
  return titles->len > 0 ? g_strjoinv (" · ", (GStrv) titles->pdata)
                         : oqc_stored_text_translate (run->reason);
}
