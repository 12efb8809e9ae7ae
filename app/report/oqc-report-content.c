#include "app/report/oqc-report-content.h"

OqcDocument *
oqc_report_begin (const char *title, const char *subject, const char *digest, gboolean altered,
                  gboolean simulated)
{
  g_autofree char *footer = g_strconcat ("Digest ", digest, NULL);
  g_autofree char *mark =
      g_strconcat (altered ? "RECORDS ALTERED" : "", altered && simulated ? ", " : "",
                   simulated ? "SIMULATED" : "", NULL);

  return oqc_document_new (title, subject, mark, footer);
}

void
oqc_report_warn_of_alteration (OqcDocument *document, const char *kind)
{
  g_autofree char *text = g_strdup_printf (
      "Do not rely on this report, and do not sign it. A record of this %s was changed or "
      "removed after it was stored. 'oqc db verify' names it.",
      kind);

  oqc_document_add (document, OQC_BLOCK_ALERT, "RECORDS ALTERED", text);
}

void
oqc_report_warn_of_clash (OqcDocument *document, const char *kind, const char *given_name,
                          const char *station)
{
  g_autofree char *text = g_strdup_printf (
      "Another station also has a %s %s. This is the one of station %s; make sure that it is the "
      "one you mean.",
      kind, given_name, station);

  oqc_document_add (document, OQC_BLOCK_ALERT, "NAME CLASH", text);
}

OqcDocument *
oqc_report_compose (const OqcLot *lot, OqcReportExtent extent)
{
  g_autofree char *subject = g_strconcat ("Lot ", lot->name, NULL);
  OqcDocument *document = oqc_report_begin ("Lot inspection report", subject, lot->digest,
                                            lot->altered, lot->simulated);

  oqc_report_add_first_page (document, lot);
  if (extent == OQC_REPORT_FULL)
    {
      OqcBlock *signature = oqc_document_add (document, OQC_BLOCK_SIGNATURE, NULL, NULL);

      oqc_block_add (signature, "Inspected by");
      oqc_block_add (signature, "Approved by");
    }
  document->n_first_page = document->blocks->len;
  if (extent == OQC_REPORT_SUMMARY)
    return document;

  oqc_report_add_defects (document, lot);
  oqc_report_add_line_advice (document, lot);
  oqc_report_add_measurements (document, lot);
  if (extent == OQC_REPORT_FULL)
    {
      oqc_report_add_risks (document, lot);
      oqc_report_add_instruments (document, lot);
      oqc_report_add_room (document, lot);
    }
  oqc_report_add_retests (document, lot);
  if (extent == OQC_REPORT_FULL)
    {
      oqc_report_add_audit_trail (document, lot);
      oqc_report_add_units (document, lot);
    }
  return document;
}
