/* A module profile, resolved for one bus and one supply mode. Read-only and reference counted, so
 * threads may share it. docs/profiles.md describes the file. */
#pragma once

#include "hw/fixture/oqc-module-spec.h"
#include "sequences/oqc-defect.h"

#define OQC_DARK_PATTERN "all-off"

typedef enum
{
  OQC_STEP_COSMETIC,
  OQC_STEP_VOLTAGE,
  OQC_STEP_CURRENT,
  OQC_STEP_PATTERN,
  OQC_STEP_POWER,
  OQC_STEP_RAM,
  OQC_STEP_LUMINANCE,
  OQC_STEP_CIE_X,
  OQC_STEP_CIE_Y,
  OQC_STEP_CONTRAST,
  OQC_STEP_LINES,
} OqcStepKind;

typedef struct
{
  char *name;
  char *title;
  OqcStepKind kind;
  char *pattern;          /* NULL for a cosmetic step */
  OqcFrame *frame;        /* that pattern, drawn */
  GBytes *before, *after; /* nullable: commands that set its conditions, and that undo them */

  /* What an inspector judges. */
  char *look_for;

  /* What is measured. */
  OqcRail rail;
  const char *unit; /* "V", "A", "W", "cd/m2" or ""; NULL if the step measures nothing */
  double min, max;  /* inclusive; NAN where there is none */
  char *source;     /* where the limits come from */
  gboolean asleep;
  gboolean detects_absence; /* a reading under min suggests an empty socket */
  gint64 settle_ns;
  gboolean only_advises;          /* a line check that leaves the verdict to others */
  const OqcDefect *below, *above; /* a RAM step or a line check has only above */
} OqcStep;

typedef struct
{
  char *name;  /* "major" */
  char *level; /* "II" */
  char *aql;   /* "0.65"; NULL where the standard has none */
  char *place; /* "file:line", for messages */
} OqcClassSpec;

/* Each is 0 where it is not known. */
typedef struct
{
  guint per_tray;
  guint trays_per_box; /* filled ones only */
  guint tray_columns;  /* pockets in one row of a tray */
} OqcPacking;

/* Inclusive; NAN where there is none. */
typedef struct
{
  double min_c, max_c;
} OqcTemperatureRange;

typedef struct
{
  char *part;
  char *description;
  char *notice;       /* nullable: what every report of it has to say */
  char *text;         /* all of it, with what it extends: enough to load it again */
  char *virtual_twin; /* the part that stands in for it on the virtual bench */
  GStrv buses, supplies;
  const char *bus, *supply; /* the ones that it is resolved for */

  OqcModuleSpec module;
  GPtrArray *steps;             /* of OqcStep, in order; the cosmetic ones come first */
  GPtrArray *defects;           /* of OqcDefect */
  const OqcDefect *no_response; /* for a module that does not answer */
  const OqcDefect *overcurrent; /* for one that drives the supply into its limit */

  /* For each picture of a line check, whether or not that is one of the steps. */
  struct
  {
    gint64 settle_ns;
    guint n_readings;
  } line_check;

  char *standard;
  GPtrArray *classes; /* of OqcClassSpec, the gravest first */

  /* To inspect in. The limits are inclusive, and NAN where there is none. */
  struct
  {
    double min_c, max_c;
    double min_rh, max_rh; /* percent */
    char *other;           /* nullable: for people, such as the lamp and distances */
  } conditions;
  OqcPacking packing;

  struct
  {
    OqcTemperatureRange operating, storage;
    double max_rh; /* percent; NAN if there is none */
  } ratings;
  GPtrArray *lab_tests; /* of OqcLabTest */
} OqcProfile;

/* Finds @part among the user's profiles and the shipped ones, in any letter case. @bus and @supply
 * may be NULL for the profile's first. Errors are in OQC_CONFIG_ERROR, with file and line.
 * Returns: (transfer full) */
OqcProfile *oqc_profile_load (const char *part, const char *bus, const char *supply,
                              GError **error);
/* The same from any file. */
OqcProfile *oqc_profile_load_file (const char *path, GError **error);
/* Returns: (transfer full): the profile whose @text this was. */
OqcProfile *oqc_profile_new_from_text (const char *text, const char *bus, const char *supply,
                                       GError **error);
/* Returns: (transfer full): the part numbers that have a profile, sorted. */
GStrv oqc_profile_list_parts (void);

OqcProfile *oqc_profile_ref (OqcProfile *self);
void oqc_profile_unref (OqcProfile *self);

/* Returns: the stage whose defects an inspector may report at @step. */
OqcStage oqc_step_get_stage (const OqcStep *step);

gboolean oqc_step_is_optical (const OqcStep *step);
/* TRUE if a unit can pass on a bench that cannot do @step. */
gboolean oqc_step_is_optional (const OqcStep *step);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcProfile, oqc_profile_unref)
