/* The air that a run or the console wants in the chamber. */
#pragma once

#include "hw/chamber/oqc-chamber.h"
#include "sequences/oqc-profile.h"

typedef struct
{
  OqcClimate target;
  double tolerance_k, tolerance_rh;
  const OqcProfile *powered; /* nullable: whose operating rating it has to keep too */
  gboolean is_room;          /* its humidity then holds only where the chamber can keep it */
} OqcLabAir;

gboolean oqc_lab_air_holds (const OqcLabAir *air, const OqcClimate *measured);
