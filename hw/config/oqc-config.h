/* A strict reader of key files: profiles, fixture files and instrument dialects.
 *
 * The first mistake is kept, with its file and line, and getters go on with harmless values, so a
 * parser reads straight through and calls oqc_config_check() before it uses what it read. */
#pragma once

#include "hw/config/oqc-text-file.h"

#define OQC_CONFIG_LONGEST_LINE 8192
#define OQC_CONFIG_MOST_SETTINGS 5000
/* A profile as a lot stores it has each picture on one line that starts so. */
#define OQC_CONFIG_PICTURE_START "png = "

typedef struct _OqcConfig OqcConfig;

/* As oqc_text_file_read(), within the limits above. They hold for files alone, so that text which
 * an earlier release stored is still read. Returns: (transfer full) */
char *oqc_config_read_file (const char *path, GError **error);

OqcConfig *oqc_config_new (void);
void oqc_config_free (OqcConfig *self);

/* Lays @text over what is there. With @strict, a key that stands twice in it is a mistake, and so
 * is one that nothing reads, since a misspelt limit must not vanish. */
void oqc_config_add_text (OqcConfig *self, const char *file_name, const char *text,
                          gboolean strict);

/* From now on [section @variant] comes before [section], for each of @variants; NULL-terminated. */
void oqc_config_set_variants (OqcConfig *self, const char *const *variants);

gboolean oqc_config_has (OqcConfig *self, const char *section, const char *key);
/* TRUE if the value in force stands in for another. */
gboolean oqc_config_is_overridden (OqcConfig *self, const char *section, const char *key);
gboolean oqc_config_has_section (OqcConfig *self, const char *section);
/* Returns: (transfer full): NAME of each [@kind NAME], in file order. */
GStrv oqc_config_list_sections (OqcConfig *self, const char *kind);

/* These require the key, and a value that is not empty. */

/* Returns: (transfer none): never NULL. */
const char *oqc_config_get_text (OqcConfig *self, const char *section, const char *key);
/* Returns: (transfer full): the items between @separators, trimmed, without empty ones. */
GStrv oqc_config_get_list (OqcConfig *self, const char *section, const char *key,
                           const char *separators);
guint oqc_config_get_uint (OqcConfig *self, const char *section, const char *key, guint min,
                           guint max);
/* Returns: the value in SI units; never negative. */
double oqc_config_get_quantity (OqcConfig *self, const char *section, const char *key,
                                const char *unit);
/* Returns: the index in @choices, which is NULL-terminated; letter case does not matter. */
guint oqc_config_get_choice (OqcConfig *self, const char *section, const char *key,
                             const char *const *choices);

/* These do not. */

const char *oqc_config_get_text_or (OqcConfig *self, const char *section, const char *key,
                                    const char *fallback);
double oqc_config_get_quantity_or (OqcConfig *self, const char *section, const char *key,
                                   const char *unit, double fallback);
/* Returns: nanoseconds; a time over a minute is a mistake. */
gint64 oqc_config_get_time_or (OqcConfig *self, const char *section, const char *key,
                               gint64 fallback_ns);
/* A figure that may be negative, such as a temperature. */
typedef struct
{
  const char *unit, *other_spelling;
  double least, most;
} OqcConfigScale;

extern const OqcConfigScale oqc_celsius;

/* Returns: NAN if it is absent or "none". */
double oqc_config_get_scaled (OqcConfig *self, const char *section, const char *key,
                              const OqcConfigScale *scale);
/* "yes" or "no"; no by default. */
gboolean oqc_config_get_flag (OqcConfig *self, const char *section, const char *key);

/* Requires "format" in @section, and refuses one newer than @newest. */
void oqc_config_require_format (OqcConfig *self, const char *section, guint newest);

/* Notes a mistake at @key, or at the section if the key is NULL or absent. */
void oqc_config_fail (OqcConfig *self, const char *section, const char *key, const char *format,
                      ...) G_GNUC_PRINTF (4, 5);
/* Returns: (transfer full): "file:line" of a key that is there. */
char *oqc_config_locate (OqcConfig *self, const char *section, const char *key);
gboolean oqc_config_is_ok (OqcConfig *self);
gboolean oqc_config_check (OqcConfig *self, GError **error);
/* Call it when all has been read: as oqc_config_check(), and also refuses unread keys. */
gboolean oqc_config_finish (OqcConfig *self, GError **error);

/* Returns: (transfer full): as oqc_config_get_list(), for any text. */
GStrv oqc_config_split (const char *text, const char *separators);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcConfig, oqc_config_free)
