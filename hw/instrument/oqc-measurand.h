#pragma once

typedef enum
{
  OQC_VOLTAGE,
  OQC_CURRENT,
  OQC_N_MEASURANDS,
} OqcMeasurand;

static inline const char *
oqc_measurand_get_unit (OqcMeasurand measurand)
{
  return measurand == OQC_VOLTAGE ? "V" : "A";
}
