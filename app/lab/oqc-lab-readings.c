#include "app/lab/oqc-lab-readings.h"

#include <math.h>

double
oqc_lab_readout_get (const OqcLabReadout *readout, OqcLabQuantity quantity)
{
  if (readout == NULL)
    return NAN;
  return quantity == OQC_LAB_CURRENT ? readout->current_a : readout->luminance;
}

gboolean
oqc_lab_sample_was_replaced (const OqcLabSample *sample, const OqcLabReadout *readout)
{
  return readout->kind == OQC_LAB_READOUT_BASELINE && readout != sample->baseline;
}

double
oqc_lab_sample_get_share (const OqcLabSample *sample, const OqcLabReadout *readout,
                          OqcLabQuantity quantity)
{
  double baseline = oqc_lab_readout_get (sample->baseline, quantity);
  gboolean replaced = readout != NULL && oqc_lab_sample_was_replaced (sample, readout);

  return baseline > 0 && !replaced ? oqc_lab_readout_get (readout, quantity) / baseline : NAN;
}
