/* The switching rules of MIL-STD-105E and MIL-STD-1916, for one class of one part from one
 * supplier. Give it the history in order, and it says what the next lot gets and why. */
#pragma once

#include "app/quality/oqc-tally.h"

/* The first three are the severities. */
typedef enum
{
  OQC_REGIME_NORMAL = OQC_SEVERITY_NORMAL,
  OQC_REGIME_TIGHTENED = OQC_SEVERITY_TIGHTENED,
  OQC_REGIME_REDUCED = OQC_SEVERITY_REDUCED,
  OQC_REGIME_DISCONTINUED,
} OqcRegime;

const char *oqc_regime_to_string (OqcRegime regime);
gboolean oqc_regime_from_string (const char *text, OqcRegime *out, GError **error);

typedef struct _OqcSwitching OqcSwitching;

/* Under MIL-STD-105E, @aql and @limits are the class's AQL and table VIII, and must outlive it.
 * Under MIL-STD-1916 they are "" and NULL. Returns: (transfer full): on normal. */
OqcSwitching *oqc_switching_new (const char *aql, const OqcSiteTable *limits);
void oqc_switching_free (OqcSwitching *self);

/* A decided first submission. @tally is open if another class ended the lot early. */
void oqc_switching_add_lot (OqcSwitching *self, const char *name, const OqcTally *tally);
/* An engineer's order. @by is like "on 2026-03-01 Mei ordered". */
void oqc_switching_add_order (OqcSwitching *self, OqcRegime regime, const char *by,
                              const char *reason);

OqcRegime oqc_switching_get_regime (const OqcSwitching *self);
/* Returns: (transfer full): a sentence or two. */
char *oqc_switching_explain (const OqcSwitching *self);
/* A lighter regime that the history allows, and that needs an engineer's consent.
 * Returns: (transfer full) (nullable): the grounds. */
char *oqc_switching_find_offer (const OqcSwitching *self, OqcRegime *out);
/* Fails, saying what is missing, if the rules do not let an engineer order @regime now. */
gboolean oqc_switching_check_order (const OqcSwitching *self, OqcRegime regime, GError **error);

/* Whether an order holds that was given unaware of some of this history, at another station. */
gboolean oqc_switching_takes_blind_order (const OqcSwitching *self, OqcRegime regime);

/* A state can be resumed only under rules of the same name. Return: (transfer full) */
char *oqc_switching_name_rules (const OqcSwitching *self);
GBytes *oqc_switching_save (const OqcSwitching *self);
/* Returns: FALSE, and changes nothing, if @saved is no state. */
gboolean oqc_switching_resume (OqcSwitching *self, GBytes *saved);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcSwitching, oqc_switching_free)
