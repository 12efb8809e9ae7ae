/* What the line check has to say of one glass, and the note in which that is stored. */
#pragma once

#include "sequences/oqc-run.h"

#define OQC_MOST_SUSPECTS 8

typedef enum
{
  OQC_AXIS_ROWS,
  OQC_AXIS_COLUMNS,
  OQC_N_AXES,
} OqcAxis;

typedef enum
{
  OQC_LINE_GOOD,
  OQC_LINE_DEAD,  /* lighting it adds no current: it is missing, or lit already */
  OQC_LINE_HEAVY, /* it adds that of two */
} OqcLineState;

typedef struct
{
  OqcAxis axis;
  guint index; /* in the upright picture, from 0 at the top left */
  OqcLineState state;
} OqcSuspect;

/* All zero is a glass with nothing wrong. */
typedef struct
{
  OqcSuspect suspects[OQC_MOST_SUSPECTS]; /* rows first, rising */
  guint n_suspects;
  const char *doubt; /* static and nullable: why a faulty line may have gone unnamed */
} OqcLineAdvice;

/* Returns: FALSE if there is no room for it. */
gboolean oqc_line_advice_add (OqcLineAdvice *self, OqcSuspect suspect);
OqcLineState oqc_line_advice_get_state (const OqcLineAdvice *self, OqcAxis axis, guint index);

/* Returns: (transfer full): "row 5 is dark or stuck on", and any doubt. */
char *oqc_line_advice_describe (const OqcLineAdvice *self);
/* Gives a step's @result its status and note. As mere advice it never fails or holds back a unit.
 */
void oqc_line_advice_store (const OqcLineAdvice *self, gboolean only_advises,
                            OqcStepResult *result);
/* Reads the suspects back. @result may be NULL. Returns: FALSE unless it is that of a line check
 * that has told. */
gboolean oqc_line_advice_load (const OqcStepResult *result, OqcLineAdvice *out);
/* TRUE for a result that names suspects, and has not failed the unit for them. */
gboolean oqc_line_advice_is_warning (const OqcStepResult *result);
