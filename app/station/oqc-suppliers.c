#include "app/station/oqc-suppliers.h"

#include "app/station/oqc-records-private.h"

static char *
fold (const char *name)
{
  g_autofree char *valid = g_utf8_make_valid (name, -1);
  g_autofree char *plain = g_utf8_normalize (valid, -1, G_NORMALIZE_NFKC);
  g_autofree char *folded = g_utf8_casefold (plain, -1);
  GString *key = g_string_new (NULL);

  for (const char *at = folded; *at != '\0'; at = g_utf8_next_char (at))
    if (g_unichar_isalnum (g_utf8_get_char (at)) || g_unichar_ismark (g_utf8_get_char (at)))
      g_string_append_unichar (key, g_utf8_get_char (at));
  return g_string_free (key, FALSE);
}

typedef struct
{
  const char *key;
  char *spelling;
} Search;

static void
compare_supplier (gpointer data, const OqcHistoryKey *source)
{
  Search *search = data;
  g_autofree char *key = fold (source->supplier);

  if (search->spelling == NULL && g_str_equal (key, search->key))
    search->spelling = g_strdup (source->supplier);
}

char *
oqc_suppliers_spell (OqcRecords *records, const char *text, GError **error)
{
  g_autofree char *trimmed = g_strstrip (g_strdup (text != NULL ? text : ""));
  g_autofree char *clean =
      *trimmed != '\0' ? oqc_label_clean (trimmed, "the supplier's name", error) : g_strdup ("");
  g_autofree char *key = clean != NULL ? fold (clean) : NULL;
  Search search = { key };

  if (clean == NULL || *key == '\0')
    return clean != NULL ? g_strdup ("") : NULL;
  if (!oqc_store_read_sources (records->store, compare_supplier, &search, error))
    {
      g_free (search.spelling);
      return NULL;
    }
  return search.spelling != NULL ? search.spelling : g_steal_pointer (&clean);
}

typedef struct
{
  const char *part;
  gboolean simulated;
  GStrvBuilder *names;
} Listing;

static void
add_supplier (gpointer data, const OqcHistoryKey *source)
{
  Listing *listing = data;

  if (g_ascii_strcasecmp (source->part, listing->part) == 0
      && !source->simulated == !listing->simulated)
    g_strv_builder_add (listing->names, source->supplier);
}

GStrv
oqc_suppliers_list (OqcRecords *records, const char *part, gboolean simulated, GError **error)
{
  g_autoptr (GStrvBuilder) names = g_strv_builder_new ();

  return oqc_store_read_sources (records->store, add_supplier, &(Listing){ part, simulated, names },
                                 error)
             ? g_strv_builder_end (names)
             : NULL;
}

gboolean
oqc_suppliers_equal (const char *one, const char *other)
{
  g_autofree char *key = fold (one);
  g_autofree char *other_key = fold (other);

  return g_str_equal (key, other_key);
}

GStrv
oqc_suppliers_list_spellings (OqcRecords *records, const char *part, gboolean simulated,
                              const char *supplier, GError **error)
{
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  g_auto (GStrv) names = oqc_suppliers_list (records, part, simulated, error);

  if (names == NULL)
    return NULL;
  for (GStrv name = names; *name != NULL; name++)
    if (oqc_suppliers_equal (*name, supplier))
      g_strv_builder_add (builder, *name);
  return g_strv_builder_end (builder);
}
