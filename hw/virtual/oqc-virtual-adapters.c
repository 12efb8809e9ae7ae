#include "hw/virtual/oqc-virtual-adapters.h"

#define MAX_CHIPS 2
/* What the reference fixture's file counts on for a parallel bus. */
#define STATED_PIN_COMMAND_NS 100

struct _OqcVirtualAdapters
{
  const OqcVirtualWiring *wiring;
  OqcVirtualBoard *board;
  OqcVirtualUsb *devices[MAX_CHIPS + 1];
  OqcVirtualUsb *bus, *control; /* the channels in use; the second may be NULL */
  guint socket;
  guint pin_command_ns;
  gboolean powered;
};

static OqcVirtualUsb *
new_chip (OqcVirtualAdapters *self, const char *suffix, OqcPort port_a, OqcPort port_b,
          guint pin_command_ns)
{
  const OqcFtdiModel *model = self->wiring->adapter;
  g_autofree char *serial =
      self->socket == 1 ? g_strconcat ("VIRTUAL-", model->name, suffix, NULL)
                        : g_strdup_printf ("VIRTUAL-%s-S%u%s", model->name, self->socket, suffix);

  return oqc_virtual_ftdi_new (model, serial, self->board, port_a, port_b, pin_command_ns);
}

OqcVirtualAdapters *
oqc_virtual_adapters_new (const OqcVirtualWiring *wiring, OqcVirtualBoard *board, guint socket,
                          guint pin_command_ns)
{
  OqcVirtualAdapters *self = g_new0 (OqcVirtualAdapters, 1);

  self->wiring = wiring;
  self->board = board;
  self->socket = socket;
  self->pin_command_ns = pin_command_ns;
  self->powered = TRUE;
  self->bus = self->devices[0] =
      new_chip (self, "", OQC_PORT_BUS, wiring->has_control_port ? OQC_PORT_CONTROL : OQC_PORT_NONE,
                pin_command_ns);
  if (wiring->has_control_port && self->bus->next_interface != NULL)
    self->control = self->bus->next_interface;
  else if (wiring->has_control_port)
    self->control = self->devices[1] =
        new_chip (self, "-2", OQC_PORT_CONTROL, OQC_PORT_NONE, pin_command_ns);
  return self;
}

void
oqc_virtual_adapters_free (OqcVirtualAdapters *self)
{
  for (guint i = 0; self->devices[i] != NULL; i++)
    self->devices[i]->class->free (self->devices[i]);
  g_free (self);
}

OqcVirtualUsb *const *
oqc_virtual_adapters_get_devices (OqcVirtualAdapters *self)
{
  return self->devices;
}

void
oqc_virtual_adapters_run (OqcVirtualAdapters *self, gint64 time_ns)
{
  /* While both channels have work, neither may run ahead of the other. */
  while (self->control != NULL)
    {
      gint64 bus_ns = oqc_virtual_ftdi_get_next_work (self->bus);
      gint64 control_ns = oqc_virtual_ftdi_get_next_work (self->control);
      OqcVirtualUsb *first = bus_ns <= control_ns ? self->bus : self->control;

      if (MIN (bus_ns, control_ns) > time_ns)
        break;
      first->class->run (first, MIN (time_ns, MAX (bus_ns, control_ns)));
    }

  for (guint i = 0; self->devices[i] != NULL; i++)
    for (OqcVirtualUsb *each = self->devices[i]; each != NULL; each = each->next_interface)
      each->class->run (each, time_ns);
}

void
oqc_virtual_adapters_set_power (OqcVirtualAdapters *self, gint64 time_ns, gboolean on)
{
  if (on == self->powered)
    return;
  self->powered = on;

  /* The board sees none of the pins of a chip that is starting or dying. */
  if (!on)
    oqc_virtual_board_set_usb_power (self->board, time_ns, FALSE);
  for (guint i = 0; self->devices[i] != NULL; i++)
    oqc_virtual_ftdi_restart (self->devices[i]);
  if (on)
    oqc_virtual_board_set_usb_power (self->board, time_ns, TRUE);
}

static void
describe_channel (OqcVirtualAdapters *self, const char *suffix, OqcVirtualUsb *channel,
                  GString *text)
{
  if (self->socket == 1)
    g_string_append_printf (text, "\n[adapter%s]\nchip = %s\n", suffix,
                            self->wiring->adapter->name);
  else
    g_string_append_printf (text, "\n[adapter %u%s]\n", self->socket, suffix);
  g_string_append_printf (text, "serial = %s\nchannel = %c\n", channel->identity->serial,
                          'A' + channel->interface);
}

void
oqc_virtual_adapters_describe (OqcVirtualAdapters *self, GString *text)
{
  describe_channel (self, "", self->bus, text);
  if (self->socket == 1 && oqc_virtual_bus_is_parallel (self->wiring->socket->bus)
      && self->pin_command_ns >= STATED_PIN_COMMAND_NS)
    g_string_append_printf (text, "pin-command-time = %d ns\n", STATED_PIN_COMMAND_NS);
  if (self->control != NULL)
    describe_channel (self, " control", self->control, text);
}
