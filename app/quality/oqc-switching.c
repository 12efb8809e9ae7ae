#include "app/quality/oqc-switching.h"

#include "app/oqc-app-error.h"

/* Raise it with any change to the rules or their wording, so that no saved state is used. */
#define RULES_VERSION 1

#define TIGHTENING_WINDOW 5
#define ACCEPTED_TO_RELAX 5
#define REJECTED_TO_STOP 5
#define ACCEPTED_TO_REDUCE 10

typedef struct
{
  guint inspected, defectives;
} Sample;

struct _OqcSwitching
{
  const char *aql;
  const OqcSiteTable *limits; /* NULL under MIL-STD-1916 */
  OqcRegime regime;
  char *cause; /* NULL while it has always been normal */

  /* Of this spell of the regime. */
  gboolean is_voluntary; /* an engineer tightened what the rules had not */
  guint n_lots, n_rejected;
  char *last_rejected;
  guint n_run; /* lots accepted since then */
  GArray *run; /* of Sample: the last of them, at least as many as can matter */
};

const char *
oqc_regime_to_string (OqcRegime regime)
{
  return regime == OQC_REGIME_DISCONTINUED ? "discontinued"
                                           : oqc_severity_to_string ((OqcSeverity) regime);
}

gboolean
oqc_regime_from_string (const char *text, OqcRegime *out, GError **error)
{
  for (*out = 0; *out <= OQC_REGIME_DISCONTINUED; ++*out)
    if (g_ascii_strcasecmp (text, oqc_regime_to_string (*out)) == 0)
      return TRUE;
  return oqc_app_refuse (
      error, "there is no severity '%s'; use normal, tightened, reduced or discontinued", text);
}

OqcSwitching *
oqc_switching_new (const char *aql, const OqcSiteTable *limits)
{
  OqcSwitching *self = g_new (OqcSwitching, 1);

  *self = (OqcSwitching){ aql, limits, .run = g_array_new (FALSE, FALSE, sizeof (Sample)) };
  return self;
}

void
oqc_switching_free (OqcSwitching *self)
{
  g_free (self->cause);
  g_free (self->last_rejected);
  g_array_unref (self->run);
  g_free (self);
}

/* Takes @cause. */
static void
switch_to (OqcSwitching *self, OqcRegime regime, char *cause)
{
  g_free (self->cause);
  g_free (self->last_rejected);
  *self = (OqcSwitching){ self->aql, self->limits, regime, cause,
                          .run = g_array_set_size (self->run, 0) };
}

static void
add_rejected (OqcSwitching *self, const char *name)
{
  /* The window holds the two rejected lots and those accepted between them. */
  guint window = self->n_run + 2;

  if (self->regime == OQC_REGIME_REDUCED)
    switch_to (self, OQC_REGIME_NORMAL, g_strdup_printf ("lot %s was rejected on reduced", name));
  else if (self->regime == OQC_REGIME_NORMAL && self->n_rejected > 0 && window <= TIGHTENING_WINDOW)
    switch_to (self, OQC_REGIME_TIGHTENED,
               g_strdup_printf ("2 of %u lots in a row were rejected on normal (%s and %s)", window,
                                self->last_rejected, name));
  else if (self->regime == OQC_REGIME_TIGHTENED && self->limits != NULL
           && self->n_rejected + 1 == REJECTED_TO_STOP)
    switch_to (self, OQC_REGIME_DISCONTINUED,
               g_strdup_printf ("%d lots were rejected on tightened (the last was %s)",
                                REJECTED_TO_STOP, name));
  else
    {
      self->n_lots++;
      self->n_rejected++;
      g_free (self->last_rejected);
      self->last_rejected = g_strdup (name);
      self->n_run = 0;
      g_array_set_size (self->run, 0);
    }
}

static int
rank (OqcRegime regime)
{
  return regime == OQC_REGIME_REDUCED ? -1 : (int) regime;
}

static void
add_accepted (OqcSwitching *self, const char *name, const OqcTally *tally)
{
  /* A lot that was begun before a switch to something stricter has not earned its place. */
  if (rank ((OqcRegime) tally->severity) < rank (self->regime))
    return;
  self->n_lots++;
  self->n_run++;
  g_array_append_vals (self->run, &(Sample){ tally->inspected, tally->defectives }, 1);
  if (self->regime == OQC_REGIME_TIGHTENED && self->limits != NULL
      && self->n_run == ACCEPTED_TO_RELAX)
    switch_to (self, OQC_REGIME_NORMAL,
               g_strdup_printf ("%d lots in a row were accepted on tightened (the last was %s)",
                                ACCEPTED_TO_RELAX, name));
}

