#include "app/station/oqc-integrity.h"

#include "app/station/oqc-records-private.h"
#include "db/oqc-store-verify.h"

static void
flaw_free (gpointer data)
{
  OqcFlawedRow *flaw = data;

  g_free (flaw->what);
  g_free (flaw->table);
  g_free (flaw->id);
  g_free (flaw->text);
  g_free (flaw);
}

static void
add_flaw (gpointer flaws, const OqcDamage *damage)
{
  OqcFlawedRow *flaw = g_new (OqcFlawedRow, 1);
  g_autoptr (GString) text = g_string_new (NULL);

  g_string_printf (text, "%s: %s %s", damage->what, damage->table, damage->id);
  if (damage->position >= 0)
    g_string_append_printf (text, ", position %d", damage->position);
  if (damage->detail != NULL)
    g_string_append_printf (text, " (%s)", damage->detail);
  /* Whatever altered the row may have put any bytes there. */
  *flaw = (OqcFlawedRow){ g_strdup (damage->what), g_strdup (damage->table),
                          g_utf8_make_valid (damage->id, -1), damage->position,
                          g_utf8_make_valid (text->str, -1) };
  g_ptr_array_add (flaws, flaw);
}

static gboolean
check_digest (OqcIntegrity *self, OqcRecords *records, const char *typed, GError **error)
{
  g_autoptr (GString) digits = g_string_ascii_down (g_string_new (typed));

  g_string_replace (digits, " ", "", 0);
  if (!g_regex_match_simple ("^[0-9a-f]{12,64}$", digits->str, 0, 0))
    return oqc_app_refuse (error, "'%s' is no digest; give 12 to 64 of its hex digits", typed);
  if (!oqc_store_find_digest (records->store, digits->str, &self->digest_lot, error))
    return FALSE;
  if (self->digest_lot == NULL)
    add_flaw (self->flaws, &(OqcDamage){ "removed", "chain", digits->str, -1,
                                         "no link has this digest: it is mistyped or another "
                                         "station's, or the chain was cut or rebuilt" });
  return TRUE;
}

OqcIntegrity *
oqc_integrity_check (OqcRecords *records, const char *digest, GError **error)
{
  g_autoptr (OqcIntegrity) self = g_new0 (OqcIntegrity, 1);

  self->flaws = g_ptr_array_new_with_free_func (flaw_free);
  if (!oqc_store_begin_reading (records->store, error))
    return NULL;

  gboolean ok =
      (digest == NULL || check_digest (self, records, digest, error))
      && oqc_store_verify (records->store, NULL, add_flaw, self->flaws, &self->n_records, error)
      && oqc_store_count_unrestored (records->store, &self->n_unrestored, error)
      && oqc_store_read_digest (records->store, NULL, &self->digest, error);

  return oqc_store_end (records->store, ok, error) ? g_steal_pointer (&self) : NULL;
}

void
oqc_integrity_free (OqcIntegrity *self)
{
  g_ptr_array_unref (self->flaws);
  g_free (self->digest);
  g_free (self->digest_lot);
  g_free (self);
}
