/* Getting the report of a lot or a lab run out, as a file or for a printer. */
#pragma once

#include "app/model/review/oqc-query.h"

typedef struct
{
  /* Takes a name, a format as `oqc report` names it, and a path. Writes the report of that subject
   * as it now stands, and answers with that path. */
  OqcQueryKind export;
  /* Takes a name. Answers with the path of its report as a temporary PDF, which goes with the
   * answer. */
  OqcQueryKind printout;
  gboolean has_openhtf;
} OqcReportSource;

extern const OqcReportSource oqc_lot_reports, oqc_lab_reports;

/* Returns: (transfer full): a name for the report of @lot_name that is one file in any folder. */
char *oqc_export_suggest_name (const char *lot_name, const char *ending);
