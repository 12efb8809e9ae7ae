#pragma once

#include <glib.h>

typedef enum
{
  OQC_BUS_I2C,
  OQC_BUS_SPI4,
  OQC_BUS_SPI3,
  OQC_BUS_8080,
  OQC_BUS_6800,
  OQC_N_BUS_KINDS,
} OqcBusKind;

typedef struct
{
  OqcBusKind kind;
  double clock_hz; /* never exceeded; on a parallel bus, bytes a second */
  guint8 address;  /* I2C, 7 bits */
} OqcBusSpec;

/* The names that users write, in the order of OqcBusKind; NULL-terminated. */
extern const char *const oqc_bus_names[];

static inline gboolean
oqc_bus_kind_is_parallel (OqcBusKind kind)
{
  return kind == OQC_BUS_8080 || kind == OQC_BUS_6800;
}
