/* The Photo Research PR-655 and PR-670, on their USB serial port. */
#pragma once

#include "hw/virtual/oqc-virtual-scpi.h"
#include "hw/virtual/oqc-virtual-stream.h"

typedef struct
{
  const char *name;
  OqcUsbIdentity identity;
  double floor; /* the least luminance that it reads, in cd/m2 */
  int min_exposure_ms, max_exposure_ms;
  int step_nm;
  gboolean has_apertures; /* and the other settings that only the PR-670 has */
} OqcVirtualSpectrascanModel;

extern const OqcVirtualSpectrascanModel oqc_virtual_pr655, oqc_virtual_pr670;

/* It looks at the glass of @bench, which like @troubles must outlive it.
 * Returns: (transfer full): a stream whose path the caller fills in. */
OqcVirtualStream *oqc_virtual_spectrascan_new (const OqcVirtualSpectrascanModel *model,
                                               OqcVirtualBench *bench,
                                               const OqcInstrumentTroubles *troubles, guint32 seed);
