#include "app/model/review/oqc-engineer-action.h"

#include "app/model/review/oqc-safeguards.h"
#include "app/oqc-app-error.h"
#include "app/oqc-i18n.h"
#include "app/station/oqc-calibration.h"
#include "app/station/oqc-intake.h"
#include "app/station/oqc-label.h"
#include "app/station/oqc-tables.h"

#define ASKS(field) (1u << OQC_FIELD_##field)
#define NAME_ONLY (ASKS (PERSON) | ASKS (REASON))
#define SIGN_IN (ASKS (PERSON) | ASKS (PASSWORD))
#define SIGNED (SIGN_IN | ASKS (REASON))
#define NEW_PASSWORD (ASKS (NEW_PASSWORD) | ASKS (NEW_PASSWORD_AGAIN))

static const struct
{
  guint fields;
  const char *verb, *effect;
} kinds[] = {
  [OQC_DEED_VOID] = { SIGNED, N_ ("Void result"),
                      N_ ("The result stays in the records, but no longer counts. The unit's "
                          "next verdict counts instead, and the lot may open again.") },
  [OQC_DEED_WAIVE] = { SIGNED, N_ ("Waive"),
                       N_ ("This holds for the units that the lot has yet to inspect. The report "
                           "names the waiver, and lists a waived step as not tested.") },
  [OQC_DEED_HOLD] = { NAME_ONLY, N_ ("Put on hold"),
                      N_ ("The lot can be neither inspected nor shipped until an engineer lifts "
                          "the hold.") },
  [OQC_DEED_LIFT_HOLD] = { SIGNED, N_ ("Lift hold"),
                           N_ ("The lot goes on from where it stood, and its verdict decides "
                               "again whether it may ship.") },
  [OQC_DEED_CONCEDE] = { SIGNED, N_ ("Release by concession"),
                         N_ ("The lot may ship although it was rejected. Its verdict stays, and "
                             "the report names the concession. This cannot be taken back.") },
  [OQC_DEED_RESUBMIT] = { NAME_ONLY | ASKS (NEW_LOT) | ASKS (NEW_SIZE), N_ ("Resubmit"),
                          N_ ("Once it has been screened, the lot is opened again under a new "
                              "name, with a new sample. The rejection stays in the records.") },
  [OQC_DEED_ORDER] = { SIGNED, N_ ("Change severity"),
                       N_ ("This holds for the lots of this module and supplier whose inspection "
                           "has not begun.") },
  [OQC_DEED_CHECK_TABLE] = { SIGNED, N_ ("Record check"),
                             N_ ("You confirm that every figure agrees with the printed "
                                 "standard. "
                                 "Name its edition as the reason.") },
  [OQC_DEED_CALIBRATE] = { SIGNED | ASKS (DUE), N_ ("Record calibration"),
                           N_ ("The instrument may be used through its due day. Name the "
                               "certificate as the reason.") },
  [OQC_DEED_SET_CYCLE] = { SIGNED, N_ ("Change safeguards"),
                           N_ ("This holds from the next unit, for every lot on this station.") },
  [OQC_DEED_ADD_OPERATOR] = { SIGN_IN | ASKS (ACCOUNT) | ASKS (BADGE), N_ ("Add account"),
                              N_ ("An operator needs no password. With a badge, one scan gives "
                                  "the name.") },
  [OQC_DEED_ADD_ENGINEER] = { SIGN_IN | ASKS (ACCOUNT) | ASKS (BADGE) | NEW_PASSWORD,
                              N_ ("Add account"),
                              N_ ("An engineer can void results, give waivers and concessions, "
                                  "and change accounts.") },
  [OQC_DEED_SET_BADGE] = { SIGN_IN | ASKS (BADGE), N_ ("Change badge"),
                           N_ ("Scan the new badge, or leave it empty for none.") },
  [OQC_DEED_SET_PASSWORD] = { SIGN_IN | NEW_PASSWORD, N_ ("Change password"),
                              N_ ("The old password stops working at once.") },
  [OQC_DEED_PROMOTE] = { SIGN_IN | NEW_PASSWORD, N_ ("Make engineer"),
                         N_ ("An engineer can void results, give waivers and concessions, "
                             "and change accounts.") },
  [OQC_DEED_DEMOTE] = { SIGN_IN, N_ ("Make operator"),
                        N_ ("The password stops working. Earlier decisions stand.") },
  [OQC_DEED_DISABLE] = { SIGN_IN, N_ ("Disable account"),
                         N_ ("The name and the badge are refused from now on. Earlier records "
                             "stay as they are.") },
  [OQC_DEED_ENABLE] = { SIGN_IN, N_ ("Enable account"),
                        N_ ("The name and the badge are taken again.") },
};

