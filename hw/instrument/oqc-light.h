#pragma once

#include <glib.h>

/* One look at the glass with a luminance meter. */
typedef struct
{
  gboolean too_dark; /* then the other fields mean nothing */
  double luminance;  /* cd/m² */
  double x, y;       /* CIE 1931; NAN if they were not given */
} OqcLight;

/* What a luminance meter can tell. */
typedef struct
{
  double luminance_error; /* as a share of the reading */
  double colour_error;    /* of x and y */
  double darkest;         /* the least luminance that it can read, in cd/m² */
} OqcLightAccuracy;
