#include "hw/oqc-hw-error.h"

G_DEFINE_QUARK (oqc_hw_error, oqc_hw_error)

static const char *
find_remedy (const GError *error)
{
  switch (error->domain == OQC_HW_ERROR ? error->code : -1)
    {
    case OQC_HW_ERROR_NOT_FOUND:
      return "plug it in and switch it on, or correct its entry in the fixture file";
    case OQC_HW_ERROR_PERMISSION:
      return "install the udev rules, or for a serial port join the group dialout, as "
             "docs/fixture.md says; then plug it in again";
    case OQC_HW_ERROR_BUSY:
      return "close that program and try again";
    case OQC_HW_ERROR_GONE:
    case OQC_HW_ERROR_TIMEOUT:
    case OQC_HW_ERROR_STALL:
    case OQC_HW_ERROR_IO:
    case OQC_HW_ERROR_BAD_REPLY:
      return "check its cable and power, then try again";
    case OQC_HW_ERROR_INSTRUMENT:
      return "look at its display, switch it off and on, then try again";
    default:
      return NULL;
    }
}

gboolean
oqc_hw_error_blame (GError **error, const char *device)
{
  if (error == NULL || *error == NULL)
    return FALSE;

  g_autofree char *cause = (*error)->message;
  const char *remedy = find_remedy (*error);

  (*error)->message = g_strconcat (device, ": ", cause, remedy != NULL ? "; " : NULL, remedy, NULL);
  return FALSE;
}

gboolean
oqc_hw_error_is_module (const GError *error)
{
  return g_error_matches (error, OQC_HW_ERROR, OQC_HW_ERROR_NO_ACK)
         || g_error_matches (error, OQC_HW_ERROR, OQC_HW_ERROR_OVERCURRENT);
}
