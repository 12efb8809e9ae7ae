#include "app/files/oqc-serial-list.h"

#include "app/files/oqc-sheet.h"
#include "app/station/oqc-label.h"

#include <string.h>

#define NAMES                                                                                      \
  "serial|serials|serial number|serial numbers|serial no|serial nr|serial num|sn|unit serial|"     \
  "module serial|seriennummer|序列号|序列號|串号|barcode|条码|條碼|unit id|dut id"

static gboolean
has_digit (const char *text)
{
  return strpbrk (text, "0123456789") != NULL;
}

/* A title or an unknown heading must not become a unit of the lot. */
static gboolean
check_first_is_serial (const OqcSheet *sheet, const GPtrArray *serials, GError **error)
{
  const char *first = serials->pdata[0];
  const char *last = serials->pdata[serials->len - 1];
  gboolean is_prose = strchr (first, ' ') != NULL && strchr (last, ' ') == NULL;

  if (oqc_sheet_has_header (sheet) || (!is_prose && (has_digit (first) || !has_digit (last))))
    return TRUE;
  return oqc_sheet_refuse (sheet, 0, error,
                           "\"%s\" may be a title or a serial number; put a line with the word "
                           "serial right above the first serial number",
                           first);
}

/* Tools that take serials for numbers write 1234.0, which no label shows. */
static gboolean
check_not_decimals (const OqcSheet *sheet, const GPtrArray *serials, GError **error)
{
  for (guint row = 0; row < serials->len; row++)
    if (!g_str_has_suffix (serials->pdata[row], ".0") || !oqc_sheet_is_number (sheet, row, 0))
      return TRUE;
  return oqc_sheet_refuse (sheet, 0, error,
                           "%s was saved as a number, which drops leading zeros; save the serial "
                           "numbers as text",
                           (const char *) serials->pdata[0]);
}

GStrv
oqc_serial_list_read (const char *path, const char *encoding, GError **error)
{
  g_autoptr (OqcSheet) sheet = oqc_sheet_read_list (path, encoding, NAMES, error);
  g_autoptr (GPtrArray) serials = g_ptr_array_new_null_terminated (0, g_free, TRUE);
  g_autoptr (GHashTable) lines = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  if (sheet == NULL)
    return NULL;
  for (guint row = 0; row < oqc_sheet_get_n_rows (sheet); row++)
    {
      const char *text = oqc_sheet_get_text (sheet, row, 0, error);

      if (text == NULL)
        return NULL;

      char *serial = oqc_label_clean (text, "the serial number", error);

      if (serial == NULL)
        {
          oqc_sheet_prefix_error (sheet, row, error);
          return NULL;
        }
      g_ptr_array_add (serials, serial);

      char *key = g_ascii_strdown (serial, -1);
      guint earlier = GPOINTER_TO_UINT (g_hash_table_lookup (lines, key));

      g_hash_table_insert (lines, key, GUINT_TO_POINTER (oqc_sheet_get_line (sheet, row)));
      if (earlier > 0)
        {
          oqc_sheet_refuse (sheet, row, error,
                            "the serial number %s is also in line %u; list each unit once", serial,
                            earlier);
          return NULL;
        }
    }
  if (!check_first_is_serial (sheet, serials, error) || !check_not_decimals (sheet, serials, error))
    return NULL;
  return (GStrv) g_ptr_array_free (g_steal_pointer (&serials), FALSE);
}
