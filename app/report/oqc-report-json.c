#include "app/report/oqc-report-json.h"

#include "app/report/oqc-plain-text.h"

#include <math.h>
#include <string.h>

void
oqc_report_json_set_text (JsonObject *object, const char *name, const char *text)
{
  if (text != NULL)
    json_object_set_string_member (object, name, text);
  else
    json_object_set_null_member (object, name);
}

void
oqc_report_json_set_number (JsonObject *object, const char *name, double value)
{
  if (isfinite (value))
    json_object_set_double_member (object, name, value);
  else
    json_object_set_null_member (object, name);
}

JsonArray *
oqc_report_json_texts (const GPtrArray *texts)
{
  JsonArray *array = json_array_new ();

  for (guint i = 0; i < texts->len; i++)
    json_array_add_string_element (array, texts->pdata[i]);
  return array;
}

void
oqc_report_json_set_object (JsonObject *object, const char *name, JsonObject *member)
{
  if (member != NULL)
    json_object_set_object_member (object, name, member);
  else
    json_object_set_null_member (object, name);
}

JsonArray *
oqc_report_json_add_list (JsonObject *object, const char *name)
{
  JsonArray *list = json_array_new ();

  json_object_set_array_member (object, name, list);
  return list;
}

JsonObject *
oqc_report_json_add_entry (JsonArray *list)
{
  JsonObject *entry = json_object_new ();

  json_array_add_object_element (list, entry);
  return entry;
}

/* JSON-GLib 1.6 writes 1e-8 as "1e-08.0" and leaves U+001F unescaped, and neither is JSON.
 * It also leaves in what a terminal would obey. */
char *
oqc_report_json_write (JsonNode *node, gboolean indented)
{
  g_autofree char *written = json_to_string (node, indented);
  g_autofree char *raw = g_utf8_make_valid (written, -1);
  GString *text = g_string_sized_new (strlen (raw));
  gboolean in_string = FALSE, in_exponent = FALSE;

  for (const char *at = raw; *at != '\0'; at = g_utf8_next_char (at))
    if (in_exponent && g_str_has_prefix (at, ".0"))
      at++;
    else if (in_string && oqc_plain_text_excludes (g_utf8_get_char (at)))
      g_string_append_printf (text, "\\u%04x", g_utf8_get_char (at));
    else if (*at == '\\')
      g_string_append_len (text, at++, 2);
    else
      {
        in_string ^= *at == '"';
        in_exponent =
            !in_string && (*at == 'e' || (in_exponent && strchr ("+-0123456789", *at) != NULL));
        g_string_append_unichar (text, g_utf8_get_char (at));
      }
  return g_string_free (text, FALSE);
}

char *
oqc_report_json_to_text (JsonObject *object)
{
  g_autoptr (JsonNode) node = json_node_new (JSON_NODE_OBJECT);

  json_node_take_object (node, object);

  g_autofree char *text = oqc_report_json_write (node, TRUE);

  return g_strconcat (text, "\n", NULL);
}
