#pragma once

#include <gio/gio.h>

#define OQC_HW_ERROR (oqc_hw_error_quark ())
GQuark oqc_hw_error_quark (void);

typedef enum
{
  /* The bench is at fault. */
  OQC_HW_ERROR_NOT_FOUND,
  OQC_HW_ERROR_PERMISSION,
  OQC_HW_ERROR_BUSY,
  OQC_HW_ERROR_GONE,
  OQC_HW_ERROR_TIMEOUT,
  OQC_HW_ERROR_STALL,
  OQC_HW_ERROR_IO,
  OQC_HW_ERROR_BAD_REPLY,
  OQC_HW_ERROR_INSTRUMENT, /* it reported an error, or did not take a setting */
  OQC_HW_ERROR_UNSUPPORTED,
  OQC_HW_ERROR_BUS_LINE, /* one does not follow the adapter */
  OQC_HW_ERROR_RAIL,     /* a rail is not where it should be, and the module is not the cause */

  /* The request would harm the module. */
  OQC_HW_ERROR_INTERLOCK,

  /* The module is at fault. */
  OQC_HW_ERROR_NO_ACK,
  OQC_HW_ERROR_OVERCURRENT, /* or any other short */
} OqcHwError;

/* Puts @device before a transport's bare cause, and the remedy after it. @error may be NULL.
 * Returns: FALSE */
gboolean oqc_hw_error_blame (GError **error, const char *device);

/* Returns: TRUE if @error is about the module, and not about the bench. */
gboolean oqc_hw_error_is_module (const GError *error);
