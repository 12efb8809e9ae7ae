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
  return self;
}

void
oqc_notice_free (OqcNotice *self)
{
  g_free (self->heading);
  g_free (self->detail);
  g_free (self->advice);
  g_free (self);
}

OqcNotice *
oqc_notice_new_for_lot (const OqcLot *lot)
{
  g_autofree char *plan = oqc_wording_plan (lot->tallies, lot->size);
  g_autofree char *heading = NULL;

  if (lot->verdict != OQC_VERDICT_OPEN)
    return oqc_notice_new (OQC_NOTICE_READY, "No units left to inspect", plan, "");

  heading = g_strdup_printf ("Ready for unit %u", lot->next_sample);
  return oqc_notice_new (OQC_NOTICE_READY, heading, plan,
                         "Seat the module, then scan its serial number or just press Enter.");
}

static OqcNotice *
new_for_verdict (const OqcLot *lot, const OqcUnit *unit)
{
  gboolean passed = unit->run->outcome == OQC_OUTCOME_PASS;
  g_autoptr (GString) advice =
      g_string_new (passed ? "Saved. Take the module out." : "Saved. Set the module aside.");

  if (lot->next_sample != 0)
    g_string_append_printf (advice, " Then seat unit %u.", lot->next_sample);
  if (passed)
    return oqc_notice_new (OQC_NOTICE_PASS, "PASS", "No defect, and every reading within limits",
                           advice->str);
  return oqc_notice_new (OQC_NOTICE_FAIL, "FAIL", unit->run->reason, advice->str);
}

OqcNotice *
oqc_notice_new_for_unit (const OqcLot *lot, const OqcUnit *unit)
{
  const OqcRun *run = unit->run;

  switch (run->outcome)
    {
    case OQC_OUTCOME_PASS:
    case OQC_OUTCOME_FAIL:
      return new_for_verdict (lot, unit);
    case OQC_OUTCOME_ERROR:
      return oqc_notice_new (OQC_NOTICE_TROUBLE, "Equipment error", run->reason,
                             "This says nothing about the module. Put the bench right, then "
                             "press Enter to test the same unit again.");
    case OQC_OUTCOME_ABORTED:
      return oqc_notice_new (OQC_NOTICE_STOPPED, "Stopped",
                             "The unit has no verdict and does not count.",
                             "Press Enter to test the same unit from the start.");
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
