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

static OqcConfig *
load (const char *file_name)
{
  g_autofree char *path = g_strconcat (FOLDER, file_name, NULL);
  g_autoptr (GBytes) text = g_resource_lookup_data (oqc_dialects_get_resource (), path, 0, NULL);
  OqcConfig *dialect = oqc_config_new ();

  oqc_config_add_text (dialect, file_name, g_bytes_get_data (text, NULL), TRUE);
  oqc_config_require_format (dialect, "instrument", 1);
  return dialect;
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
  g_auto (GStrv) file_names =
      g_resource_enumerate_children (oqc_dialects_get_resource (), FOLDER, 0, NULL);
  g_autoptr (GString) known = g_string_new (NULL);

  for (GStrv file_name = file_names; *file_name != NULL; file_name++)
    {
      g_autoptr (OqcConfig) dialect = load (*file_name);

      if (oqc_config_get_choice (dialect, "instrument", "kind", oqc_instrument_kind_names) != kind)
        continue;
      if (lists (dialect, "makers", maker) && lists (dialect, "models", model))
        return g_steal_pointer (&dialect);
      g_string_append_printf (known, "%s%s", known->len > 0 ? ", " : "",
                              oqc_config_get_text (dialect, "instrument", "models"));
    }
  g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_UNSUPPORTED,
               "it is a %s %s, which the station cannot use as a %s; use one of %s", maker, model,
               oqc_instrument_kind_names[kind], known->str);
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
