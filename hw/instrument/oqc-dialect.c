#include "hw/instrument/oqc-dialect.h"

#include "hw/config/oqc-quantity.h"
#include "hw/oqc-dialects.h"
#include "hw/oqc-hw-error.h"

#include <math.h>

#define FOLDER "/oqc/dialects/"

const char *const oqc_instrument_kind_names[] = {
  [OQC_INSTRUMENT_SUPPLY] = "supply",
  [OQC_INSTRUMENT_METER] = "meter",
  NULL,
};

static void
add_dialect (GPtrArray *dialects, const char *file_name, const char *text)
{
  OqcConfig *dialect = oqc_config_new ();

  oqc_config_add_text (dialect, file_name, text, TRUE);
  oqc_config_require_format (dialect, "instrument", 1);
  g_ptr_array_add (dialects, dialect);
}

/* The user's come first, and so stand in for shipped ones. */
static GPtrArray *
load_all (GError **error)
{
  g_autoptr (GPtrArray) dialects =
      g_ptr_array_new_with_free_func ((GDestroyNotify) oqc_config_free);
  g_auto (GStrv) paths = oqc_text_file_list_config ("instruments", error);
  g_auto (GStrv) shipped =
      g_resource_enumerate_children (oqc_dialects_get_resource (), FOLDER, 0, NULL);

  if (paths == NULL)
    return NULL;
  for (GStrv path = paths; *path != NULL; path++)
    {
      g_autofree char *text = oqc_config_read_file (*path, error);

      if (text == NULL)
        return NULL;
      add_dialect (dialects, *path, text);
    }
  for (GStrv file_name = shipped; *file_name != NULL; file_name++)
    {
      g_autofree char *path = g_strconcat (FOLDER, *file_name, NULL);
      g_autoptr (GBytes) text =
          g_resource_lookup_data (oqc_dialects_get_resource (), path, 0, NULL);

      add_dialect (dialects, *file_name, g_bytes_get_data (text, NULL));
    }
  return g_steal_pointer (&dialects);
}

static gboolean
lists (OqcConfig *dialect, const char *key, const char *name)
{
  g_auto (GStrv) names = oqc_config_get_list (dialect, "instrument", key, ",");

  for (GStrv listed = names; *listed != NULL; listed++)
    if (g_ascii_strcasecmp (*listed, name) == 0)
      return TRUE;
  return FALSE;
}

OqcConfig *
oqc_dialect_find (OqcInstrumentKind kind, const char *maker, const char *model, GError **error)
{
  g_autoptr (GPtrArray) dialects = load_all (error);
  g_autofree char *folder = oqc_text_file_build_config_path ("instruments");

  if (dialects == NULL)
    return NULL;
  for (guint i = 0; i < dialects->len; i++)
    {
      OqcConfig *dialect = dialects->pdata[i];
      gboolean matches =
          oqc_config_get_choice (dialect, "instrument", "kind", oqc_instrument_kind_names) == kind
          && lists (dialect, "makers", maker) && lists (dialect, "models", model);

      if (!oqc_config_check (dialect, error))
        return NULL;
      if (matches)
        return g_ptr_array_steal_index (dialects, i);
    }
  g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_UNSUPPORTED,
               "it is a %s %s, which the station does not know as a %s; use one of those in "
               "docs/instruments.md, or add a dialect file to %s",
               maker, model, oqc_instrument_kind_names[kind], folder);
  return NULL;
}

OqcAccuracy
oqc_dialect_get_accuracy (OqcConfig *dialect, const char *section, const char *key,
                          const char *unit)
{
  g_auto (GStrv) terms = oqc_config_get_list (dialect, section, key, "+");
  OqcAccuracy accuracy = { 0 };

  if (g_strv_length (terms) != 2 || !oqc_quantity_parse (terms[0], "%", &accuracy.relative)
      || !oqc_quantity_parse (terms[1], unit, &accuracy.absolute) || accuracy.relative < 0
      || accuracy.absolute < 0)
    oqc_config_fail (dialect, section, key, "is not an error like 0.05 %% + 10 m%s; write it so",
                     unit);
  accuracy.relative /= 100;
  return accuracy;
}

double
oqc_accuracy_apply (const OqcAccuracy *self, double value)
{
  return fabs (value) * self->relative + self->absolute;
}
