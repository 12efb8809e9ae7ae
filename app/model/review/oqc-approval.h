/* One action on its way to being signed for. It has a worker and records of its own, so it does not
 * wait for a unit that is running. Emits "changed". */
#pragma once

#include "app/model/review/oqc-engineer-action.h"

#include <glib-object.h>

typedef enum
{
  OQC_APPROVAL_OPENING,
  OQC_APPROVAL_ASKING,
  OQC_APPROVAL_WORKING,
  OQC_APPROVAL_DONE,
} OqcApprovalStage;

#define OQC_TYPE_APPROVAL (oqc_approval_get_type ())
G_DECLARE_FINAL_TYPE (OqcApproval, oqc_approval, OQC, APPROVAL, GObject)

/* @db_path is as oqc_records_open() takes it. Copies @action. Returns: (transfer full) */
OqcApproval *oqc_approval_new (const char *db_path, const OqcEngineerAction *action);

OqcApprovalStage oqc_approval_get_stage (OqcApproval *self);
gboolean oqc_approval_asks (OqcApproval *self, OqcField field);
/* @out_field: the one to correct, or OQC_N_FIELDS.
 * Returns: (transfer none) (nullable): why the last try did not succeed. */
const char *oqc_approval_get_problem (OqcApproval *self, OqcField *out_field);

/* @answers has a text for every OqcField; their copies are wiped after the try. Does nothing
 * unless it is asking. */
void oqc_approval_submit (OqcApproval *self, const char *const *answers);
