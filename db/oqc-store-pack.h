/* A lot's counted units with their readings and defects, as one GVariant, so that a trend reads one
 * row for a lot instead of hundreds. */
#pragma once

#include "db/oqc-store-private.h"

/* Little-endian: the units, the start of each, the kinds of reading (step, title, unit, min, max),
 * each reading's kind, its value, and the defects (name, title, class). Each unit takes the next so
 * many readings and defects. */
#define OQC_PACK_TYPE "(a(uuuuu)asa(sssdd)auada(sss))"

enum
{
  OQC_PACK_UNITS,
  OQC_PACK_TIMES,
  OQC_PACK_KINDS,
  OQC_PACK_KIND_NUMBERS,
  OQC_PACK_VALUES,
  OQC_PACK_DEFECTS,
  OQC_N_PACK_PARTS,
};

typedef struct
{
  guint32 sample, passed_first, passed_last, n_readings, n_defects;
} OqcPackedUnit;

/* From the lot's rows. Returns: (transfer full) */
GVariant *oqc_pack_build (OqcStore *store, const char *lot_id, GError **error);
/* Returns: (transfer full): from what is stored in lot_packs. */
GVariant *oqc_pack_load (sqlite3_stmt *row, int column);
