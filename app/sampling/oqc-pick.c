#include "app/sampling/oqc-pick.h"

/* Reducing all 256 bits leaves a bias under 2^-224, so no draw has to be thrown away. */
static guint
draw_below (guint32 seed, guint index, guint limit)
{
  g_autofree char *text = g_strdup_printf ("oqc-pick:%u:%u", seed, index);
  g_autofree char *digest = g_compute_checksum_for_string (G_CHECKSUM_SHA256, text, -1);
  guint64 remainder = 0;

  for (const char *digit = digest; *digit != '\0'; digit++)
    remainder = (remainder * 16 + g_ascii_xdigit_value (*digit)) % limit;
  return remainder;
}

/* Only the entries that a swap has touched are stored. */
static guint
get_entry (GHashTable *moved, guint index)
{
  gpointer entry = NULL;

  return g_hash_table_lookup_extended (moved, GUINT_TO_POINTER (index), NULL, &entry)
             ? GPOINTER_TO_UINT (entry)
             : index;
}

GArray *
oqc_pick_draw (guint32 seed, guint lot_size, guint count)
{
  g_autoptr (GHashTable) moved = g_hash_table_new (NULL, NULL);
  GArray *positions = g_array_new (FALSE, FALSE, sizeof (guint));

  for (guint i = 0; i < MIN (count, lot_size); i++)
    {
      guint other = i + draw_below (seed, i, lot_size - i);
      guint drawn = get_entry (moved, other);

      g_hash_table_insert (moved, GUINT_TO_POINTER (other),
                           GUINT_TO_POINTER (get_entry (moved, i)));
      g_array_append_val (positions, drawn);
    }
  return positions;
}

OqcPlace
oqc_pick_locate (const OqcPacking *packing, guint position)
{
  OqcPlace place = { .unit = position + 1 };

  if (packing->per_tray == 0)
    return place;

  guint tray = position / packing->per_tray, pocket = position % packing->per_tray;

  place.pocket = pocket + 1;
  place.tray = tray + 1;
  if (packing->trays_per_box > 0)
    {
      place.box = tray / packing->trays_per_box + 1;
      place.tray = tray % packing->trays_per_box + 1;
    }
  if (packing->tray_columns > 0)
    {
      place.row = pocket / packing->tray_columns + 1;
      place.column = pocket % packing->tray_columns + 1;
    }
  return place;
}

char *
oqc_place_describe (const OqcPlace *place)
{
  if (place->tray == 0)
    return g_strdup_printf ("unit %u", place->unit);

  GString *text = g_string_new (NULL);

  if (place->box > 0)
    g_string_append_printf (text, "box %u, ", place->box);
  g_string_append_printf (text, "tray %u, pocket %u", place->tray, place->pocket);
  if (place->row > 0)
    g_string_append_printf (text, " (row %u, column %u)", place->row, place->column);
  return g_string_free (text, FALSE);
}
