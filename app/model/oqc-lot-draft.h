/* A lot that is being filled in: its module, and the plan that it would get. Main context only.
 *
 * Signals: "changed", when the latest oqc_lot_draft_update() has been worked out. */
#pragma once

#include "app/model/oqc-worker.h"

/* A new lot as the operator typed it. */
typedef struct
{
  const char *name;
  const char *part;
  const char *bus, *supply; /* NULL for what the bench is wired for */
  const char *size;
} OqcLotEntry;

#define OQC_TYPE_LOT_DRAFT (oqc_lot_draft_get_type ())
G_DECLARE_FINAL_TYPE (OqcLotDraft, oqc_lot_draft, OQC, LOT_DRAFT, GObject)

/* @worker must outlive the draft. Returns: (transfer full) */
OqcLotDraft *oqc_lot_draft_new (OqcWorker *worker);

/* Reads the profile afresh, so it also serves to try again. */
void oqc_lot_draft_update (OqcLotDraft *self, const OqcLotEntry *entry);

/* Returns: (transfer none) (nullable): NULL if the profile cannot be loaded. */
const OqcProfile *oqc_lot_draft_get_profile (OqcLotDraft *self);
/* Returns: (transfer none) (nullable): the plan in words, once there is a size. */
const char *oqc_lot_draft_get_plan (OqcLotDraft *self);
/* Returns: (transfer none) (nullable): what is wrong with the profile or the size. */
const char *oqc_lot_draft_get_problem (OqcLotDraft *self);

gboolean oqc_lot_draft_parse_size (const char *text, guint *out, GError **error);