typedef struct
{
  OqcEngineerAction action;
  GStringChunk *texts;
} Copy;

static void
keep_text (Copy *copy, const char **text)
{
  if (*text != NULL)
    *text = g_string_chunk_insert (copy->texts, *text);
}

OqcEngineerAction *
oqc_engineer_action_copy (const OqcEngineerAction *self)
{
  Copy *copy = g_new (Copy, 1);
  OqcEngineerAction *action = &copy->action;
  const char **texts[] = { &action->lot_name,     &action->part,    &action->supplier,
                           &action->defect_class, &action->subject, &action->digest,
                           &action->detail };

  *copy = (Copy){ *self, g_string_chunk_new (256) };
  for (gsize i = 0; i < G_N_ELEMENTS (texts); i++)
    keep_text (copy, texts[i]);
  if (self->cycle != NULL)
    action->cycle = oqc_cycle_settings_copy (self->cycle);
  action->waivers = g_array_new (FALSE, FALSE, sizeof (OqcWaiver));
  for (guint i = 0; self->waivers != NULL && i < self->waivers->len; i++)
    {
      OqcWaiver waiver = g_array_index (self->waivers, OqcWaiver, i);

      keep_text (copy, &waiver.subject);
      g_array_append_val (action->waivers, waiver);
    }
  return action;
}

void
oqc_engineer_action_free (OqcEngineerAction *copy)
{
  g_array_unref (copy->waivers);
  g_clear_pointer (&copy->cycle, oqc_cycle_settings_free);
  g_string_chunk_free (((Copy *) copy)->texts);
  g_free (copy);
}

static gboolean
changes_account (const OqcEngineerAction *self)
{
  return self->kind >= OQC_DEED_ADD_OPERATOR;
}

gboolean
oqc_engineer_action_asks (const OqcEngineerAction *self, OqcField field, gboolean has_engineer)
{
  guint fields = kinds[self->kind].fields;

  if (!has_engineer && self->kind == OQC_DEED_SET_CYCLE)
    return FALSE;
  if (!has_engineer && changes_account (self))
    fields &= ~SIGN_IN;
  else if (!has_engineer && (fields & ASKS (PASSWORD)) != 0)
    fields |= ASKS (PASSWORD_AGAIN);
  return (fields & (1u << field)) != 0;
}

static char *
get_order_title (const OqcEngineerAction *self)
{
  switch (self->regime)
    {
    case OQC_REGIME_NORMAL:
      return g_strdup_printf (_ ("Order normal inspection of %s"), self->part);
    case OQC_REGIME_TIGHTENED:
      return g_strdup_printf (_ ("Order tightened inspection of %s"), self->part);
    case OQC_REGIME_REDUCED:
      return g_strdup_printf (_ ("Consent to reduced inspection of %s"), self->part);
    case OQC_REGIME_DISCONTINUED:
      break;
    }
  return g_strdup_printf (_ ("Discontinue the inspection of %s"), self->part);
}

char *
oqc_engineer_action_get_title (const OqcEngineerAction *self)
{
  switch (self->kind)
    {
    case OQC_DEED_VOID:
      return g_strdup_printf (_ ("Void the result of unit %u of lot %s"), self->sample,
                              self->lot_name);
    case OQC_DEED_WAIVE:
      return g_strdup_printf (_ ("Give a waiver for lot %s"), self->lot_name);
    case OQC_DEED_HOLD:
      return g_strdup_printf (_ ("Put lot %s on hold"), self->lot_name);
    case OQC_DEED_LIFT_HOLD:
      return g_strdup_printf (_ ("Lift the hold on lot %s"), self->lot_name);
    case OQC_DEED_CONCEDE:
      return g_strdup_printf (_ ("Release lot %s by concession"), self->lot_name);
    case OQC_DEED_RESUBMIT:
      return g_strdup_printf (_ ("Resubmit lot %s"), self->lot_name);
    case OQC_DEED_ORDER:
      return get_order_title (self);
    case OQC_DEED_CHECK_TABLE:
      return g_strdup_printf (_ ("Record the check of table %s"), self->subject);
    case OQC_DEED_CALIBRATE:
      return g_strdup_printf (_ ("Record the calibration of %s"), self->subject);
    case OQC_DEED_SET_CYCLE:
      return g_strdup (_ ("Change the safeguards of the cycle"));
    case OQC_DEED_ADD_OPERATOR:
      return g_strdup (_ ("Add an operator"));
    case OQC_DEED_ADD_ENGINEER:
      return g_strdup (_ ("Add an engineer"));
    case OQC_DEED_SET_BADGE:
      return g_strdup_printf (_ ("Change the badge of %s"), self->subject);
    case OQC_DEED_SET_PASSWORD:
      return g_strdup_printf (_ ("Change the password of %s"), self->subject);
    case OQC_DEED_PROMOTE:
      return g_strdup_printf (_ ("Make %s an engineer"), self->subject);
    case OQC_DEED_DEMOTE:
      return g_strdup_printf (_ ("Make %s an operator"), self->subject);
    case OQC_DEED_DISABLE:
      return g_strdup_printf (_ ("Disable the account of %s"), self->subject);
    case OQC_DEED_ENABLE:
      break;
    }
  return g_strdup_printf (_ ("Enable the account of %s"), self->subject);
}

