/* What an engineer looks after besides lots. */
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
