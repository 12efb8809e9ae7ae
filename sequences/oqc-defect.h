/* The defect catalogue of a profile, and the grading of what an inspector saw. */
#pragma once

#include "sequences/oqc-defect-sizes.h"
#include "sequences/oqc-evidence.h"

#define OQC_FLAW_ERROR (oqc_flaw_error_quark ())
GQuark oqc_flaw_error_quark (void);

typedef enum
{
  OQC_FLAW_ERROR_INVALID,
} OqcFlawError;

/* Where in a unit's flow a defect is looked for. */
typedef enum
{
  OQC_STAGE_COSMETIC,
  OQC_STAGE_MEASURED,
  OQC_STAGE_PATTERN,
} OqcStage;

/* What an inspector can say of a flaw besides its sizes. */
typedef enum
{
  OQC_REMARK_OUTSIDE, /* the active area */
  OQC_REMARK_CONTACT, /* it reaches one */
  OQC_REMARK_VISIBLE, /* it affects the picture */
  OQC_N_REMARKS,
} OqcRemark;

extern const char *const oqc_remark_names[]; /* NULL-terminated */

typedef enum
{
  OQC_RULING_DEFECT,
  OQC_RULING_IGNORED,
  OQC_RULING_ALLOWED,  /* within the number that a unit may have */
  OQC_RULING_TOO_MANY, /* beyond it, and so a defect */
} OqcRuling;

/* A unit may have so many flaws of this size. */
typedef struct
{
  OqcSizeRule *rule;
  guint count;
} OqcAllowance;

/* One that is looked for in two stages is in its catalogue once for each. */
typedef struct
{
  char *name;         /* "scratch" */
  char *title;        /* for people */
  char *defect_class; /* "major", "minor"; NULL for a mark that is always acceptable */
  char *criteria;     /* for people: when it is a defect; may be NULL */
  OqcStage stage;
  GStrv sizes;         /* the names of its sizes, such as "w" and "l"; may be empty */
  OqcSizeRule *ignore; /* nullable: such a flaw is no defect */
  GArray *allowances;  /* of OqcAllowance; the first that fits a flaw applies */
  /* Sets of 1 << OqcRemark, which decide whatever the size; defect_if comes first. */
  guint ignore_if, defect_if;
} OqcDefect;

/* Something seen or measured on a unit. */
typedef struct
{
  char *step;
  char *defect;
  char *title;
  char *defect_class; /* NULL if the rules let it go, or if it was withdrawn */
  char *detail;       /* its sizes or reading, and the rule that applied; may be "" */
  OqcEvidence evidence;

  /* These are not stored. */
  OqcRuling ruling;
  guint allowance; /* the one that it was counted against, from 1; else 0 */
} OqcFinding;

const char *oqc_stage_to_string (OqcStage stage);
const char *oqc_ruling_to_string (OqcRuling ruling);
/* Returns: an OqcRemark, or -1. */
int oqc_remark_find (const char *name);

void oqc_defect_free (OqcDefect *self);
/* Returns: (transfer none) (nullable): from a @catalogue of OqcDefect. */
const OqcDefect *oqc_defect_find (const GPtrArray *catalogue, const char *name);

/* Returns: (transfer full): how to write it: "scratch:w=MM,l=MM[,outside]". */
char *oqc_defect_dup_form (const OqcDefect *self);
/* Returns: (transfer full): for people, in the order that they are tried; none if its name alone
 * decides. */
GStrv oqc_defect_list_rules (const OqcDefect *self);

/* Grades the flaws of one step of one unit, and appends an OqcFinding for each to @findings, or
 * none on error. @findings is the unit's list so far, since allowances hold for the whole unit.
 * A flaw is a defect's name, with sizes in mm and remarks ("scratch:w=0.2,l=1.5,outside") or alone,
 * which means that the inspector has judged it a defect. @flaws is NULL-terminated. */
gboolean oqc_defect_grade (const GPtrArray *catalogue, OqcStage stage, const char *step,
                           const char *const *flaws, GPtrArray *findings, GError **error);
/* For where the station is to judge: refuses a name alone if that defect has sizes. */
gboolean oqc_defect_check_measured (const GPtrArray *catalogue, const char *const *flaws,
                                    GError **error);

/* Returns: (transfer full): @defect, counted in its class. */
OqcFinding *oqc_finding_new (const OqcDefect *defect, const char *step, const char *detail);
void oqc_finding_free (OqcFinding *self);
/* It stays on record, without a class; its detail then begins with "withdrawn". */
void oqc_finding_withdraw (OqcFinding *self);
gboolean oqc_finding_is_withdrawn (const OqcFinding *self);
/* Returns: its class, or else "acceptable" or "withdrawn". */
const char *oqc_finding_get_standing (const OqcFinding *self);
/* Returns: (transfer full): an empty list that owns its OqcFinding. */
GPtrArray *oqc_finding_list_new (void);
/* Returns: (transfer full): "Missing line (major)", with any place, detail and note. */
char *oqc_finding_describe (const OqcFinding *self);
