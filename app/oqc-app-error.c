#include "app/oqc-app-error.h"

#include "app/oqc-i18n.h"
#include "db/sync/oqc-sync.h"
#include "hw/config/oqc-text-file.h"
#include "hw/virtual/oqc-virtual-bench.h"
#include "pattern-library/oqc-pattern.h"
#include "sequences/oqc-defect.h"

G_DEFINE_QUARK (oqc_app_error, oqc_app_error)

gboolean
oqc_app_refuse (GError **error, const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_propagate_error (
      error, g_error_new_valist (OQC_APP_ERROR, OQC_APP_ERROR_INVALID, _ (format), arguments));
  va_end (arguments);
  return FALSE;
}

gboolean
oqc_app_error_is_input (const GError *error)
{
  GQuark domain = error->domain;

  return g_error_matches (error, OQC_HW_ERROR, OQC_HW_ERROR_INTERLOCK) || domain == OQC_APP_ERROR
         || domain == OQC_CONFIG_ERROR || domain == OQC_FLAW_ERROR || domain == OQC_PATTERN_ERROR
         || domain == OQC_VIRTUAL_ERROR || domain == G_OPTION_ERROR
         || g_error_matches (error, OQC_DB_ERROR, OQC_DB_ERROR_AMBIGUOUS)
         || g_error_matches (error, OQC_SYNC_ERROR, OQC_SYNC_ERROR_SERVICE);
}
