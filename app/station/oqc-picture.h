#pragma once

#include "pattern-library/oqc-frame.h"

/* @name is a pattern, or the path of a PNG file. Returns: (transfer full) */
OqcFrame *oqc_picture_make (const char *name, const OqcFormat *format, GError **error);
