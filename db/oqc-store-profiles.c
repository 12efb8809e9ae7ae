/* The texts of profiles, each stored once. */
#include "db/oqc-store-private.h"

gboolean
oqc_store_add_profile (OqcStore *self, const OqcProfileRow *profile, char **out_id, GError **error)
{
  gint64 is_chained = FALSE;

  if (g_strcmp0 (self->profile_text, profile->text) != 0)
    {
      g_free (self->profile_text);
      g_free (self->profile_id);
      self->profile_text = g_strdup (profile->text);
      self->profile_id = g_compute_checksum_for_string (G_CHECKSUM_SHA256, profile->text, -1);
    }
  *out_id = g_strdup (self->profile_id);
  /* Also one that came from another station, so that this one's chain needs nobody else's. */
  return oqc_sql_read_number (self, &is_chained, error,
                              "SELECT 1 FROM chain WHERE record_id = ? AND +station_id = ?", "ss",
                              *out_id, self->station_id)
         && (is_chained
             || (oqc_sql_run (self, error,
                              "INSERT INTO profiles VALUES (?, ?, ?) ON CONFLICT DO NOTHING", "sss",
                              *out_id, profile->part, profile->text)
                 && oqc_chain_append (self, "profile", *out_id, NULL, error)));
}

gboolean
oqc_store_read_latest_profile (OqcStore *self, const char *part, char **out, GError **error)
{
  return oqc_sql_read_text (self, out, error,
                            "SELECT text FROM profiles WHERE id = (SELECT profile_id FROM lots"
                            " WHERE part = ? ORDER BY opened_at DESC, id DESC)",
                            "s", part);
}
