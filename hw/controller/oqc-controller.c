#include "hw/controller/oqc-controller.h"

#include "hw/adapter/oqc-bus.h"

#define OPCODE_ADDRESSING 0x20
#define OPCODE_PHASES 0xB1
#define PAGE_ADDRESSING 0x02

/* About what it takes on the bus to say where in RAM the next bytes go. */
#define ADDRESSING_BYTES 10

static const OqcController *const controllers[] = { &oqc_ssd1306, &oqc_ssd1315, &oqc_ssd1327,
                                                    &oqc_ssd1351 };

const OqcController *
oqc_controller_find (const char *name)
{
  for (gsize i = 0; i < G_N_ELEMENTS (controllers); i++)
    if (g_ascii_strcasecmp (controllers[i]->name, name) == 0)
      return controllers[i];
  return NULL;
}

char *
oqc_controller_dup_names (void)
{
  GString *names = g_string_new (NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (controllers); i++)
    g_string_append_printf (names, "%s%s", i > 0 ? ", " : "", controllers[i]->name);
  return g_string_free (names, FALSE);
}

static const OqcOpcodeRange *
find_opcode (const OqcController *self, guint8 opcode)
{
  for (gsize i = 0; i < self->n_opcodes; i++)
    if (opcode >= self->opcodes[i].first && opcode <= self->opcodes[i].last)
      return &self->opcodes[i];
  return NULL;
}

GArray *
oqc_controller_split (const OqcController *self, GBytes *commands, GError **error)
{
  g_autoptr (GArray) split = g_array_new (FALSE, FALSE, sizeof (OqcCommandBytes));
  gsize length = 0;
  const guint8 *bytes = g_bytes_get_data (commands, &length);

  for (gsize at = 0; at < length;)
    {
      const OqcOpcodeRange *range = find_opcode (self, bytes[at]);

      if (range == NULL)
        {
          g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_INTERLOCK,
                       "byte %zu, %02X, is no %s command; check it and the arguments before it",
                       at + 1, bytes[at], self->name);
          return NULL;
        }
      if (at + range->n_arguments >= length)
        {
          g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_INTERLOCK,
                       "command %02X is cut short; give it its %u argument byte(s)", bytes[at],
                       range->n_arguments);
          return NULL;
        }
      g_array_append_vals (split,
                           &(OqcCommandBytes){ bytes[at], range->n_arguments, bytes + at + 1 }, 1);
      at += 1 + range->n_arguments;
    }
  return g_steal_pointer (&split);
}

GBytes *
oqc_command_bytes_dup (const OqcCommandBytes *self)
{
  return g_bytes_new (self->arguments - 1, 1 + self->n_arguments);
}

void
oqc_controller_track (const OqcController *self, const OqcCommandBytes *command,
                      OqcRegisters *registers)
{
  if ((command->opcode & ~1) == self->stop_scrolling)
    registers->scrolling = command->opcode & 1;
  if (command->n_arguments != 1)
    return;
  if (command->opcode == self->contrast_opcode)
    registers->contrast = command->arguments[0];
  else if (command->opcode == OQC_OPCODE_REGULATOR)
    registers->regulator_off = !(command->arguments[0] & 1);
  else if (command->opcode == OPCODE_ADDRESSING)
    registers->windowed = command->arguments[0] != PAGE_ADDRESSING;
  else if (command->opcode == OPCODE_PHASES)
    registers->phases = command->arguments[0];
}

gboolean
oqc_controller_arguments_rise (const OqcCommandBytes *command, guint8 most)
{
  for (guint i = 1; i < command->n_arguments; i++)
    if (command->arguments[i] <= command->arguments[i - 1])
      return FALSE;
  return command->arguments[command->n_arguments - 1] <= most;
}

void
oqc_controller_write_commands (const OqcController *self, OqcBus *bus, GBytes *commands)
{
  g_autoptr (GArray) split =
      self->arguments_are_data ? oqc_controller_split (self, commands, NULL) : NULL;

  if (!self->arguments_are_data)
    oqc_bus_write_commands (bus, g_bytes_get_data (commands, NULL), g_bytes_get_size (commands));
  for (guint i = 0; split != NULL && i < split->len; i++)
    {
      const OqcCommandBytes *command = &g_array_index (split, OqcCommandBytes, i);

      oqc_bus_write_commands (bus, &command->opcode, 1);
      if (command->n_arguments > 0)
        oqc_bus_write_data (bus, command->arguments, command->n_arguments);
    }
}

gboolean
oqc_controller_compare_bytes (OqcBus *bus, const GByteArray *expected, guint8 mask,
                              guint *out_n_wrong, GError **error)
{
  g_autoptr (GBytes) found = oqc_bus_read_data (bus, 1 + expected->len, error);

  if (found == NULL)
    return FALSE;

  const guint8 *bytes = g_bytes_get_data (found, NULL);

  *out_n_wrong = 0;
  for (guint i = 0; i < expected->len; i++)
    *out_n_wrong += ((bytes[1 + i] ^ expected->data[i]) & mask) != 0;
  return TRUE;
}

/* To whole addresses. */
static OqcRectangle
widen (const OqcController *self, const OqcRectangle *part)
{
  guint right = part->x + part->width + self->column_step - 1;
  guint bottom = part->y + part->height + self->row_step - 1;
  guint x = part->x - part->x % self->column_step, y = part->y - part->y % self->row_step;

  return (OqcRectangle){ x, y, right - right % self->column_step - x,
                         bottom - bottom % self->row_step - y };
}

/* Roughly, for choosing between two ways to write. RAM in pages takes an address for each. */
static guint
count_bytes (const OqcController *self, OqcRectangle part)
{
  return part.width * part.height * self->ram.depth * self->ram.channels / 8
         + ADDRESSING_BYTES * (self->row_step > 1 ? part.height / self->row_step : 1);
}

void
oqc_controller_write_parts (const OqcController *self, OqcBus *bus, const OqcWindow *window,
                            guint8 remap, const OqcFrame *frame, const GArray *parts)
{
  const OqcFormat *format = &window->format;
  guint n_bytes = 0;

  for (guint i = 0; i < parts->len; i++)
    n_bytes += count_bytes (self, widen (self, &g_array_index (parts, OqcRectangle, i)));
  if (n_bytes >= count_bytes (self, (OqcRectangle){ 0, 0, format->width, format->height }))
    {
      self->write_frame (bus, window, remap, frame);
      return;
    }
  for (guint i = 0; i < parts->len; i++)
    {
      OqcRectangle part = widen (self, &g_array_index (parts, OqcRectangle, i));
      g_autoptr (OqcFrame) piece = oqc_frame_new_part (frame, &part);
      OqcWindow place = { *oqc_frame_get_format (piece), window->first_column + part.x,
                          window->first_row + part.y };

      self->write_frame (bus, &place, remap, piece);
    }
}
