#include "db/oqc-store-pack.h"

#include <math.h>

/* Each result of a lot that tests every unit would otherwise pack all those before it again. */
#define MOST_LINKS_TO_PACK_FOR_A_RESULT 1000

#define UNITS_SQL                                                                                  \
  "SELECT try_id, sample, outcome = 'pass', coalesce("                                             \
  "  (SELECT outcome FROM qa_units AS later WHERE later.lot_id = unit.lot_id "                     \
  "    AND later.sample = unit.sample AND later.try > unit.try AND NOT later.voided "              \
  "    AND later.outcome IN ('pass', 'fail') ORDER BY later.try DESC LIMIT 1), "                   \
  "  outcome) = 'pass', started_at FROM qa_units AS unit WHERE lot_id = ? AND counts"              \
  " ORDER BY sample"

#define READINGS_SQL                                                                               \
  "SELECT name, title, unit, min, max, value FROM steps WHERE attempt_id = ?1 "                    \
  "AND unit IS NOT NULL AND value IS NOT NULL AND status IN ('pass', 'fail') ORDER BY position"

#define DEFECTS_SQL                                                                                \
  "SELECT defect, min(title), class FROM findings WHERE attempt_id = ?1 AND class IS NOT NULL "    \
  "GROUP BY defect, class"

typedef struct
{
  char *texts[3];
  double limits[2];
} Kind;

typedef struct
{
  OqcStore *store;
  GArray *units, *kinds, *kind_numbers, *values;
  GVariantBuilder times, defects;
} Packer;

/* An altered row may hold any bytes, and a GVariant only UTF-8. */
static GVariant *
new_text (const char *text)
{
  return g_variant_new_take_string (g_utf8_make_valid (text, -1));
}

static gboolean
is_of_kind (sqlite3_stmt *row, const Kind *kind)
{
  for (int i = 0; i < 3; i++)
    if (!g_str_equal (kind->texts[i], oqc_sql_text (row, i)))
      return FALSE;
  for (int i = 0; i < 2; i++)
    {
      double limit = oqc_sql_double (row, 3 + i);

      if (limit != kind->limits[i] && !(isnan (limit) && isnan (kind->limits[i])))
        return FALSE;
    }
  return TRUE;
}

static guint32
number_kind (Packer *self, sqlite3_stmt *row)
{
  for (guint i = 0; i < self->kinds->len; i++)
    if (is_of_kind (row, &g_array_index (self->kinds, Kind, i)))
      return i;

  Kind kind = { { g_strdup (oqc_sql_text (row, 0)), g_strdup (oqc_sql_text (row, 1)),
                  g_strdup (oqc_sql_text (row, 2)) },
                { oqc_sql_double (row, 3), oqc_sql_double (row, 4) } };

  return g_array_append_val (self->kinds, kind)->len - 1;
}

static gboolean
add_unit (Packer *self, sqlite3_stmt *unit_row, GError **error)
{
  OqcPackedUnit unit = { sqlite3_column_int (unit_row, 1), sqlite3_column_int (unit_row, 2),
                         sqlite3_column_int (unit_row, 3) };
  const char *id = oqc_sql_text (unit_row, 0);
  sqlite3_stmt *row = oqc_sql_reuse (self->store, error, READINGS_SQL, "s", id);
  gboolean ok = TRUE;

  for (; oqc_sql_next (self->store, row, &ok, error); unit.n_readings++)
    {
      g_array_append_vals (self->kind_numbers, &(guint32){ number_kind (self, row) }, 1);
      g_array_append_vals (self->values, &(double){ oqc_sql_double (row, 5) }, 1);
    }
  if (ok && !unit.passed_first)
    for (row = oqc_sql_reuse (self->store, error, DEFECTS_SQL, "s", id);
         oqc_sql_next (self->store, row, &ok, error); unit.n_defects++)
      g_variant_builder_add (&self->defects, "(@s@s@s)", new_text (oqc_sql_text (row, 0)),
                             new_text (oqc_sql_text (row, 1)), new_text (oqc_sql_text (row, 2)));
  g_array_append_val (self->units, unit);
  g_variant_builder_add_value (&self->times, new_text (oqc_sql_text (unit_row, 4)));
  return ok;
}

/* Frees @array. */
static GVariant *
take_array (const char *type, GArray *array)
{
  GVariant *list = g_variant_new_fixed_array (G_VARIANT_TYPE (type), array->data, array->len,
                                              g_array_get_element_size (array));

  g_array_unref (array);
  return list;
}

