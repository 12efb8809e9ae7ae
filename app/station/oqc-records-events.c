/* The audit trail, in and out of the database. */
#include "app/station/oqc-records-private.h"

static OqcEvent *
new_event (const OqcEventRow *row)
{
  OqcEvent *event = oqc_event_new ();

  *event = (OqcEvent){
    .kind = oqc_event_kind_from_string (row->kind),
    .at = g_strdup (row->at),
    .person = g_strdup (row->person),
    .signed_in = row->signed_in,
    .reason = g_strdup (row->reason),
    .subject = g_strdup (row->subject),
    .value = g_strdup (row->value),
    .lot_name = g_strdup (row->lot_name),
    .attempt_id = g_strdup (row->attempt_id),
    .part = g_strdup (row->part),
    .supplier = g_strdup (row->supplier),
    .stands = row->stands,
  };
  return event;
}

void
oqc_records_collect_event (gpointer events, const OqcEventRow *row)
{
  g_ptr_array_add (events, new_event (row));
}

static GPtrArray *
list_events (OqcRecords *self, const OqcEventRow *like, GError **error)
{
  g_autoptr (GPtrArray) events = oqc_event_list_new ();

  return oqc_store_read_events (self->store, like, oqc_records_collect_event, events, error)
             ? g_steal_pointer (&events)
             : NULL;
}

GPtrArray *
oqc_records_list_events (OqcRecords *self, GError **error)
{
  return list_events (self, &(OqcEventRow){ NULL }, error);
}

typedef struct
{
  OqcEventVisit func;
  gpointer data;
} Visit;

static gboolean
visit_event (gpointer data, const OqcEventRow *row)
{
  const Visit *visit = data;
  g_autoptr (OqcEvent) event = new_event (row);

  return visit->func (visit->data, event);
}

gboolean
oqc_records_visit_events (OqcRecords *self, OqcEventVisit func, gpointer data, GError **error)
{
  return oqc_store_read_latest_events (self->store, visit_event, &(Visit){ func, data }, error);
}

GPtrArray *
oqc_records_find_events (OqcRecords *self, OqcEventKind kind, const char *subject, GError **error)
{
  return list_events (self, &(OqcEventRow){ oqc_event_kind_to_string (kind), .subject = subject },
                      error);
}

gboolean
oqc_records_log (OqcRecords *self, OqcEventKind kind, const OqcEventRow *row, GError **error)
{
  g_autofree char *reason =
      row->reason != NULL ? oqc_label_clean_reason (row->reason, error) : g_strdup ("");
  OqcEventRow event = *row;

  event.kind = oqc_event_kind_to_string (kind);
  event.reason = reason;
  return reason != NULL && oqc_store_add_event (self->store, &event, error);
}
