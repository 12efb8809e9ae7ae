/* Control charts, capability and gauge R&R of a user's table. */
#pragma once

#include "app/statistics/oqc-capability.h"
#include "app/statistics/oqc-control-chart.h"
#include "app/statistics/oqc-gauge.h"

typedef enum
{
  OQC_STUDY_IMR,
  OQC_STUDY_XBAR_R,
  OQC_STUDY_P,
  OQC_STUDY_CAPABILITY,
  OQC_STUDY_GRR,
} OqcStudyKind;

/* What a column besides the values is for. */
typedef enum
{
  OQC_STUDY_SUBGROUP,
  OQC_STUDY_PHASE,
  OQC_STUDY_DEFECTIVE,
  OQC_STUDY_INSPECTED,
  OQC_STUDY_PART,
  OQC_STUDY_APPRAISER,
  OQC_STUDY_TRIAL,
  OQC_STUDY_N_USES,
} OqcStudyUse;

/* Returns: "subgroup", which is also the option's name. */
const char *oqc_study_use_get_name (OqcStudyUse use);

/* As the user typed it. All but @path may be NULL or 0, and is then found from the file. */
typedef struct
{
  OqcStudyKind kind;
  const char *path, *encoding;
  const char *decimal;                   /* "comma" or "point" */
  GStrv values;                          /* headings, or numbers from 1 */
  const char *columns[OQC_STUDY_N_USES]; /* likewise, or "none" */
  guint subgroup_size;
  const char *lsl, *usl;
  GStrv excluded; /* points' labels, or lists of them between commas */
} OqcStudyRequest;

typedef struct
{
  OqcStudyKind kind;
  GPtrArray *value_headings;
  char *headings[OQC_STUDY_N_USES]; /* NULL for those not used */
  GPtrArray *notes;                 /* sentences: what was left out or assumed */
  char *unit;                       /* known only for a lot report; else NULL */
  gboolean simulated;
  double lsl, usl; /* NAN if there is none */

  GPtrArray *labels;         /* of the points */
  GByteArray *roles;         /* their OqcPointRole */
  OqcControlChart charts[2]; /* the second, of ranges, has no points in a p study */
  OqcCapability capability;  /* of the baseline; for all but p and gauge studies */
  OqcGaugeStudy gauge;
} OqcStudy;

OqcStudy *oqc_study_run (const OqcStudyRequest *request, GError **error);
void oqc_study_free (OqcStudy *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcStudy, oqc_study_free)
