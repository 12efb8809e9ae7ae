/* Values on their way to the server and back. Each arrives bit for bit, or its digest would not
 * match. */
#include "db/sync/oqc-sync-private.h"

#include <string.h>

/* PostgreSQL takes neither NUL nor bytes that are not UTF-8, which a file's name may have. Such a
 * byte travels as a character for private use, and so do the bytes of those characters. */
#define FIRST_STAND_IN 0xF700

enum
{
  TYPE_BYTEA = 17,
  TYPE_BIGINT = 20,
  TYPE_DOUBLE = 701,
};

static gboolean
is_stand_in (gunichar character)
{
  return character >= FIRST_STAND_IN && character <= FIRST_STAND_IN + 0xFF;
}

static void
append_text (GString *json, const char *text, int length)
{
  for (const char *at = text, *end = text + length; at < end;)
    {
      guchar byte = *at;
      gunichar character = byte < 0x80 ? byte : g_utf8_get_char_validated (at, end - at);
      gboolean is_whole =
          character != 0 && g_unichar_validate (character) && !is_stand_in (character);
      const char *next = is_whole ? g_utf8_next_char (at) : at + 1;

      if (!is_whole)
        g_string_append_unichar (json, FIRST_STAND_IN + byte);
      else if (byte < ' ' || byte == '"' || byte == '\\')
        g_string_append_printf (json, "\\u%04x", byte);
      else
        g_string_append_len (json, at, next - at);
      at = next;
    }
}

static void
append_bytes (GString *json, const guchar *bytes, int length)
{
  static const char digits[] = "0123456789abcdef";

  g_string_append (json, "\\\\x");
  for (int i = 0; i < length; i++)
    g_string_append_c (g_string_append_c (json, digits[bytes[i] >> 4]), digits[bytes[i] & 15]);
}

void
oqc_wire_append_row (GString *json, sqlite3_stmt *row)
{
  for (int i = 0; i < sqlite3_column_count (row); i++)
    {
      int type = sqlite3_column_type (row, i);
      char number[G_ASCII_DTOSTR_BUF_SIZE];

      if (type == SQLITE_NULL)
        continue;
      /* All as strings, which the server reads as its columns' types. */
      g_string_append (g_string_append (json, ",\""), sqlite3_column_name (row, i));
      g_string_append (json, "\":\"");
      if (type == SQLITE_FLOAT)
        g_string_append (json,
                         g_ascii_dtostr (number, sizeof number, sqlite3_column_double (row, i)));
      else if (type == SQLITE_BLOB)
        append_bytes (json, sqlite3_column_blob (row, i), sqlite3_column_bytes (row, i));
      else
        {
          const char *text = oqc_sql_text (row, i);

          append_text (json, text, sqlite3_column_bytes (row, i));
        }
      g_string_append_c (json, '"');
    }
}

static void
bind_text (sqlite3_stmt *insert, int place, const char *text)
{
  if (strchr (text, '\xEF') == NULL)
    {
      sqlite3_bind_text (insert, place, text, -1, SQLITE_STATIC);
      return;
    }

  g_autoptr (GString) bytes = g_string_new (NULL);

  for (const char *at = text; *at != '\0'; at = g_utf8_next_char (at))
    if (is_stand_in (g_utf8_get_char (at)))
      g_string_append_c (bytes, (char) (g_utf8_get_char (at) - FIRST_STAND_IN));
    else
      g_string_append_unichar (bytes, g_utf8_get_char (at));
  sqlite3_bind_text64 (insert, place, bytes->str, bytes->len, SQLITE_TRANSIENT, SQLITE_UTF8);
}

static void
bind_bytes (sqlite3_stmt *insert, int place, const char *text)
{
  size_t length = 0;
  guchar *bytes = PQunescapeBytea ((const guchar *) text, &length);

  sqlite3_bind_blob64 (insert, place, bytes, length, PQfreemem);
}

void
oqc_wire_bind_row (sqlite3_stmt *insert, const PGresult *rows, int row)
{
  for (int i = 1; i < PQnfields (rows); i++)
    {
      const char *text = oqc_server_text (rows, row, i);

      if (text == NULL)
        sqlite3_bind_null (insert, i);
      else if (PQftype (rows, i) == TYPE_BIGINT)
        sqlite3_bind_int64 (insert, i, oqc_server_number (rows, row, i));
      else if (PQftype (rows, i) == TYPE_DOUBLE)
        sqlite3_bind_double (insert, i, g_ascii_strtod (text, NULL));
      else if (PQftype (rows, i) == TYPE_BYTEA)
        bind_bytes (insert, i, text);
      else
        bind_text (insert, i, text);
    }
}
