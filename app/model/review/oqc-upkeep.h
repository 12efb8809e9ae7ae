/* What an engineer looks after besides lots, and getting a report out. */
#pragma once

#include "app/model/review/oqc-query.h"
#include "app/quality/oqc-site-table.h"

/* Answers with a list of OqcStanding. */
extern const OqcQueryKind oqc_standings_query;
/* Answers with a list of OqcPerson. */
extern const OqcQueryKind oqc_people_query;
/* Answers with an OqcIntegrity. */
extern const OqcQueryKind oqc_integrity_query;

typedef struct
{
  OqcSiteTable *table;
  OqcEvent *check; /* NULL while it is unverified */
} OqcTableState;

/* Answers with a list of OqcTableState. */
extern const OqcQueryKind oqc_tables_query;

/* Takes a lot's name, a format as `oqc report` names it, and a path. Writes the report of the lot
 * as it now stands, and answers with that path. */
extern const OqcQueryKind oqc_export_query;
/* Takes a lot's name. Answers with the path of its report as a temporary PDF, which goes with the
 * answer. */
extern const OqcQueryKind oqc_printout_query;

/* Returns: (transfer full): a name for the report of @lot_name that is one file in any folder. */
char *oqc_export_suggest_name (const char *lot_name, const char *ending);