/* Frees @kinds. */
static GVariant *
take_kinds (GArray *kinds)
{
  GVariantBuilder list = G_VARIANT_BUILDER_INIT (G_VARIANT_TYPE ("a(sssdd)"));

  for (guint i = 0; i < kinds->len; i++)
    {
      Kind *kind = &g_array_index (kinds, Kind, i);

      g_variant_builder_add (&list, "(@s@s@sdd)", new_text (kind->texts[0]),
                             new_text (kind->texts[1]), new_text (kind->texts[2]), kind->limits[0],
                             kind->limits[1]);
      for (gsize j = 0; j < G_N_ELEMENTS (kind->texts); j++)
        g_free (kind->texts[j]);
    }
  g_array_unref (kinds);
  return g_variant_builder_end (&list);
}

GVariant *
oqc_pack_build (OqcStore *store, const char *lot_id, GError **error)
{
  Packer self = { store, g_array_new (FALSE, FALSE, sizeof (OqcPackedUnit)),
                  g_array_new (FALSE, FALSE, sizeof (Kind)),
                  g_array_new (FALSE, FALSE, sizeof (guint32)),
                  g_array_new (FALSE, FALSE, sizeof (double)) };
  sqlite3_stmt *row = oqc_sql_reuse (store, error, UNITS_SQL, "s", lot_id);
  gboolean ok = TRUE;

  g_variant_builder_init (&self.times, G_VARIANT_TYPE_STRING_ARRAY);
  g_variant_builder_init (&self.defects, G_VARIANT_TYPE ("a(sss)"));
  while (oqc_sql_next (store, row, &ok, error))
    ok = add_unit (&self, row, error);
  sqlite3_reset (row);

  GVariant *parts[] = { take_array ("(uuuuu)", self.units),
                        g_variant_builder_end (&self.times),
                        take_kinds (self.kinds),
                        take_array ("u", self.kind_numbers),
                        take_array ("d", self.values),
                        g_variant_builder_end (&self.defects) };
  g_autoptr (GVariant) pack =
      g_variant_ref_sink (g_variant_new_tuple (parts, G_N_ELEMENTS (parts)));

  return ok ? g_steal_pointer (&pack) : NULL;
}

/* Returns: (transfer full) */
static GVariant *
swap_unless_little_endian (GVariant *pack)
{
  return G_BYTE_ORDER == G_LITTLE_ENDIAN ? g_variant_ref (pack) : g_variant_byteswap (pack);
}

GVariant *
oqc_pack_load (sqlite3_stmt *row, int column)
{
  const void *blob = sqlite3_column_blob (row, column);
  g_autoptr (GBytes) bytes = g_bytes_new (blob, sqlite3_column_bytes (row, column));
  g_autoptr (GVariant) stored =
      g_variant_ref_sink (g_variant_new_from_bytes (G_VARIANT_TYPE (OQC_PACK_TYPE), bytes, FALSE));

  return swap_unless_little_endian (stored);
}

static gboolean
store_pack (OqcStore *store, const char *lot_id, GError **error)
{
  g_autoptr (GVariant) pack = oqc_pack_build (store, lot_id, error);

  if (pack == NULL)
    return FALSE;

  g_autoptr (GVariant) stored = swap_unless_little_endian (pack);
  g_autoptr (GBytes) bytes = g_variant_get_data_as_bytes (stored);

  return oqc_sql_run (store, error,
                      "REPLACE INTO lot_packs SELECT lot_id, links, ? FROM lot_links"
                      " WHERE lot_id = ?",
                      "bs", bytes, lot_id);
}

gboolean
oqc_pack_update (OqcStore *store, const char *kind, const char *lot_id, GError **error)
{
  gint64 n_links = 0;

  if (lot_id == NULL || g_str_equal (kind, "attempt") || g_str_has_prefix (kind, "lab-"))
    return TRUE;
  if (!oqc_sql_read_number (store, &n_links, error,
                            "SELECT links FROM lot_links JOIN verdicts USING (lot_id)"
                            " WHERE lot_id = ?",
                            "s", lot_id))
    return FALSE;
  return n_links == 0 || (n_links > MOST_LINKS_TO_PACK_FOR_A_RESULT && g_str_equal (kind, "result"))
         || store_pack (store, lot_id, error);
}

gboolean
oqc_pack_all (OqcStore *store, GError **error)
{
  g_autoptr (sqlite3_stmt) row =
      oqc_sql_prepare (store, error, "SELECT DISTINCT lot_id FROM verdicts", "");
  gboolean ok = TRUE;

  while (oqc_sql_next (store, row, &ok, error))
    ok = store_pack (store, oqc_sql_text (row, 0), error);
  return ok;
}