void
oqc_switching_add_lot (OqcSwitching *self, const char *name, const OqcTally *tally)
{
  OqcVerdict verdict = oqc_tally_get_verdict (tally);

  if (verdict == OQC_VERDICT_REJECTED)
    add_rejected (self, name);
  else if (self->regime == OQC_REGIME_REDUCED && tally->defectives > tally->plan.accept)
    switch_to (
        self, OQC_REGIME_NORMAL,
        g_strdup_printf ("lot %s had more defectives than Ac on reduced (%u, with Ac %u and Re %u)",
                         name, tally->defectives, tally->plan.accept, tally->plan.reject));
  else if (verdict == OQC_VERDICT_ACCEPTED)
    add_accepted (self, name, tally);
}

void
oqc_switching_add_order (OqcSwitching *self, OqcRegime regime, const char *by, const char *reason)
{
  gboolean is_voluntary = regime == OQC_REGIME_TIGHTENED && rank (self->regime) < rank (regime);

  switch_to (self, regime, g_strdup_printf ("%s it (%s)", by, reason));
  self->is_voluntary = is_voluntary;
}

OqcRegime
oqc_switching_get_regime (const OqcSwitching *self)
{
  return self->regime;
}

char *
oqc_switching_explain (const OqcSwitching *self)
{
  GString *text = g_string_new (oqc_regime_to_string (self->regime));

  text->str[0] = g_ascii_toupper (text->str[0]);
  if (self->cause != NULL)
    g_string_append_printf (text, ", as %s.", self->cause);
  else
    g_string_append (text, self->n_lots == 0
                               ? ", as no earlier lot of this part and supplier counts."
                               : ", as no switching rule has applied.");
  if (self->n_lots > 0 && self->regime != OQC_REGIME_DISCONTINUED)
    g_string_append_printf (text, " %s: %u accepted, %u rejected.",
                            self->cause != NULL ? "Lots since then" : "Earlier lots",
                            self->n_lots - self->n_rejected, self->n_rejected);
  return g_string_free (text, FALSE);
}

typedef struct
{
  guint n_lots, n_units, n_defectives;
  int limit;
} Evidence;

/* The last ten lots, and only as many more as the table needs. */
static Evidence
weigh_run (const OqcSwitching *self)
{
  Evidence sum = { .limit = OQC_LIMIT_TOO_FEW_UNITS };

  while (self->limits != NULL && sum.n_lots < self->run->len
         && (sum.n_lots < ACCEPTED_TO_REDUCE || sum.limit == OQC_LIMIT_TOO_FEW_UNITS))
    {
      const Sample *sample = &g_array_index (self->run, Sample, self->run->len - ++sum.n_lots);

      sum.n_units += sample->inspected;
      sum.n_defectives += sample->defectives;
      sum.limit = oqc_site_table_get_limit (self->limits, self->aql, sum.n_units);
    }
  return sum;
}

/* @out_text: (transfer full): the grounds, or what is missing. */
static gboolean
qualifies_for_reduced (const OqcSwitching *self, char **out_text)
{
  Evidence sum = weigh_run (self);

  if (self->n_run < ACCEPTED_TO_REDUCE || self->limits == NULL)
    {
      *out_text = g_strdup_printf ("%u lots in a row are accepted on normal, and reduced needs %d",
                                   self->n_run, ACCEPTED_TO_REDUCE);
      return self->n_run >= ACCEPTED_TO_REDUCE;
    }
  if (sum.limit == OQC_LIMIT_UNKNOWN)
    *out_text = g_strdup_printf ("the table " OQC_TABLE_105E_LIMITS
                                 " has no limit number for %u units at AQL %s",
                                 sum.n_units, self->aql);
  else if (sum.limit == OQC_LIMIT_TOO_FEW_UNITS)
    *out_text = g_strdup_printf ("the %u units of the last %u lots are too few for a limit number",
                                 sum.n_units, sum.n_lots);
  else
    *out_text = g_strdup_printf ("the last %u lots were accepted on normal with %u defective of %u "
                                 "units, and the limit number is %d",
                                 sum.n_lots, sum.n_defectives, sum.n_units, sum.limit);
  return sum.limit >= 0 && sum.n_defectives <= (guint) sum.limit;
}

