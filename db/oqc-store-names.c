/* Finding a lot or a lab run by a name that several stations may have used. */
#include "db/oqc-store-private.h"

#include <string.h>

gboolean
oqc_store_find_named (OqcStore *self, OqcNamed what, const char *name, char **out_id,
                      GError **error)
{
  const char *view = what == OQC_NAMED_LOT ? "lot_titles" : "run_titles";
  const char *at = strrchr (name, '@');
  g_autofree char *stem = at != NULL ? g_strndup (name, at - name) : NULL;
  /* The station's own keep every name that they ever had, so that work in hand goes on. */
  g_autofree char *find = g_strdup_printf (
      "SELECT id FROM %s WHERE name IN (?1, ?2) AND (title = ?1 COLLATE NOCASE OR station_id = ?3"
      "  AND (name = ?1 OR title <> name AND ?1 COLLATE NOCASE = name || '@' ||"
      "   (SELECT plain FROM station_labels WHERE id = ?3)))"
      " ORDER BY name = ?1 DESC",
      view);
  g_autofree char *list =
      g_strdup_printf ("SELECT group_concat(title, ' or ') FROM %s WHERE name = ?", view);
  g_autofree char *choices = NULL;
  g_autofree char *by_id = g_strdup_printf ("SELECT id FROM %s WHERE id = ?", view);

  if (!oqc_sql_read_text (self, out_id, error, find, "sss", name, stem, self->station_id)
      || (*out_id == NULL && !oqc_sql_read_text (self, out_id, error, by_id, "s", name))
      || (*out_id == NULL && !oqc_sql_read_text (self, &choices, error, list, "s", name)))
    return FALSE;
  if (choices != NULL)
    g_set_error (error, OQC_DB_ERROR, OQC_DB_ERROR_AMBIGUOUS,
                 "several stations have used the name %s; write %s", name, choices);
  return choices == NULL;
}
