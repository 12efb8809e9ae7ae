/* A lot that is being filled in: its module, and the plan that it would get. Main context only.
 *
 * Signals: "changed", when the latest oqc_lot_draft_update() has been worked out. */
#pragma once

#include "app/model/oqc-worker.h"
#include "app/station/oqc-intake.h"

/* A new lot as the operator typed it. */
typedef struct
{
  const char *part;
  const char *bus, *supply; /* NULL for what the bench is wired for */
  const char *size;         /* may be "" if there is a list of serials */
  const char *supplier;     /* nullable */
  const char *serials_path; /* NULL or "" for no list */
  gboolean tests_all;
} OqcLotEntry;

/* Returns: (transfer full): a copy that owns its texts. */
OqcLotEntry *oqc_lot_entry_copy (const OqcLotEntry *self);
void oqc_lot_entry_free (OqcLotEntry *copy);

/* A request, with what it points to. */
typedef struct
{
  OqcLotRequest request;
  GStrv serials;
} OqcLotOrder;

/* On the worker. The profile is set as soon as it loads, also if the rest then fails. */
gboolean oqc_lot_order_read (OqcLotOrder *self, const OqcLotEntry *entry, OqcEquipment *equipment,
                             GError **error);
void oqc_lot_order_clear (OqcLotOrder *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (OqcLotOrder, oqc_lot_order_clear)

#define OQC_TYPE_LOT_DRAFT (oqc_lot_draft_get_type ())
G_DECLARE_FINAL_TYPE (OqcLotDraft, oqc_lot_draft, OQC, LOT_DRAFT, GObject)

/* @worker must outlive the draft. Returns: (transfer full) */
OqcLotDraft *oqc_lot_draft_new (OqcWorker *worker);

/* Reads the profile afresh, so it also serves to try again. */
void oqc_lot_draft_update (OqcLotDraft *self, const OqcLotEntry *entry);

/* Returns: (transfer none) (nullable): NULL if the profile cannot be loaded. */
const OqcProfile *oqc_lot_draft_get_profile (OqcLotDraft *self);
/* Returns: (transfer none) (nullable): the lot as it would be planned, once there is a size. */
OqcLot *oqc_lot_draft_get_preview (OqcLotDraft *self);
/* Returns: (transfer none) (nullable): the class that is discontinued, if that stops the lot. */
const char *oqc_lot_draft_get_suspended_class (OqcLotDraft *self);
/* Returns: (transfer none) (nullable): what is wrong with the entry. */
const char *oqc_lot_draft_get_problem (OqcLotDraft *self);
