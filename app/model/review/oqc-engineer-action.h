/* Something that a person signs for: what it is, what it asks for, and how it is carried out. */
#pragma once

#include "app/model/oqc-cycle-settings.h"
#include "app/station/oqc-decisions.h"
#include "app/station/oqc-history.h"

/* Each names the members of OqcEngineerAction that it takes. */
typedef enum
{
  OQC_DEED_VOID,        /* lot_name, sample, try_number */
  OQC_DEED_WAIVE,       /* lot_name, waivers */
  OQC_DEED_HOLD,        /* lot_name; needs a name but no password */
  OQC_DEED_LIFT_HOLD,   /* lot_name */
  OQC_DEED_CONCEDE,     /* lot_name */
  OQC_DEED_RESUBMIT,    /* lot_name; needs a name but no password */
  OQC_DEED_ORDER,       /* part, supplier, simulated, defect_class, regime */
  OQC_DEED_CHECK_TABLE, /* subject: the table; digest */
  OQC_DEED_CALIBRATE,   /* subject: the instrument's serial number */
  OQC_DEED_SET_CYCLE,   /* cycle; asks nothing while there is no engineer */
  OQC_DEED_ADD_OPERATOR,
  OQC_DEED_ADD_ENGINEER,
  OQC_DEED_SET_BADGE, /* subject: the account's name; so for all below */
  OQC_DEED_SET_PASSWORD,
  OQC_DEED_PROMOTE,
  OQC_DEED_DEMOTE,
  OQC_DEED_DISABLE,
  OQC_DEED_ENABLE,
} OqcDeed;

typedef struct
{
  OqcDeed kind;
  const char *lot_name;
  guint sample, try_number; /* try 0 is the one that counts */
  GArray *waivers;          /* of OqcWaiver */
  const char *part, *supplier;
  const char *defect_class; /* NULL for every class */
  gboolean simulated;
  OqcRegime regime;
  const char *subject;
  const char *digest; /* of the table's figures as they were shown */
  const char *detail; /* nullable: more to read before signing, such as the obstacles' texts */
  OqcCycleSettings *cycle;
} OqcEngineerAction;

/* What a person types. */
typedef enum
{
  OQC_FIELD_ACCOUNT,
  OQC_FIELD_BADGE,
  OQC_FIELD_NEW_PASSWORD,
  OQC_FIELD_NEW_PASSWORD_AGAIN,
  OQC_FIELD_DUE,
  OQC_FIELD_NEW_LOT,
  OQC_FIELD_NEW_SIZE,
  OQC_FIELD_PERSON,
  OQC_FIELD_PASSWORD,
  OQC_FIELD_PASSWORD_AGAIN, /* of the first engineer, whose account is made on the way */
  OQC_FIELD_REASON,
  OQC_N_FIELDS,
} OqcField;

/* Returns: (transfer full): a deep copy. */
OqcEngineerAction *oqc_engineer_action_copy (const OqcEngineerAction *self);
void oqc_engineer_action_free (OqcEngineerAction *copy);

gboolean oqc_engineer_action_asks (const OqcEngineerAction *self, OqcField field,
                                   gboolean has_engineer);

/* All translated. Returns: (transfer full): "Put lot A-17 on hold". */
char *oqc_engineer_action_get_title (const OqcEngineerAction *self);
/* Returns: (transfer none): what will come of it. */
const char *oqc_engineer_action_get_effect (const OqcEngineerAction *self);
/* Returns: (transfer none): the label of the button that does it. */
const char *oqc_engineer_action_get_verb (const OqcEngineerAction *self);

/* Signs in if need be, acts, and forgets the sign-in. @answers has a text for every OqcField.
 * @out_field: on failure, the one to correct, or OQC_N_FIELDS if that is not known. */
gboolean oqc_engineer_action_perform (const OqcEngineerAction *self, OqcRecords *records,
                                      gboolean has_engineer, const char *const *answers,
                                      OqcField *out_field, GError **error);
