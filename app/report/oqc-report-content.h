/* What the lot report says, section by section. */
#pragma once

#include "app/report/oqc-document.h"
#include "app/report/oqc-lot-facts.h"

#define OQC_SIMULATED_WORDS "measured on the virtual bench, not on real modules."

typedef enum
{
  OQC_REPORT_SUMMARY, /* the first page, with no place to sign */
  OQC_REPORT_BRIEF,   /* and defects, measurements, retests and voids */
  OQC_REPORT_FULL,
} OqcReportExtent;

/* Return: (transfer full). The first has no blocks yet, only what stands on every page. */
OqcDocument *oqc_report_begin (const char *title, const char *subject, const char *digest,
                               gboolean altered, gboolean simulated);
OqcDocument *oqc_report_compose (const OqcLot *lot, OqcReportExtent extent);

/* @kind is "lot" or "run". */
void oqc_report_warn_of_alteration (OqcDocument *document, const char *kind);
void oqc_report_warn_of_clash (OqcDocument *document, const char *kind, const char *given_name,
                               const char *station);

void oqc_report_add_first_page (OqcDocument *document, const OqcLot *lot);
/* @tallies is a list of OqcTally. Adds their table, and any doubt about its figures. */
void oqc_report_add_classes (OqcDocument *document, const GArray *tallies, gboolean with_counts);

void oqc_report_add_defects (OqcDocument *document, const OqcLot *lot);
void oqc_report_add_measurements (OqcDocument *document, const OqcLot *lot);
void oqc_report_add_risks (OqcDocument *document, const OqcLot *lot);

void oqc_report_add_instruments (OqcDocument *document, const OqcLot *lot);
void oqc_report_add_room (OqcDocument *document, const OqcLot *lot);
void oqc_report_add_line_advice (OqcDocument *document, const OqcLot *lot);
void oqc_report_add_retests (OqcDocument *document, const OqcLot *lot);
void oqc_report_add_audit_trail (OqcDocument *document, const OqcLot *lot);
void oqc_report_add_units (OqcDocument *document, const OqcLot *lot);
