/* Building and writing JSON, whatever it is about. */
#pragma once

#include <json-glib/json-glib.h>

/* A NULL @text is null. */
void oqc_report_json_set_text (JsonObject *object, const char *name, const char *text);
/* NAN is null. */
void oqc_report_json_set_number (JsonObject *object, const char *name, double value);
/* Takes @member, which may be NULL. */
void oqc_report_json_set_object (JsonObject *object, const char *name, JsonObject *member);
/* Return: (transfer none): a new, empty member or element. */
JsonArray *oqc_report_json_add_list (JsonObject *object, const char *name);
JsonObject *oqc_report_json_add_entry (JsonArray *list);
/* Returns: (transfer full) */
JsonArray *oqc_report_json_texts (const GPtrArray *texts);

/* Takes @object. Returns: (transfer full): indented, and ending in a line break. */
char *oqc_report_json_to_text (JsonObject *object);
/* In place of json_to_string(), which has faults. Returns: (transfer full) */
char *oqc_report_json_write (JsonNode *node, gboolean indented);