/* Under MIL-STD-1916 the cause has to be corrected too, which only a person can say. */
static gboolean
qualifies_for_normal (const OqcSwitching *self, char **out_text)
{
  *out_text = g_strdup_printf ("%u lots in a row are accepted on tightened, and normal needs %d",
                               self->n_run, ACCEPTED_TO_RELAX);
  return self->n_run >= ACCEPTED_TO_RELAX;
}

char *
oqc_switching_find_offer (const OqcSwitching *self, OqcRegime *out)
{
  g_autofree char *grounds = NULL;

  *out = self->regime == OQC_REGIME_NORMAL ? OQC_REGIME_REDUCED : OQC_REGIME_NORMAL;
  if (self->regime == OQC_REGIME_NORMAL && qualifies_for_reduced (self, &grounds))
    return g_strdup_printf ("An engineer may consent to reduced, if production is steady: %s.",
                            grounds);
  if (self->regime == OQC_REGIME_TIGHTENED && qualifies_for_normal (self, &grounds))
    return g_strdup_printf ("An engineer may consent to normal, if the cause is corrected: %s.",
                            grounds);
  return NULL;
}

gboolean
oqc_switching_check_order (const OqcSwitching *self, OqcRegime regime, GError **error)
{
  g_autofree char *missing = NULL;

  if (regime == self->regime)
    return oqc_app_refuse (error, "it is %s already", oqc_regime_to_string (regime));
  if (rank (regime) > rank (self->regime) || regime == OQC_REGIME_TIGHTENED)
    return TRUE;
  if (self->regime == OQC_REGIME_DISCONTINUED)
    return oqc_app_refuse (error,
                           "after a discontinuation, inspection resumes on tightened; set that");
  if (self->regime == OQC_REGIME_TIGHTENED && regime == OQC_REGIME_REDUCED)
    return oqc_app_refuse (error, "it is tightened, and reduced can only follow normal");
  if (regime == OQC_REGIME_REDUCED
          ? qualifies_for_reduced (self, &missing)
          : (self->is_voluntary && self->n_rejected == 0) || qualifies_for_normal (self, &missing))
    return TRUE;
  return oqc_app_refuse (error, "%s is not on offer: %s; inspect more lots first",
                         oqc_regime_to_string (regime), missing);
}

gboolean
oqc_switching_takes_blind_order (const OqcSwitching *self, OqcRegime regime)
{
  return self->regime != OQC_REGIME_DISCONTINUED && oqc_switching_check_order (self, regime, NULL);
}

char *
oqc_switching_name_rules (const OqcSwitching *self)
{
  return g_strdup_printf ("%d %d %s %s", RULES_VERSION, G_BYTE_ORDER, self->aql,
                          self->limits != NULL ? oqc_site_table_get_id (self->limits).digest : "");
}

GBytes *
oqc_switching_save (const OqcSwitching *self)
{
  GVariantBuilder run = G_VARIANT_BUILDER_INIT (G_VARIANT_TYPE ("a(uu)"));

  for (guint i = self->run->len - weigh_run (self).n_lots; i < self->run->len; i++)
    g_variant_builder_add (&run, "(uu)", g_array_index (self->run, Sample, i).inspected,
                           g_array_index (self->run, Sample, i).defectives);

  g_autoptr (GVariant) state = g_variant_ref_sink (
      g_variant_new ("(u^aybuu^ayua(uu))", self->regime, self->cause != NULL ? self->cause : "",
                     self->is_voluntary, self->n_lots, self->n_rejected,
                     self->last_rejected != NULL ? self->last_rejected : "", self->n_run, &run));

  return g_variant_get_data_as_bytes (state);
}

gboolean
oqc_switching_resume (OqcSwitching *self, GBytes *saved)
{
  g_autoptr (GVariant) state = g_variant_ref_sink (
      g_variant_new_from_bytes (G_VARIANT_TYPE ("(uaybuuayua(uu))"), saved, FALSE));
  g_autoptr (GVariant) run = NULL;
  guint32 regime = 0;
  gsize n_samples = 0;

  g_variant_get_child (state, 0, "u", &regime);
  if (regime > OQC_REGIME_DISCONTINUED)
    return FALSE;
  switch_to (self, regime, NULL);
  g_variant_get (state, "(u^aybuu^ayu@a(uu))", NULL, &self->cause, &self->is_voluntary,
                 &self->n_lots, &self->n_rejected, &self->last_rejected, &self->n_run, &run);
  if (*self->cause == '\0')
    g_clear_pointer (&self->cause, g_free);

  const Sample *samples = g_variant_get_fixed_array (run, &n_samples, sizeof (Sample));

  g_array_append_vals (self->run, samples, n_samples);
  return TRUE;
}
