/* A reliability test, from a profile or from a lab's own file. docs/lab.md describes the form. */
#pragma once

#include "hw/config/oqc-config.h"

typedef enum
{
  OQC_LAB_OPERATION,
  OQC_LAB_STORAGE,
  OQC_LAB_SHOCK,
  OQC_LAB_MANUAL,
  OQC_LAB_LIFETIME,
} OqcLabKind;

/* By OqcLabKind; NULL-terminated. */
extern const char *const oqc_lab_kind_names[];

/* Read-only and reference counted. What does not apply to its kind is 0, NAN or NULL. */
typedef struct
{
  char *name, *title;
  char *source; /* nullable: where its figures come from */
  OqcLabKind kind;
  guint samples;

  double temperature_c; /* of a shock, the hot side */
  double cold_c;        /* a shock's other side, with which each cycle begins */
  double humidity_rh;
  double tolerance_k, tolerance_rh;
  gint64 duration_ns; /* of a shock, each dwell */
  guint cycles;
  gint64 transit_ns; /* the longest that a shock may take from one side to the other */
  GStrv instructions;

  /* While powered. */
  char *pattern;     /* it alternates with its inverse */
  gint64 refresh_ns; /* how often; the controller's settings are then sent again too */
  gint64 readout_ns;

  gint64 recovery_ns; /* at room conditions, before the final check */

  /* The criteria, besides that the functions work. */
  gboolean judges_appearance;
  GStrv disregarded;     /* the defects that fail no sample; never NULL */
  double min_luminance;  /* as a share of the baseline; it must stay above it */
  double current_within; /* as a share of the baseline, either way */
} OqcLabTest;

void oqc_lab_test_unref (OqcLabTest *self);

/* Notes its mistakes in @config. Returns: (transfer full) (element-type OqcLabTest) */
GPtrArray *oqc_lab_tests_read (OqcConfig *config);
/* For a lab's own file. Errors are in OQC_CONFIG_ERROR, with file and line.
 * Returns: (transfer full) (element-type OqcLabTest) */
GPtrArray *oqc_lab_tests_parse (const char *file_name, const char *text, GError **error);
/* In any letter case; the error lists those that there are. Returns: (transfer full) */
OqcLabTest *oqc_lab_tests_find (const GPtrArray *tests, const char *name, GError **error);

gboolean oqc_lab_test_is_powered (const OqcLabTest *self);
/* A phase is the whole soak, one dwell of a shock, or one instruction. */
guint oqc_lab_test_count_phases (const OqcLabTest *self);
/* Returns: the time within tolerance that all phases take together. */
gint64 oqc_lab_test_get_exposure_ns (const OqcLabTest *self);
/* Return: (transfer full): "70 °C for 240 h, powered", and "The functions work; ...". */
char *oqc_lab_test_describe (const OqcLabTest *self);
char *oqc_lab_test_describe_criteria (const OqcLabTest *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcLabTest, oqc_lab_test_unref)