const char *
oqc_engineer_action_get_effect (const OqcEngineerAction *self)
{
  return _ (kinds[self->kind].effect);
}

const char *
oqc_engineer_action_get_verb (const OqcEngineerAction *self)
{
  return _ (kinds[self->kind].verb);
}

static gboolean
parse_size (const char *text, guint *out, GError **error)
{
  g_autofree char *trimmed = g_strstrip (g_strdup (text));
  guint64 size = 0;

  if (*trimmed != '\0' && !g_ascii_string_to_unsigned (trimmed, 10, 1, G_MAXINT, &size, NULL))
    return oqc_app_refuse (error, "The size must be a whole number of units, or empty.");
  *out = (guint) size;
  return TRUE;
}

static gboolean
resubmit (const OqcEngineerAction *self, OqcRecords *records, const char *const *answers,
          GError **error)
{
  OqcLotRequest request = {
    .name = *answers[OQC_FIELD_NEW_LOT] != '\0' ? answers[OQC_FIELD_NEW_LOT] : NULL,
    .operator_name = answers[OQC_FIELD_PERSON],
    .seed = oqc_intake_new_seed (),
  };
  g_autoptr (OqcLot) lot = parse_size (answers[OQC_FIELD_NEW_SIZE], &request.size, error)
                               ? oqc_intake_resubmit (records, self->lot_name, &request,
                                                      answers[OQC_FIELD_REASON], error)
                               : NULL;

  return lot != NULL;
}

static gboolean
order (const OqcEngineerAction *self, OqcRecords *records, const OqcEngineer *engineer,
       const char *reason, GError **error)
{
  g_autoptr (OqcProfile) profile = oqc_history_load_profile (records, self->part, error);
  OqcSource source = { profile, self->supplier != NULL ? self->supplier : "", self->simulated };

  return profile != NULL
         && oqc_history_order (records, engineer, &source, self->defect_class, self->regime, reason,
                               error);
}

static gboolean
check_table (const OqcEngineerAction *self, OqcRecords *records, const OqcEngineer *engineer,
             const char *reason, GError **error)
{
  g_autoptr (OqcSiteTable) table = oqc_site_table_load (self->subject, error);

  if (table == NULL)
    return FALSE;

  OqcTableId id = oqc_site_table_get_id (table);

  if (g_strcmp0 (id.digest, self->digest) != 0)
    return oqc_app_refuse (error, "The table has changed since it was shown. Check it again.");
  return oqc_tables_record_check (records, engineer, table, reason, error);
}

static gboolean
change_account (const OqcEngineerAction *self, OqcRecords *records, const OqcEngineer *engineer,
                const char *const *answers, GError **error)
{
  guint fields = kinds[self->kind].fields;
  gboolean is_new = (fields & ASKS (ACCOUNT)) != 0;
  OqcAccountChange change = {
    .name = is_new ? answers[OQC_FIELD_ACCOUNT] : self->subject,
    .badge = (fields & ASKS (BADGE)) != 0 ? answers[OQC_FIELD_BADGE] : NULL,
    .password = (fields & NEW_PASSWORD) != 0 ? answers[OQC_FIELD_NEW_PASSWORD] : NULL,
    .is_new = is_new,
    .disable = self->kind == OQC_DEED_DISABLE,
    .enable = self->kind == OQC_DEED_ENABLE,
    .promote = self->kind == OQC_DEED_PROMOTE || self->kind == OQC_DEED_ADD_ENGINEER,
    .demote = self->kind == OQC_DEED_DEMOTE,
  };

  return oqc_people_change (records, engineer, &change, error);
}

