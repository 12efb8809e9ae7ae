/* Text in aligned columns, for a terminal. */
#pragma once

#include <glib.h>

typedef struct _OqcTable OqcTable;

/* @alignment has l or r for each column. */
OqcTable *oqc_table_new (const char *alignment);
void oqc_table_free (OqcTable *self);

/* Adds the next cell; a row ends after its last column. */
void oqc_table_add (OqcTable *self, const char *format, ...) G_GNUC_PRINTF (2, 3);
/* Adds several cells, up to a NULL. */
void oqc_table_add_texts (OqcTable *self, ...) G_GNUC_NULL_TERMINATED;
/* Adds @text as a cell, and frees it. */
void oqc_table_take (OqcTable *self, char *text);

/* Starts each line with @indent. */
void oqc_table_append_to (OqcTable *self, GString *out, const char *indent);

/* Returns: (transfer full): the table alone, not indented. */
char *oqc_table_dup_text (OqcTable *self);

/* Returns: how many columns @text takes; a Chinese character takes two. */
guint oqc_table_measure (const char *text);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcTable, oqc_table_free)
