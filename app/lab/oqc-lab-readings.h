/* A sample's readings, and how they compare with its baseline. */
#pragma once

#include "app/lab/oqc-lab-run.h"

typedef enum
{
  OQC_LAB_CURRENT,
  OQC_LAB_LUMINANCE,
} OqcLabQuantity;

/* @readout may be NULL. Return NAN for what was not measured. */
double oqc_lab_readout_get (const OqcLabReadout *readout, OqcLabQuantity quantity);
/* 1 is as at the sample's baseline. */
double oqc_lab_sample_get_share (const OqcLabSample *sample, const OqcLabReadout *readout,
                                 OqcLabQuantity quantity);

/* TRUE for a baseline that failed, and so is that of another module. */
gboolean oqc_lab_sample_was_replaced (const OqcLabSample *sample, const OqcLabReadout *readout);
