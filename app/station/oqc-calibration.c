#include "app/station/oqc-calibration.h"

#include "app/station/oqc-records-private.h"

static gboolean
is_date (const char *text)
{
  g_autofree char *noon = g_strconcat (text, "T12:00:00Z", NULL);
  g_autoptr (GDateTime) time = g_date_time_new_from_iso8601 (noon, NULL);
  g_autofree char *again = time != NULL ? g_date_time_format (time, "%F") : NULL;

  return g_strcmp0 (again, text) == 0 && g_date_time_get_year (time) >= 2000;
}

gboolean
oqc_calibration_record (OqcRecords *records, const OqcEngineer *engineer, const char *serial,
                        const char *due, const char *reason, GError **error)
{
  g_autofree char *clean = oqc_label_clean (serial, "the instrument's serial number", error);

  if (clean == NULL)
    return FALSE;
  if (!is_date (due))
    return oqc_app_refuse (error, "'%s' is no due date; write it like 2027-03-31", due);
  return oqc_records_log (
      records, OQC_EVENT_CALIBRATION,
      &(OqcEventRow){ NULL, oqc_engineer_get_name (engineer), TRUE, reason, clean, due }, error);
}

static void
set_due (OqcInstrumentUse *use, const char *due)
{
  g_autoptr (GDateTime) now = g_date_time_new_now_local ();
  g_autofree char *today = g_date_time_format (now, "%F");

  g_free (use->due);
  use->due = g_strdup (due);
  use->overdue = due != NULL && g_strcmp0 (due, today) < 0;
}

static void
take_event (gpointer use, const OqcEventRow *row)
{
  set_due (use, row->value);
}

gboolean
oqc_calibration_look_up (OqcRecords *records, GPtrArray *instruments, GError **error)
{
  gboolean ok = TRUE;

  for (guint i = 0; ok && i < instruments->len; i++)
    {
      OqcInstrumentUse *use = instruments->pdata[i];
      OqcEventRow like = { oqc_event_kind_to_string (OQC_EVENT_CALIBRATION),
                           .subject = use->serial };

      ok = oqc_store_read_events (records->store, &like, take_event, use, error);
    }
  return ok;
}

static void
collect_instrument (gpointer list, const OqcInstrumentRow *row)
{
  set_due (oqc_instrument_list_add (list, row->role, row->identity, row->serial), row->due);
}

GPtrArray *
oqc_calibration_list (OqcRecords *records, GError **error)
{
  g_autoptr (GPtrArray) list = oqc_instrument_list_new ();

  return oqc_store_read_instruments (records->store, collect_instrument, list, error)
             ? g_steal_pointer (&list)
             : NULL;
}
