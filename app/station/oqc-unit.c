#include "app/station/oqc-unit.h"

static void
instrument_free (gpointer data)
{
  OqcInstrumentUse *use = data;

  g_free (use->role);
  g_free (use->identity);
  g_free (use->serial);
  g_free (use->due);
  g_free (use);
}

GPtrArray *
oqc_instrument_list_new (void)
{
  return g_ptr_array_new_with_free_func (instrument_free);
}

OqcInstrumentUse *
oqc_instrument_list_add (GPtrArray *list, const char *role, const char *identity,
                         const char *serial)
{
  OqcInstrumentUse *use = g_new (OqcInstrumentUse, 1);

  *use = (OqcInstrumentUse){ g_strdup (role), g_strdup (identity), g_strdup (serial) };
  g_ptr_array_add (list, use);
  return use;
}

OqcUnit *
oqc_unit_new (void)
{
  OqcUnit *self = g_atomic_rc_box_new0 (OqcUnit);

  self->instruments = oqc_instrument_list_new ();
  return self;
}

OqcUnit *
oqc_unit_ref (OqcUnit *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
unit_clear (gpointer data)
{
  OqcUnit *self = data;

  g_free (self->id);
  g_free (self->serial);
  g_free (self->operator_name);
  g_free (self->fixture);
  g_free (self->started_at);
  g_free (self->finished_at);
  g_clear_pointer (&self->voided, oqc_event_unref);
  g_ptr_array_unref (self->instruments);
  g_clear_pointer (&self->run, oqc_run_free);
}

void
oqc_unit_unref (OqcUnit *self)
{
  g_atomic_rc_box_release_full (self, unit_clear);
}
