#include "app/model/oqc-notice.h"

#include "app/model/oqc-stored-text.h"
#include "app/model/oqc-wording.h"
#include "app/oqc-app-error.h"
#include "app/oqc-i18n.h"

OqcNotice *
oqc_notice_new (OqcNoticeKind kind, const char *heading, const char *detail, const char *advice)
{
  OqcNotice *self = g_new (OqcNotice, 1);

  self->kind = kind;
  self->heading = g_strdup (heading);
  self->detail = oqc_wording_capitalize (detail);
  self->advice = g_strdup (advice);
  self->caveats = g_strdup ("");
  return self;
}

void
oqc_notice_free (OqcNotice *self)
{
  g_free (self->heading);
  g_free (self->detail);
  g_free (self->advice);
  g_free (self->caveats);
  g_free (self);
}

/* @caveat is nullable. */
static void
add_caveat (OqcNotice *self, const char *caveat)
{
  g_autofree char *earlier = NULL;

  if (caveat == NULL)
    return;
  earlier = self->caveats;
  self->caveats = g_strconcat (earlier, *earlier != '\0' ? "\n" : "", caveat, NULL);
}

void
oqc_notice_add_unrecorded (OqcNotice *self, const char *flaws)
{
  g_autofree char *caveat =
      flaws != NULL ? g_strdup_printf (_ ("Ticked, but NOT recorded: %s."), flaws) : NULL;

  add_caveat (self, caveat);
}

OqcNotice *
oqc_notice_new_for_lot (const OqcLot *lot, const char *untested)
{
  g_autofree char *plan = oqc_wording_plan (lot->tallies, lot->size);
  g_autofree char *doubt = oqc_wording_plan_doubt (lot->tallies);
  g_autofree char *heading = NULL;
  OqcNotice *self;

  if (lot->next_sample == 0)
    return oqc_notice_new (OQC_NOTICE_READY, _ ("No units left to inspect"), plan, "");

  heading = g_strdup_printf (_ ("Ready for unit %u"), lot->next_sample);
  self = oqc_notice_new (OQC_NOTICE_READY, heading, plan,
                         _ ("Seat the module, then scan it, or press Enter or the pass pedal."));
  add_caveat (self, untested);
  add_caveat (self, oqc_translate (lot->profile->notice));
  add_caveat (self, doubt);
  return self;
}

static OqcNotice *
new_for_fail (const OqcRun *run, gboolean unattended)
{
  g_autofree char *defects = oqc_wording_defects (run);
  OqcNotice *self =
      oqc_notice_new (OQC_NOTICE_FAIL, _ ("FAIL"), defects, _ ("Saved. Set the module aside."));

  if (unattended)
    add_caveat (self, _ ("Nobody answered in time, so the module was powered down before the end. "
                         "What had been found by then fails it."));
  return self;
}

static OqcNotice *
new_for_pass (const OqcLot *lot, const OqcRun *run)
{
  g_autofree char *untested = oqc_wording_untested (lot, run, FALSE);
  g_autofree char *waived = oqc_wording_untested (lot, run, TRUE);
  g_autofree char *let_go = oqc_wording_let_go (run, FALSE);
  g_autofree char *withdrawn = oqc_wording_let_go (run, TRUE);
  OqcNotice *self = oqc_notice_new (OQC_NOTICE_PASS, _ ("PASS"),
                                    untested != NULL || waived != NULL
                                        ? _ ("No defect in what was tested")
                                        : _ ("No defect, and every reading within limits"),
                                    _ ("Saved. Take the module out."));

  add_caveat (self, untested);
  add_caveat (self, waived);
  add_caveat (self, let_go);
  add_caveat (self, withdrawn);
  return self;
}

static OqcNotice *
new_for_abort (gboolean unattended)
{
  return oqc_notice_new (OQC_NOTICE_STOPPED, unattended ? _ ("Left unattended") : _ ("Stopped"),
                         unattended ? _ ("Nobody answered in time, so the module was powered down. "
                                         "The unit has no verdict and does not count.")
                                    : _ ("The unit has no verdict and does not count."),
                         _ ("Press Enter to test the same unit from the start."));
}

