/* The tables whose figures could not be checked against the printed standard. They are key files,
 * and a site's own copy stands in for the shipped one. */
#pragma once

#include <glib.h>

#define OQC_TABLE_1916 "mil-std-1916"
#define OQC_TABLE_105E_LIMITS "mil-std-105e-limits"

/* Which figures something rests on. */
typedef struct
{
  const char *name; /* one of those two; NULL for none */
  char digest[17];  /* of its figures alone, whatever the comments and spacing */
} OqcTableId;

typedef struct _OqcSiteTable OqcSiteTable;

/* NULL-terminated. */
extern const char *const oqc_site_table_names[];

/* Returns: (transfer full) */
OqcSiteTable *oqc_site_table_load (const char *name, GError **error);
/* Replaces *@table, which may be NULL, unless its file is as it was. */
gboolean oqc_site_table_reload (OqcSiteTable **table, const char *name, GError **error);
void oqc_site_table_free (OqcSiteTable *self);

OqcTableId oqc_site_table_get_id (const OqcSiteTable *self);
/* Returns: (transfer none): the file as it is in force. */
const char *oqc_site_table_get_text (const OqcSiteTable *self);
/* Returns: (transfer none): where the site's copy is, or would have to be. */
const char *oqc_site_table_get_path (const OqcSiteTable *self);
gboolean oqc_site_table_is_sites (const OqcSiteTable *self);

/* Of OQC_TABLE_1916: @letter is from 0 for A, and @column from 0 for level T. */
guint oqc_site_table_get_sample_size (const OqcSiteTable *self, guint letter, guint column);

#define OQC_LIMIT_TOO_FEW_UNITS (-1)
#define OQC_LIMIT_UNKNOWN (-2)
/* Of OQC_TABLE_105E_LIMITS. Returns: the most defectives that @n_units may have, or one of those.
 */
int oqc_site_table_get_limit (const OqcSiteTable *self, const char *aql, guint n_units);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcSiteTable, oqc_site_table_free)
