/* What is wrong with one unit, read from FAULT texts. */
#pragma once

#include "hw/virtual/oqc-virtual-parts.h"

typedef struct
{
  guint x, y, width, height;
} OqcArea;

typedef enum
{
  OQC_LINE_FAULT_BRIGHT,
  OQC_LINE_FAULT_SHORTED, /* it and the next both get the higher drive of the two */
  OQC_LINE_FAULT_SHARING, /* it and the next both get the mean */
} OqcLineFaultKind;

typedef struct
{
  OqcLineFaultKind kind;
  gboolean is_row;
  guint index;
} OqcLineFault;

typedef struct
{
  gboolean absent, no_display, bright_line, pixel_short, wrong_display, non_uniform, vcc_short;
  gboolean ram_bit, dim, tint;
  gboolean logic_short;
  double ageing;                                      /* 1 for a good unit */
  double drift_percent;                               /* more display current for each 100 h */
  double short_hours, logic_short_hours, death_hours; /* since seating; infinite for never */
  double all_on_amps, sleep_amps; /* of the display rail; negative unless a fault sets them */
  GArray *dead_areas;             /* of OqcArea, on the upright glass */
  GArray *lines;                  /* of OqcLineFault, likewise */
  GPtrArray *flaws;               /* of text; NULL-terminated */
} OqcVirtualFaults;

/* @texts: NULL, or a NULL-terminated list. Returns: (transfer full) */
OqcVirtualFaults *oqc_virtual_faults_parse (const char *const *texts, const OqcVirtualPart *part,
                                            GError **error);
void oqc_virtual_faults_free (OqcVirtualFaults *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcVirtualFaults, oqc_virtual_faults_free)
