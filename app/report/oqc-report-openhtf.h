/* Units as OpenHTF test records, for the importers that factories already have. */
#pragma once

#include "app/station/oqc-lot.h"

typedef struct
{
  char *file_name; /* safe everywhere, distinct across lots, and the same at every export */
  char *json;      /* one line, with its line break */
} OqcHtfRecord;

/* Returns: (transfer full) (element-type OqcHtfRecord): one for each unit that was tried. */
GArray *oqc_report_openhtf_lot (const OqcLot *lot);
