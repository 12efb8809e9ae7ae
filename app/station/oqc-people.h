/* Accounts, and an engineer's sign-in. Nobody needs an account to inspect; one gives an operator a
 * badge. Checking or setting a password blocks for a noticeable moment. */
#pragma once

#include "app/station/oqc-records.h"

#define OQC_SHORTEST_PASSWORD 8

/* Proof of a sign-in, which every engineer's action asks for. */
typedef struct _OqcEngineer OqcEngineer;

typedef struct
{
  char *name;
  char *badge; /* nullable */
  gboolean is_engineer, active;
  char *password_hash; /* NULL for an operator */
} OqcPerson;

/* What is NULL or FALSE stays as it is. */
typedef struct
{
  const char *name;
  const char *badge;    /* "" takes it away */
  const char *password; /* an engineer's */
  gboolean is_new, disable, enable;
  gboolean promote, demote; /* to engineer, with a password; to operator */
} OqcAccountChange;

/* Returns: (transfer full) (element-type OqcPerson): by name. */
GPtrArray *oqc_people_list (OqcRecords *records, GError **error);
gboolean oqc_people_has_engineer (const GPtrArray *people);

/* Takes a badge or a name; a name that has no account is taken as it is.
 * Returns: (transfer full): the name to record. */
char *oqc_people_identify (OqcRecords *records, const char *name_or_badge, GError **error);

/* From the third wrong try in a row, the account refuses all tries for a time that doubles.
 * Returns: (transfer full) */
OqcEngineer *oqc_people_sign_in (OqcRecords *records, const char *name_or_badge,
                                 const char *password, GError **error);
const char *oqc_engineer_get_name (const OqcEngineer *self);
void oqc_engineer_free (OqcEngineer *self);

/* @engineer may be NULL only while there is none. The last one cannot be taken away. */
gboolean oqc_people_change (OqcRecords *records, const OqcEngineer *engineer,
                            const OqcAccountChange *change, GError **error);

/* Wipes @password, and frees it. */
void oqc_password_free (char *password);
typedef char OqcPassword;

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcEngineer, oqc_engineer_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcPassword, oqc_password_free)
