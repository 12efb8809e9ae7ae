/* The defect catalogue of a profile, and the grading of what an inspector saw. */
#pragma once

#include <glib.h>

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

typedef struct _OqcSizeRule OqcSizeRule;

/* A unit may have so many flaws of this size. */
typedef struct
{
  OqcSizeRule *rule;
  guint count;
} OqcAllowance;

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
} OqcDefect;

/* Something seen or measured on a unit. */
typedef struct
{
  char *step;
  char *defect;
  char *title;
  char *defect_class; /* NULL if the rules let it go */
  char *detail;       /* its sizes or reading, and the rule that applied; may be "" */
} OqcFinding;

void oqc_defect_free (OqcDefect *self);
/* Returns: (transfer none) (nullable): from a @catalogue of OqcDefect. */
const OqcDefect *oqc_defect_find (const GPtrArray *catalogue, const char *name);

/* @text is like "x <= 6 and y <= 1", in mm, over @sizes and d, the diameter (a + b) / 2.
 * Returns: (transfer full): owned by the OqcDefect that it is put in. */
OqcSizeRule *oqc_size_rule_parse (const char *text, const char *const *sizes, GError **error);

/* Grades the flaws of one step of one unit, and appends an OqcFinding for each to @findings, or
 * none on error. A flaw is a defect's name, with sizes in mm ("scratch:w=0.2,l=1.5") or without,
 * which means that the inspector has judged it a defect. @flaws is NULL-terminated. */
gboolean oqc_defect_grade (const GPtrArray *catalogue, OqcStage stage, const char *step,
                           const char *const *flaws, GPtrArray *findings, GError **error);

/* Returns: (transfer full): @defect, counted in its class. */
OqcFinding *oqc_finding_new (const OqcDefect *defect, const char *step, const char *detail);
void oqc_finding_free (OqcFinding *self);
/* Returns: (transfer full): an empty list that owns its OqcFinding. */
GPtrArray *oqc_finding_list_new (void);
/* Returns: (transfer full): "Missing line (major)", with the detail if there is one. */
char *oqc_finding_describe (const OqcFinding *self);
