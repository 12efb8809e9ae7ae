#pragma once

#include <glib.h>

/* Of the list of lots, which has the newest first. All zero is the whole list. */
typedef struct
{
  guint most;        /* 0 for all */
  const char *after; /* nullable: the name of the last lot of the page before */
  gboolean only_open;
} OqcLotSelection;
