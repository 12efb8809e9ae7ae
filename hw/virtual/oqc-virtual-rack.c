#include "hw/virtual/oqc-virtual-rack.h"

#include "hw/virtual/oqc-virtual-instruments.h"
#include "hw/virtual/oqc-virtual-spectrascan.h"

#define N_SCPI_PLACES OQC_RACK_LIGHT_METER
#define FIRST_TCP_PORT 5025
#define SERIAL_BAUD 9600

typedef enum
{
  TRANSPORT_USB,
  TRANSPORT_TCP,
  TRANSPORT_SERIAL,
} Transport;

/* The first of each list is the default. */
static const char *const transport_names[] = { "usb", "tcp", "serial", NULL };
static const OqcVirtualScpiClass *const supplies[] = {
  &oqc_virtual_dp832.scpi,    &oqc_virtual_e36312a.scpi, &oqc_virtual_hmc8043.scpi,
  &oqc_virtual_spd3303x.scpi, &oqc_virtual_2230.scpi,    NULL,
};
static const OqcVirtualScpiClass *const meters[] = {
  &oqc_virtual_34461a.scpi,
  &oqc_virtual_34465a.scpi,
  &oqc_virtual_dm3058.scpi,
  &oqc_virtual_dm3068.scpi,
  &oqc_virtual_sdm3055.scpi,
  &oqc_virtual_dmm6500.scpi,
  NULL,
};
static const OqcVirtualSpectrascanModel *const light_meters[] = { &oqc_virtual_pr670,
                                                                  &oqc_virtual_pr655, NULL };

/* The numbers are high, so that a program that misses a mock port opens no real one. */
static const struct
{
  const char *section, *path;
  OqcUsbIdentity cable;
} places[OQC_RACK_N_PLACES] = {
  { "supply",
    "/dev/ttyUSB90",
    { 0x067B, 0x2303, 0x0400, "Prolific", "USB-Serial Controller", "VIRTUAL-CABLE-1" } },
  { "meter",
    "/dev/ttyUSB91",
    { 0x067B, 0x2303, 0x0400, "Prolific", "USB-Serial Controller", "VIRTUAL-CABLE-2" } },
  { "light-meter", "/dev/ttyACM90" },
};

typedef struct
{
  const OqcVirtualScpiClass *model;
  guint transport;
  OqcInstrumentTroubles troubles;
  OqcVirtualScpi *scpi;
  /* At most one of these. */
  OqcVirtualUsb *usb;
  OqcVirtualStream *stream;
} Instrument;

struct _OqcVirtualRack
{
  Instrument instruments[OQC_RACK_N_PLACES];
  const OqcVirtualSpectrascanModel *light_meter; /* nullable */
  OqcVirtualStream *streams[OQC_RACK_N_PLACES + 1];
  guint32 seed;
};

static gboolean
choose (const char *wanted, const char *const *names, const char *what, guint *out, GError **error)
{
  g_autofree char *list = NULL;

  for (*out = 0; names[*out] != NULL; ++*out)
    if (wanted == NULL || g_str_equal (wanted, names[*out]))
      return TRUE;
  list = g_strjoinv (", ", (char **) names);
  g_set_error (error, OQC_VIRTUAL_ERROR, OQC_VIRTUAL_ERROR_INVALID,
               "the virtual bench has no %s '%s'; choose from: %s", what, wanted, list);
  return FALSE;
}

static gboolean
choose_instrument (Instrument *self, const OqcVirtualScpiClass *const *models, const char *what,
                   const char *model, const char *transport, GError **error)
{
  g_autoptr (GPtrArray) names = g_ptr_array_new_null_terminated (1, NULL, TRUE);
  guint index;

  for (guint i = 0; models[i] != NULL; i++)
    g_ptr_array_add (names, (gpointer) models[i]->name);
  if (!choose (model, (const char *const *) names->pdata, what, &index, error))
    return FALSE;
  self->model = models[index];
  return choose (transport, transport_names, "transport", &self->transport, error);
}

OqcVirtualRack *
oqc_virtual_rack_new (const OqcVirtualSetup *setup, GError **error)
{
  g_autoptr (OqcVirtualRack) self = g_new0 (OqcVirtualRack, 1);
  const char *light_names[] = { light_meters[0]->name, light_meters[1]->name, "none", NULL };
  guint index;

  if (!choose_instrument (&self->instruments[OQC_RACK_SUPPLY], supplies, "supply",
                          setup->supply_model, setup->supply_transport, error)
      || !choose_instrument (&self->instruments[OQC_RACK_METER], meters, "meter",
                             setup->meter_model, setup->meter_transport, error)
      || !choose (setup->light_meter, light_names, "light meter", &index, error))
    return NULL;
  self->light_meter = light_meters[index];
  self->seed = setup->seed;
  return g_steal_pointer (&self);
}

