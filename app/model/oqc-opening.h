/* The way from nothing to a lot under inspection, or to the list of lots. It is walked on the
 * worker, and can be walked again after an error without opening a second lot. */
#pragma once

#include "app/model/oqc-station-model.h"

/* In the order taken. */
typedef enum
{
  OQC_OPENING_RECORDS,
  OQC_OPENING_FIXTURE,
  OQC_OPENING_TRACE,
  OQC_OPENING_NEW_LOT,
  OQC_OPENING_INSPECTION,
} OqcOpeningStep;

/* It owns all but @options and @fixture. Each pointer but @options is nullable. */
typedef struct
{
  const OqcStationOptions *options;
  const char *fixture;

  /* With @part a lot is created; otherwise @lot_name, if any, is resumed. */
  char *lot_name, *operator_name;
  char *part, *bus, *supply, *size;
  gboolean demo;
  char *demo_fault;

  /* What the last walk found. */
  OqcOpeningStep reached;
  GPtrArray *open_lots; /* of OqcLotSummary */
  GStrv parts;
  char *bench_name;
  gboolean is_virtual, is_simulated;
  OqcLot *lot;
  char *untested; /* what the bench cannot test of it */
} OqcOpening;

/* Return: (transfer full): the way to the list of lots, or to where @options point. */
OqcOpening *oqc_opening_new (const OqcStationOptions *options);
OqcOpening *oqc_opening_new_at_start (const OqcStationOptions *options);
void oqc_opening_free (OqcOpening *self);

/* Blocks. */
gboolean oqc_opening_walk (OqcOpening *self, OqcBackend *backend, GError **error);
