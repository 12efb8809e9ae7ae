/* The reports that a SpectraScan makes of one measurement. */
#pragma once

#include "hw/virtual/oqc-virtual-monitor.h"

/* Appends the fields of report @code that follow its status, each after a comma. @light is in the
 * units that the instrument is set to. Returns: FALSE if there is no such report of light. */
gboolean oqc_virtual_spectrascan_report (GString *text, int code, const OqcVirtualLight *light,
                                         int step_nm);
