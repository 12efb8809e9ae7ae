/* An entry of the audit trail: what somebody decided, when and why. */
#pragma once

#include <glib.h>

typedef enum
{
  OQC_EVENT_VOID,              /* of a try; the subject names the unit */
  OQC_EVENT_WAIVE_STEP,        /* subject: the step's name; value: its title */
  OQC_EVENT_WAIVE_CALIBRATION, /* subject: the instrument's serial number; value: its due date */
  OQC_EVENT_WAIVE_CONDITIONS,  /* subject: the reading in words; value: its id */
  OQC_EVENT_HOLD,
  OQC_EVENT_LIFT_HOLD,
  OQC_EVENT_CONCESSION,
  OQC_EVENT_RESUBMIT,    /* subject: the new lot's name */
  OQC_EVENT_SEVERITY,    /* subject: the class; value: the severity, or "discontinued" */
  OQC_EVENT_TABLE_CHECK, /* subject: the table; value: the digest of its figures */
  OQC_EVENT_CALIBRATION, /* subject: the instrument's serial number; value: its due date */
  OQC_EVENT_PERSON,      /* subject: the name; value: what changed */
  OQC_EVENT_WRONG_PASSWORD,
  OQC_EVENT_SIGN_IN,
  OQC_EVENT_SETTING, /* subject: its key in cycle.ini; value: from what to what */
  OQC_N_EVENT_KINDS,
} OqcEventKind;

/* Reference counted, and read-only. Texts that do not apply are NULL. */
typedef struct
{
  OqcEventKind kind;
  char *at; /* UTC, ISO 8601 */
  char *person;
  gboolean signed_in; /* with an engineer's password */
  char *reason;       /* never NULL; may be "" */
  char *subject, *value;
  char *lot_name, *attempt_id;
  char *part, *supplier;
  gboolean stands; /* a hold that nobody has lifted, or a concession that no void has crossed */
} OqcEvent;

/* These words are stored, and are part of the JSON. */
const char *oqc_event_kind_to_string (OqcEventKind kind);
OqcEventKind oqc_event_kind_from_string (const char *text);

OqcEvent *oqc_event_new (void);
OqcEvent *oqc_event_ref (OqcEvent *self);
void oqc_event_unref (OqcEvent *self);
/* Returns: (transfer full): an empty list that owns its OqcEvent. */
GPtrArray *oqc_event_list_new (void);
/* Returns: (transfer none) (nullable): the latest of @kind; of any subject if that is NULL. */
const OqcEvent *oqc_event_list_find (const GPtrArray *events, OqcEventKind kind,
                                     const char *subject);

/* Returns: (transfer full): what was done, without who and why: "Voided unit 3, try 1". */
char *oqc_event_describe (const OqcEvent *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcEvent, oqc_event_unref)
