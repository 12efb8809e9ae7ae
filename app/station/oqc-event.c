#include "app/station/oqc-event.h"

/* A wording takes the subject and then the value, as far as it needs them. */
static const struct
{
  const char *name, *wording;
} kinds[OQC_N_EVENT_KINDS] = {
  [OQC_EVENT_VOID] = { "void", "Voided %s" },
  [OQC_EVENT_WAIVE_STEP] = { "waive-step", "Waived the step %s (%s)" },
  [OQC_EVENT_WAIVE_CALIBRATION] = { "waive-calibration", "Waived the calibration of %s, due %s" },
  [OQC_EVENT_WAIVE_CONDITIONS] = { "waive-conditions", "Waived the room conditions of %s" },
  [OQC_EVENT_HOLD] = { "hold", "Put the lot on hold" },
  [OQC_EVENT_LIFT_HOLD] = { "lift-hold", "Lifted the hold" },
  [OQC_EVENT_CONCESSION] = { "concession", "Released the lot by concession" },
  [OQC_EVENT_RESUBMIT] = { "resubmit", "Resubmitted the lot as %s" },
  [OQC_EVENT_SEVERITY] = { "severity", "Set class %s to %s" },
  [OQC_EVENT_TABLE_CHECK] = { "table-check", "Checked the table %s (figures %s)" },
  [OQC_EVENT_CALIBRATION] = { "calibration", "Recorded the calibration of %s, next due %s" },
  [OQC_EVENT_PERSON] = { "person", "Account %s: %s" },
  [OQC_EVENT_WRONG_PASSWORD] = { "wrong-password", "Failed to sign in" },
  [OQC_EVENT_SIGN_IN] = { "sign-in", "Signed in" },
  [OQC_EVENT_SETTING] = { "setting", "Changed the setting %s: %s" },
};

const char *
oqc_event_kind_to_string (OqcEventKind kind)
{
  return kind < OQC_N_EVENT_KINDS ? kinds[kind].name : "unknown";
}

OqcEventKind
oqc_event_kind_from_string (const char *text)
{
  OqcEventKind kind = 0;

  while (kind < OQC_N_EVENT_KINDS && g_strcmp0 (kinds[kind].name, text) != 0)
    kind++;
  return kind;
}

OqcEvent *
oqc_event_new (void)
{
  return g_atomic_rc_box_new0 (OqcEvent);
}

OqcEvent *
oqc_event_ref (OqcEvent *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
event_clear (gpointer data)
{
  OqcEvent *self = data;

  g_free (self->at);
  g_free (self->person);
  g_free (self->reason);
  g_free (self->subject);
  g_free (self->value);
  g_free (self->lot_name);
  g_free (self->attempt_id);
  g_free (self->part);
  g_free (self->supplier);
}

void
oqc_event_unref (OqcEvent *self)
{
  g_atomic_rc_box_release_full (self, event_clear);
}

GPtrArray *
oqc_event_list_new (void)
{
  return g_ptr_array_new_with_free_func ((GDestroyNotify) oqc_event_unref);
}

const OqcEvent *
oqc_event_list_find (const GPtrArray *events, OqcEventKind kind, const char *subject)
{
  for (guint i = events->len; i-- > 0;)
    {
      const OqcEvent *event = events->pdata[i];

      if (event->kind == kind
          && (subject == NULL
              || (event->subject != NULL && g_ascii_strcasecmp (event->subject, subject) == 0)))
        return event;
    }
  return NULL;
}

char *
oqc_event_describe (const OqcEvent *self)
{
  GString *text = g_string_new (NULL);

  g_string_printf (text, self->kind < OQC_N_EVENT_KINDS ? kinds[self->kind].wording : "Unknown",
                   self->subject != NULL ? self->subject : "",
                   self->value != NULL ? self->value : "");
  if (self->part != NULL)
    g_string_append_printf (text, " for %s", self->part);
  if (self->supplier != NULL && *self->supplier != '\0')
    g_string_append_printf (text, " from %s", self->supplier);
  return g_string_free (text, FALSE);
}
