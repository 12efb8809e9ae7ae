#include "hw/virtual/oqc-virtual-chip.h"

/* What a read gives where the manuals promise nothing: like neither a cleared nor a full cell. */
#define UNDEFINED_BYTE 0x5A

OqcVirtualChip *
oqc_virtual_chip_new (const OqcVirtualChipClass *class, OqcVirtualMonitor *monitor)
{
  OqcVirtualChip *self = g_malloc0 (class->size);

  self->class = class;
  self->monitor = monitor;
  oqc_virtual_chip_reset (self);
  return self;
}

static void
hold_stuck_bit (OqcVirtualChip *self)
{
  if (self->stuck_cell != NULL)
    *self->stuck_cell &= ~(self->class->levels / 2);
}

void
oqc_virtual_chip_power_on (OqcVirtualChip *self, GRand *noise)
{
  for (guint row = 0; row < self->class->rows; row++)
    for (guint segment = 0; segment < OQC_CHIP_SEGMENTS; segment++)
      {
        guint32 bits = g_rand_int (noise);

        for (guint colour = 0; colour < self->class->colours; colour++)
          self->ram[colour][row][segment] = (bits >> 8 * colour) & (self->class->levels - 1);
      }
  hold_stuck_bit (self);
  oqc_virtual_chip_reset (self);
}

void
oqc_virtual_chip_reset (OqcVirtualChip *self)
{
  self->display_on = FALSE;
  self->pump_enabled = FALSE;
  self->pump_share = 1;
  self->core_stopped = FALSE;
  self->scrolling = FALSE;
  self->contrast = 0x7F;
  self->scan = (OqcScan){ .rows = self->class->rows, .multiplex = self->class->rows };
  self->command[0] = 0;
  self->command_length = 0;
  self->reading = self->writing = FALSE;
  self->class->reset (self);
}

static void
reject_command (OqcVirtualChip *self, gint64 time_ns, const char *reason)
{
  g_autoptr (GString) bytes = g_string_new (NULL);

  for (guint i = 0; i < self->command_length; i++)
    g_string_append_printf (bytes, " %02X", self->command[i]);
  oqc_virtual_monitor_report (self->monitor, OQC_RULE_UNDEFINED_COMMAND, time_ns,
                              "The %s does not define the command%s: %s.", self->class->name,
                              bytes->str, reason);
}

static void
write_command (OqcVirtualChip *self, gint64 time_ns, guint8 byte)
{
  const char *reason = "there is no such opcode";
  int n_arguments;

  self->command[self->command_length++] = byte;
  n_arguments = self->class->count_arguments (self->command[0]);
  if (n_arguments != OQC_CHIP_UNKNOWN_OPCODE)
    {
      if ((int) self->command_length <= n_arguments)
        return;
      reason = self->class->execute (self, self->command[0], self->command + 1);
    }
  if (reason != NULL)
    reject_command (self, time_ns, reason);
  self->command_length = 0;
}

/* Returns: NULL, or why RAM cannot be reached now. */
static const char *
check_ram (OqcVirtualChip *self)
{
  if (self->scrolling)
    return "it is scrolling; stop that first";
  return self->core_stopped ? "its regulator is off; send AB 01 first" : NULL;
}

void
oqc_virtual_chip_write_pixels (OqcVirtualChip *self, gint64 time_ns, guint8 byte)
{
  const char *reason = check_ram (self);

  self->reading = FALSE;
  if (reason == NULL)
    reason = self->class->write_ram (self, byte);
  hold_stuck_bit (self);
  self->writing = reason == NULL;
  if (reason != NULL)
    oqc_virtual_monitor_report (self->monitor, OQC_RULE_UNDEFINED_COMMAND, time_ns,
                                "The %s cannot take pixel data: %s.", self->class->name, reason);
}

gboolean
oqc_virtual_chip_can_pour (const OqcVirtualChip *self)
{
  return self->writing && self->class->pour_ram != NULL;
}

void
oqc_virtual_chip_pour (OqcVirtualChip *self, const guint8 *bytes, gsize length)
{
  self->class->pour_ram (self, bytes, length);
  hold_stuck_bit (self);
}

static void
drop_command (OqcVirtualChip *self, gint64 time_ns, const char *reason)
{
  reject_command (self, time_ns, reason);
  self->command_length = 0;
}

void
oqc_virtual_chip_write (OqcVirtualChip *self, gint64 time_ns, gboolean is_data, guint8 byte)
{
  self->reading = self->writing = FALSE;
  if (self->command_length > 0 && is_data != self->class->arguments_are_data)
    drop_command (self, time_ns,
                  is_data ? "pixel data came before its last argument"
                          : "an argument is missing, or came with D/C# low");

  if (is_data && self->command_length == 0)
    oqc_virtual_chip_write_pixels (self, time_ns, byte);
  else
    write_command (self, time_ns, byte);
}

guint8
oqc_virtual_chip_read (OqcVirtualChip *self, gint64 time_ns, gboolean is_data)
{
  guint8 byte = UNDEFINED_BYTE;
  const char *reason = check_ram (self);

  self->writing = FALSE;
  /* The chips that have a parallel bus here define no status bits. */
  if (!is_data)
    return byte;
  if (self->command_length > 0)
    drop_command (self, time_ns, "a read came before its last argument");

  if (reason == NULL && self->reading)
    reason = self->class->read_ram (self, &byte);
  self->reading = TRUE;
  if (reason != NULL)
    oqc_virtual_monitor_report (self->monitor, OQC_RULE_UNDEFINED_COMMAND, time_ns,
                                "The %s cannot give pixel data: %s.", self->class->name, reason);
  return byte;
}

const char *
oqc_virtual_chip_set_regulator (OqcVirtualChip *self, guint8 value)
{
  self->regulator_on = value & 1;
  self->core_stopped = !self->regulator_on;
  if (self->core_stopped && self->display_on)
    return "the regulator may be off only in sleep; send AE first";
  return value <= 1 ? NULL : "the regulator setting is 00 or 01";
}

const char *
oqc_virtual_chip_set_display_on (OqcVirtualChip *self, gboolean on)
{
  self->display_on = on;
  return on && self->core_stopped ? "the regulator is off; send AB 01 first" : NULL;
}

double
oqc_virtual_chip_get_drive (const OqcVirtualChip *self, guint colour, guint level)
{
  const OqcVirtualChipClass *class = self->class;
  double current =
      class->get_current != NULL ? class->get_current (self, colour) : self->contrast / 256.0;

  return current * class->get_duty (self, level) / self->scan.multiplex;
}

int
oqc_scan_get_row (const OqcScan *self, guint line)
{
  guint position = self->reversed ? self->rows + self->multiplex - 1 - line : line;
  guint slot = (position + self->offset) % self->rows;

  return slot < self->multiplex ? (int) ((slot + self->start_line) % self->rows) : OQC_CHIP_DARK;
}

guint
oqc_com_layout_get_pin (OqcComLayout self, guint rows, guint line)
{
  guint pin = self.alternating ? line / 2 + line % 2 * (rows / 2) : line;

  return self.halves_swapped ? (pin + rows / 2) % rows : pin;
}

const char *
oqc_address_set_range (OqcAddress *self, const guint8 *first_and_last, guint count)
{
  if (first_and_last[1] >= count)
    return "the last address is outside RAM";
  if (first_and_last[0] > first_and_last[1])
    return "the first address is above the last";
  *self = (OqcAddress){ first_and_last[0], first_and_last[1], first_and_last[0] };
  return NULL;
}
