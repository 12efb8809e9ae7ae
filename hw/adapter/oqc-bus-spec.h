#pragma once

#include <glib.h>

typedef enum
{
  OQC_BUS_I2C,
  OQC_BUS_SPI4,
  OQC_N_BUS_KINDS,
} OqcBusKind;

typedef struct
{
  OqcBusKind kind;
  double clock_hz; /* never exceeded */
  guint8 address;  /* I2C, 7 bits */
} OqcBusSpec;

/* The names that users write, in the order of OqcBusKind; NULL-terminated. */
extern const char *const oqc_bus_names[];
