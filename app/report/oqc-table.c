#include "app/report/oqc-table.h"

#include "app/report/oqc-plain-text.h"

#include <string.h>

struct _OqcTable
{
  char *alignment;
  GPtrArray *cells;
};

OqcTable *
oqc_table_new (const char *alignment)
{
  OqcTable *self = g_new (OqcTable, 1);

  *self = (OqcTable){ g_strdup (alignment), g_ptr_array_new_with_free_func (g_free) };
  return self;
}

void
oqc_table_free (OqcTable *self)
{
  g_ptr_array_unref (self->cells);
  g_free (self->alignment);
  g_free (self);
}

void
oqc_table_take (OqcTable *self, char *text)
{
  g_ptr_array_add (self->cells, oqc_plain_text_dup_line (text));
  g_free (text);
}

void
oqc_table_add (OqcTable *self, const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  oqc_table_take (self, g_strdup_vprintf (format, arguments));
  va_end (arguments);
}

void
oqc_table_add_texts (OqcTable *self, ...)
{
  va_list arguments;

  va_start (arguments, self);
  for (const char *text = NULL; (text = va_arg (arguments, const char *)) != NULL;)
    oqc_table_take (self, g_strdup (text));
  va_end (arguments);
}

guint
oqc_table_measure (const char *text)
{
  guint width = 0;

  for (const char *at = text; *at != '\0'; at = g_utf8_next_char (at))
    {
      gunichar character = g_utf8_get_char (at);

      width += g_unichar_iszerowidth (character) ? 0 : g_unichar_iswide (character) ? 2 : 1;
    }
  return width;
}

void
oqc_table_append_to (OqcTable *self, GString *out, const char *indent)
{
  guint n_columns = strlen (self->alignment);
  g_autofree guint *widths = g_new0 (guint, n_columns);

  for (guint i = 0; i < self->cells->len; i++)
    widths[i % n_columns] = MAX (widths[i % n_columns], oqc_table_measure (self->cells->pdata[i]));
  for (guint i = 0; i < self->cells->len; i++)
    {
      guint column = i % n_columns;
      const char *text = self->cells->pdata[i];
      int padding = widths[column] - oqc_table_measure (text);
      gboolean right = self->alignment[column] == 'r';

      g_string_append_printf (out, "%s%*s%s%*s", column == 0 ? indent : "  ", right ? padding : 0,
                              "", text, right ? 0 : padding, "");
      if (column < n_columns - 1)
        continue;
      while (out->len > 0 && out->str[out->len - 1] == ' ')
        g_string_truncate (out, out->len - 1);
      g_string_append_c (out, '\n');
    }
}

char *
oqc_table_dup_text (OqcTable *self)
{
  GString *out = g_string_new (NULL);

  oqc_table_append_to (self, out, "");
  return g_string_free (out, FALSE);
}
