/* Whoever looks at the module: a window, a terminal or the virtual inspector. */
#pragma once

#include "hw/instrument/oqc-light.h"
#include "sequences/oqc-answer.h"
#include "sequences/oqc-attention.h"
#include "sequences/oqc-run.h"

#include <gio/gio.h>

typedef enum
{
  OQC_POWER_OFF,     /* safe to remove */
  OQC_POWER_ON,      /* do not remove */
  OQC_POWER_UNKNOWN, /* the power-down could not be completed: switch the supply off by hand */
} OqcPowerState;

/* Each function may be NULL, and is called on the thread that runs the unit. */
typedef struct
{
  /* Blocks until a cosmetic or pattern step is judged; by then step->frame is on the glass. Adds
   * what is wrong to @answer; adding nothing passes the step. Fails
   * with G_IO_ERROR_CANCELLED to abort the unit. Without it these steps are left undone. */
  gboolean (*judge) (gpointer data, const OqcStep *step, OqcAnswer *answer,
                     GCancellable *cancellable, GError **error);

  /* Puts a step's question, and does not block: while the inspector looks, a pattern's readings are
   * taken, or the supply gets ready. Unless that ends the unit, judge() follows. */
  void (*present) (gpointer data, const OqcStep *step, gboolean may_go_back);
  /* In place of that judge(), once the power is down. Adds to @answer what has been recorded. */
  void (*withdraw) (gpointer data, OqcAnswer *answer);

  /* Blocks until the reading of a light meter that is not connected has been typed in: of
   * step->frame, or with @dark of the dark glass, where only the luminance is wanted. Without it
   * such steps are left undone. */
  gboolean (*enter_light) (gpointer data, const OqcStep *step, gboolean dark, OqcLight *out,
                           GCancellable *cancellable, GError **error);

  /* Blocks until the dots that are on the glass have been counted. It is not told how many there
   * are. After a wrong count the unit ends as incomplete. */
  gboolean (*count_dots) (gpointer data, guint *out_count, GCancellable *cancellable,
                          GError **error);
  OqcAttention attention; /* whether and when to ask that */

  /* After the last step, with the power still on: the chance to step back to the last pattern. */
  gboolean (*last_call) (gpointer data, gboolean *out_go_back, GCancellable *cancellable,
                         GError **error);

  void (*power_changed) (gpointer data, OqcPowerState state);
  /* Again for a pattern whose answer was taken back, and for a contrast that is read in two parts.
   * Readings may start, and be done, between a pattern's start and its answer. */
  void (*step_started) (gpointer data, const OqcStep *step);
  /* @result does not change again; take a reference to keep it. */
  void (*step_done) (gpointer data, const OqcStep *step, OqcStepResult *result);

  gpointer data;

  /* The station's own, with @keeper for its data: after each step from the first finding on, so
   * that a crash loses none. @findings are the unit's so far. */
  gboolean (*keep_findings) (gpointer keeper, const GPtrArray *findings, GError **error);
  gpointer keeper;
} OqcInspector;

/* For enter_light: takes "LUMINANCE X Y", or with @dark the luminance alone; "0" is too dark to
 * read. */
gboolean oqc_inspector_parse_light (const char *text, gboolean dark, OqcLight *out, GError **error);