void
oqc_virtual_rack_free (OqcVirtualRack *self)
{
  for (guint i = 0; i < OQC_RACK_N_PLACES; i++)
    {
      Instrument *instrument = &self->instruments[i];

      if (instrument->usb != NULL)
        instrument->usb->class->free (instrument->usb);
      if (instrument->stream != NULL)
        instrument->stream->class->free (instrument->stream);
      g_clear_pointer (&instrument->scpi, oqc_virtual_scpi_free);
    }
  g_free (self);
}

gboolean
oqc_virtual_rack_can_feed_io (OqcVirtualRack *self)
{
  return self->instruments[OQC_RACK_SUPPLY].model != &oqc_virtual_spd3303x.scpi;
}

static void
plug_in (Instrument *self, OqcRackPlace place, GPtrArray *usb_devices)
{
  if (self->transport == TRANSPORT_USB)
    {
      self->usb = oqc_virtual_tmc_new (self->scpi);
      g_ptr_array_add (usb_devices, self->usb);
      return;
    }
  self->stream = oqc_virtual_scpi_stream_new (self->scpi);
  if (self->transport == TRANSPORT_TCP)
    {
      self->stream->tcp_port = FIRST_TCP_PORT + place;
      return;
    }
  self->stream->path = places[place].path;
  self->stream->identity = &places[place].cable;
  self->stream->baud = SERIAL_BAUD;
}

void
oqc_virtual_rack_connect (OqcVirtualRack *self, OqcVirtualBench *bench, OqcVirtualCircuit *circuit,
                          GPtrArray *usb_devices)
{
  Instrument *light = &self->instruments[OQC_RACK_LIGHT_METER];
  guint n_streams = 0;

  for (OqcRackPlace place = 0; place < N_SCPI_PLACES; place++)
    {
      Instrument *instrument = &self->instruments[place];

      instrument->scpi =
          oqc_virtual_scpi_new (instrument->model, circuit, &instrument->troubles, self->seed);
      plug_in (instrument, place, usb_devices);
    }
  if (self->light_meter != NULL)
    {
      light->stream =
          oqc_virtual_spectrascan_new (self->light_meter, bench, &light->troubles, self->seed);
      light->stream->path = places[OQC_RACK_LIGHT_METER].path;
    }
  for (guint i = 0; i < OQC_RACK_N_PLACES; i++)
    if (self->instruments[i].stream != NULL)
      self->streams[n_streams++] = self->instruments[i].stream;
}

OqcVirtualStream *const *
oqc_virtual_rack_get_streams (OqcVirtualRack *self)
{
  return self->streams;
}

gint64
oqc_virtual_rack_get_due (OqcVirtualRack *self)
{
  gint64 due_ns = OQC_NEVER;

  for (guint i = 0; i < OQC_RACK_N_PLACES; i++)
    {
      const Instrument *each = &self->instruments[i];
      gint64 next_ns = each->usb != NULL      ? each->usb->class->get_due (each->usb)
                       : each->stream != NULL ? each->stream->class->get_due (each->stream)
                                              : OQC_NEVER;

      due_ns = MIN (due_ns, next_ns);
    }
  return due_ns;
}

void
oqc_virtual_rack_run (OqcVirtualRack *self, gint64 time_ns)
{
  for (guint i = 0; i < OQC_RACK_N_PLACES; i++)
    {
      const Instrument *each = &self->instruments[i];

      if (each->usb != NULL)
        each->usb->class->run (each->usb, time_ns);
      if (each->stream != NULL)
        each->stream->class->run (each->stream, time_ns);
    }
}

OqcInstrumentTroubles *
oqc_virtual_rack_get_troubles (OqcVirtualRack *self, OqcRackPlace place)
{
  return &self->instruments[place].troubles;
}

void
oqc_virtual_rack_apply_troubles (OqcVirtualRack *self, gint64 time_ns)
{
  for (guint i = 0; i < OQC_RACK_N_PLACES; i++)
    {
      const Instrument *each = &self->instruments[i];

      if (each->usb != NULL)
        each->usb->unplugged = each->troubles.unplugged;
      if (each->stream != NULL)
        each->stream->unplugged = each->troubles.unplugged;
      if (each->stream != NULL && each->troubles.unplugged)
        each->stream->owner = NULL;
    }
  oqc_virtual_rack_run (self, time_ns);
}

void
oqc_virtual_rack_describe (OqcVirtualRack *self, GString *text)
{
  for (OqcRackPlace place = 0; place < OQC_RACK_N_PLACES; place++)
    {
      const Instrument *each = &self->instruments[place];
      const OqcVirtualStream *stream = each->stream;

      if (each->model == NULL && stream == NULL)
        continue;
      g_string_append_printf (text, "\n[%s]\nserial = %s\n", places[place].section,
                              each->model != NULL ? each->model->identity.serial
                                                  : stream->identity->serial);
      if (stream != NULL && stream->path != NULL)
        g_string_append_printf (text, "port = %s\n", stream->path);
      else if (stream != NULL)
        g_string_append_printf (text, "address = " OQC_VIRTUAL_LOOPBACK ":%u\n", stream->tcp_port);
      if (place == OQC_RACK_METER)
        g_string_append (text, "relay-time = 5 ms\n");
    }
}
