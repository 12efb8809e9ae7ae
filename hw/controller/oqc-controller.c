#include "hw/controller/oqc-controller.h"

#include "hw/oqc-hw-error.h"

static const OqcController *const controllers[] = { &oqc_ssd1306, &oqc_ssd1327 };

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

GByteArray *
oqc_controller_list_opcodes (const OqcController *self, GBytes *commands, GError **error)
{
  g_autoptr (GByteArray) opcodes = g_byte_array_new ();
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
      g_byte_array_append (opcodes, &bytes[at], 1);
      at += 1 + range->n_arguments;
    }
  return g_steal_pointer (&opcodes);
}
