/* The attention check: a few dots on the glass, which only somebody who looks can count. */
#pragma once

#include "pattern-library/oqc-frame.h"

#define OQC_MOST_DOTS 5
/* The name of its result, which follows those of the profile's steps. */
#define OQC_ATTENTION_STEP "attention-check"

typedef enum
{
  OQC_ATTENTION_NONE,
  OQC_ATTENTION_ANYWHERE, /* after one of the patterns, chosen at random */
  OQC_ATTENTION_LAST,     /* so that a module that garbles the dots can be failed first */
} OqcAttention;

/* Returns: (transfer full): 1 to OQC_MOST_DOTS squares that do not touch, on a dark glass. */
OqcFrame *oqc_attention_draw_dots (const OqcFormat *format, GRand *dice, guint *out_count);
