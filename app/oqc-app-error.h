#pragma once

#include <glib.h>

#define OQC_APP_ERROR (oqc_app_error_quark ())
GQuark oqc_app_error_quark (void);

typedef enum
{
  OQC_APP_ERROR_INVALID,          /* the request is wrong, and nothing was done */
  OQC_APP_ERROR_NO_FIXTURE,       /* none was given and none is configured */
  OQC_APP_ERROR_NEEDS_ENGINEER,   /* the lot is on hold, or its inspection discontinued */
  OQC_APP_ERROR_NO_SUCH_ENGINEER, /* the name given to sign in is no engineer's */
} OqcAppError;

/* Sets OQC_APP_ERROR_INVALID. In the window @format is translated. Returns: FALSE */
gboolean oqc_app_refuse (GError **error, const char *format, ...) G_GNUC_PRINTF (2, 3);

/* Returns: TRUE for bad usage or input, FALSE for trouble with equipment or storage. */
gboolean oqc_app_error_is_input (const GError *error);
