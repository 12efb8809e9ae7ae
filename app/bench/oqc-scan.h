/* What is plugged in, and a first fixture file for it. */
#pragma once

#include "hw/host/oqc-host.h"
#include "sequences/oqc-profile.h"

typedef enum
{
  OQC_ROLE_UNKNOWN,
  OQC_ROLE_ADAPTER,
  OQC_ROLE_SUPPLY,
  OQC_ROLE_METER,
  OQC_ROLE_LIGHT_METER,
} OqcRole;

typedef struct
{
  OqcRole role;
  char *model;   /* never NULL */
  char *serial;  /* nullable */
  char *port;    /* nullable */
  char *problem; /* nullable: why it cannot be used, and the remedy */
  guint16 bcd_device;
  guint n_channels; /* of a supply */
} OqcFoundDevice;

/* "adapter", "supply", "meter", "light-meter" or "unknown". */
const char *oqc_role_to_string (OqcRole role);

/* Asks each USB instrument who it is, and changes nothing on it. Serial ports are only listed.
 * Returns: (transfer full) (element-type OqcFoundDevice) */
GPtrArray *oqc_scan_devices (OqcHost *host);

/* The reference wiring for the first usable device of each role. What is not known is left empty,
 * so that the file is refused until someone fills it in. @profile may be NULL.
 * Returns: (transfer full) */
char *oqc_scan_draft_fixture (const GPtrArray *devices, const OqcProfile *profile,
                              gboolean bus_known, gboolean supply_known);
/* A fixture file holds someone's work, so one that is there is G_IO_ERROR_EXISTS. */
gboolean oqc_scan_write_draft (const char *path, const char *text, GError **error);