/* For a @detail that the layers below have worded in English. */
static OqcNotice *
new_with_reason (OqcNoticeKind kind, const char *heading, const char *detail, const char *advice)
{
  g_autofree char *translated = oqc_stored_text_translate (detail);

  return oqc_notice_new (kind, heading, translated, advice);
}

OqcNotice *
oqc_notice_new_for_unit (const OqcLot *lot, const OqcUnit *unit, gboolean unattended)
{
  const OqcRun *run = unit->run;

  switch (run->outcome)
    {
    case OQC_OUTCOME_PASS:
      return new_for_pass (lot, run);
    case OQC_OUTCOME_FAIL:
      return new_for_fail (run, unattended);
    case OQC_OUTCOME_ERROR:
      return new_with_reason (OQC_NOTICE_TROUBLE, _ ("Equipment error"), run->reason,
                              _ ("This says nothing about the module. Put the bench right, then "
                                 "press Enter to test the same unit again."));
    case OQC_OUTCOME_ABORTED:
      return new_for_abort (unattended);
    case OQC_OUTCOME_INCOMPLETE:
      break;
    }
  if (oqc_run_missed_attention (run))
    return oqc_notice_new (
        OQC_NOTICE_REFUSED, _ ("That was not the number of dots"),
        _ ("The answers for this unit do not count, and the miss is on record."),
        _ ("Press Enter to test the same unit again. If its picture is faulty, fail a pattern."));
  if (run->seems_absent)
    return new_with_reason (OQC_NOTICE_RESEAT, _ ("Reseat the module"), run->reason,
                            _ ("Press Enter once it sits squarely. The second try counts."));
  return new_with_reason (OQC_NOTICE_STOPPED, _ ("Not completed"), run->reason,
                          _ ("The unit does not count. Press Enter to test it again."));
}

OqcNotice *
oqc_notice_new_for_unit_error (const GError *error, OqcRefusal refusal)
{
  static const char *const refusals[][2] = {
    [OQC_REFUSAL_NONE] = { N_ ("Unit not started"),
                           N_ ("Correct it, then scan again or press Enter.") },
    [OQC_REFUSAL_MALFORMED] = { N_ ("That is no serial number"),
                                N_ ("Scan the label on the module again.") },
    [OQC_REFUSAL_DUPLICATE] = { N_ ("Already inspected"),
                                N_ ("Take this module out, and seat the next one.") },
    [OQC_REFUSAL_NOT_IN_LOT] = { N_ ("Not of this lot"),
                                 N_ ("Set this module aside, and tell an engineer.") },
    [OQC_REFUSAL_OTHER_UNIT] = { N_ ("Another module is next"),
                                 N_ ("Seat the one that is named below, and scan it.") },
  };

  if (g_error_matches (error, OQC_APP_ERROR, OQC_APP_ERROR_NEEDS_ENGINEER))
    return new_with_reason (OQC_NOTICE_REFUSED, _ ("Unit not started"), error->message,
                            _ ("Call an engineer."));
  if (refusal == OQC_REFUSAL_MALFORMED || refusal == OQC_REFUSAL_DUPLICATE
      || refusal == OQC_REFUSAL_NOT_IN_LOT)
    {
      OqcNotice *self = oqc_notice_new (OQC_NOTICE_REFUSED, _ (refusals[refusal][0]), "",
                                        _ (refusals[refusal][1]));

      /* These begin with what was scanned, which must not get a capital. */
      g_free (self->detail);
      self->detail = oqc_stored_text_translate (error->message);
      return self;
    }
  if (oqc_app_error_is_input (error))
    return new_with_reason (OQC_NOTICE_REFUSED, _ (refusals[refusal][0]), error->message,
                            _ (refusals[refusal][1]));
  return new_with_reason (
      OQC_NOTICE_TROUBLE, _ ("Station error"), error->message,
      _ ("The unit has no verdict. Put this right, then press Enter to test the same unit again."));
}
