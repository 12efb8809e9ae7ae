#include "app/model/oqc-notice.h"

#include "app/model/oqc-wording.h"
#include "app/oqc-app-error.h"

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

OqcNotice *
oqc_notice_new_for_lot (const OqcLot *lot, const char *untested)
{
  g_autofree char *plan = oqc_wording_plan (lot->tallies, lot->size);
  g_autofree char *doubt = oqc_wording_plan_doubt (lot->tallies);
  g_autofree char *heading = NULL;
  OqcNotice *self;

  if (lot->verdict != OQC_VERDICT_OPEN)
    return oqc_notice_new (OQC_NOTICE_READY, "No units left to inspect", plan, "");

  heading = g_strdup_printf ("Ready for unit %u", lot->next_sample);
  self = oqc_notice_new (OQC_NOTICE_READY, heading, plan,
                         "Seat the module, then scan its serial number or just press Enter.");
  add_caveat (self, untested);
  add_caveat (self, lot->profile->notice);
  add_caveat (self, doubt);
  return self;
}

static OqcNotice *
new_for_verdict (const OqcLot *lot, const OqcUnit *unit, gboolean unattended)
{
  gboolean passed = unit->run->outcome == OQC_OUTCOME_PASS;
  g_autofree char *untested = oqc_wording_untested (unit->run);
  g_autofree char *defects = oqc_wording_defects (unit->run);
  g_autoptr (GString) advice =
      g_string_new (passed ? "Saved. Take the module out." : "Saved. Set the module aside.");
  OqcNotice *self;

  if (lot->next_sample != 0)
    g_string_append_printf (advice, " Then seat unit %u.", lot->next_sample);
  if (!passed)
    {
      self = oqc_notice_new (OQC_NOTICE_FAIL, "FAIL", defects, advice->str);
      if (unattended)
        add_caveat (self, "Nobody answered in time, so the module was powered down before the "
                          "end. What had been found by then fails it.");
      return self;
    }
  self = oqc_notice_new (OQC_NOTICE_PASS, "PASS",
                         untested != NULL ? "No defect in what was tested"
                                          : "No defect, and every reading within limits",
                         advice->str);
  add_caveat (self, untested);
  return self;
}

static OqcNotice *
new_for_abort (const OqcRun *run, gboolean unattended)
{
  g_autofree char *detail = g_strconcat (unattended ? run->reason : "", unattended ? ".\n" : "",
                                         "The unit has no verdict and does not count.", NULL);

  return oqc_notice_new (OQC_NOTICE_STOPPED, unattended ? "Left unattended" : "Stopped", detail,
                         "Press Enter to test the same unit from the start.");
}

OqcNotice *
oqc_notice_new_for_unit (const OqcLot *lot, const OqcUnit *unit, gboolean unattended)
{
  const OqcRun *run = unit->run;

  switch (run->outcome)
    {
    case OQC_OUTCOME_PASS:
    case OQC_OUTCOME_FAIL:
      return new_for_verdict (lot, unit, unattended);
    case OQC_OUTCOME_ERROR:
      return oqc_notice_new (OQC_NOTICE_TROUBLE, "Equipment error", run->reason,
                             "This says nothing about the module. Put the bench right, then "
                             "press Enter to test the same unit again.");
    case OQC_OUTCOME_ABORTED:
      return new_for_abort (run, unattended);
    case OQC_OUTCOME_INCOMPLETE:
      break;
    }
  if (run->seems_absent)
    return oqc_notice_new (OQC_NOTICE_RESEAT, "Reseat the module", run->reason,
                           "Press Enter once it sits squarely. The second try counts.");
  return oqc_notice_new (OQC_NOTICE_STOPPED, "Not completed", run->reason,
                         "The unit does not count. Press Enter to test it again.");
}

OqcNotice *
oqc_notice_new_for_unit_error (const GError *error)
{
  if (oqc_app_error_is_input (error))
    return oqc_notice_new (OQC_NOTICE_TROUBLE, "Unit not started", error->message,
                           "Correct it, then scan again or press Enter.");
  return oqc_notice_new (OQC_NOTICE_TROUBLE, "Station error", error->message,
                         "The unit has no verdict. Put this right, then press Enter to test "
                         "the same unit again.");
}