static gboolean
act (const OqcEngineerAction *self, OqcRecords *records, const OqcEngineer *engineer,
     const char *const *answers, GError **error)
{
  const char *lot = self->lot_name, *reason = answers[OQC_FIELD_REASON];

  switch (self->kind)
    {
    case OQC_DEED_VOID:
      return oqc_decisions_void (records, engineer, lot, self->sample, self->try_number, reason,
                                 error);
    case OQC_DEED_WAIVE:
      return oqc_decisions_waive (records, engineer, lot, self->waivers, reason, error);
    case OQC_DEED_HOLD:
      return oqc_decisions_hold (records, answers[OQC_FIELD_PERSON], lot, reason, error);
    case OQC_DEED_LIFT_HOLD:
      return oqc_decisions_lift_hold (records, engineer, lot, reason, error);
    case OQC_DEED_CONCEDE:
      return oqc_decisions_concede (records, engineer, lot, reason, error);
    case OQC_DEED_RESUBMIT:
      return resubmit (self, records, answers, error);
    case OQC_DEED_ORDER:
      return order (self, records, engineer, reason, error);
    case OQC_DEED_CHECK_TABLE:
      return check_table (self, records, engineer, reason, error);
    case OQC_DEED_CALIBRATE:
      return oqc_calibration_record (records, engineer, self->subject, answers[OQC_FIELD_DUE],
                                     reason, error);
    case OQC_DEED_SET_CYCLE:
      return oqc_safeguards_save (records, engineer, self->cycle, reason, error);
    default:
      return change_account (self, records, engineer, answers, error);
    }
}

static gboolean
check_answer (OqcField field, const char *const *answers, GError **error)
{
  g_autofree char *trimmed = NULL;

  switch (field)
    {
    case OQC_FIELD_NEW_PASSWORD_AGAIN:
    case OQC_FIELD_PASSWORD_AGAIN:
      return g_str_equal (answers[field], answers[field - 1])
             || oqc_app_refuse (error, "The two passwords differ. Type them again.");
    case OQC_FIELD_PASSWORD:
      /* A stray Enter must not count as a wrong try. */
      return *answers[field] != '\0' || oqc_app_refuse (error, "Type the password.");
    case OQC_FIELD_ACCOUNT:
    case OQC_FIELD_PERSON:
      trimmed = g_strstrip (g_strdup (answers[field]));
      return *trimmed != '\0' || oqc_app_refuse (error, "Give the name.");
    case OQC_FIELD_REASON:
      trimmed = g_strstrip (g_strdup (answers[field]));
      return *trimmed != '\0'
             || oqc_app_refuse (error, "Give the reason. It goes into the audit trail.");
    default:
      return TRUE;
    }
}

/* The station's own refusal points to the command line. */
static OqcEngineer *
sign_in (OqcRecords *records, const char *name, const char *password, GError **error)
{
  g_autoptr (GError) cause = NULL;
  OqcEngineer *engineer = oqc_people_sign_in (records, name, password, &cause);

  if (g_error_matches (cause, OQC_APP_ERROR, OQC_APP_ERROR_NO_SUCH_ENGINEER))
    oqc_app_refuse (error, "There is no engineer of that name. Accounts, in Review, lists them.");
  else if (cause != NULL)
    g_propagate_error (error, g_steal_pointer (&cause));
  return engineer;
}

gboolean
oqc_engineer_action_perform (const OqcEngineerAction *self, OqcRecords *records,
                             gboolean has_engineer, const char *const *answers, OqcField *out_field,
                             GError **error)
{
  const char *name = answers[OQC_FIELD_PERSON], *password = answers[OQC_FIELD_PASSWORD];
  OqcAccountChange first = { .name = name, .password = password, .is_new = TRUE, .promote = TRUE };
  g_autoptr (OqcEngineer) engineer = NULL;

  for (*out_field = 0; *out_field < OQC_N_FIELDS; (*out_field)++)
    if (oqc_engineer_action_asks (self, *out_field, has_engineer)
        && !check_answer (*out_field, answers, error))
      return FALSE;

  *out_field = OQC_FIELD_PASSWORD;
  if (oqc_engineer_action_asks (self, OQC_FIELD_PASSWORD_AGAIN, has_engineer)
      && !oqc_people_change (records, NULL, &first, error))
    return FALSE;
  if (oqc_engineer_action_asks (self, OQC_FIELD_PASSWORD, has_engineer))
    {
      engineer = sign_in (records, name, password, error);
      if (engineer == NULL)
        return FALSE;
    }
  *out_field = OQC_N_FIELDS;
  return act (self, records, engineer, answers, error);
}
