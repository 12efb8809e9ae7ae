#include "app/files/oqc-numeral.h"
#include "app/files/oqc-serial-list.h"
#include "app/files/oqc-sheet.h"
#include "app/oqc-app-error.h"
#include "hw/config/oqc-text-file.h"

#include <glib/gstdio.h>
#include <string.h>

typedef struct
{
  const char *text;
  const char *saved_as; /* NULL: as it is */
  const char *expected; /* the result, or "!" and a part of the message */
  const char *given;    /* the encoding that the user names */
} Case;

static char *folder;

static char *
save (const char *text, const char *encoding)
{
  char *path = g_build_filename (folder, "f.csv", NULL);
  gsize length = strlen (text);
  g_autofree char *bytes = encoding != NULL
                               ? g_convert (text, -1, encoding, "UTF-8", NULL, &length, NULL)
                               : g_strdup (text);

  g_assert_nonnull (bytes);
  g_unlink (path);
  g_assert_true (g_file_set_contents_full (path, bytes, length, 0, 0600, NULL));
  return path;
}

typedef char *(*Reader) (const char *path, const char *encoding, GError **error);

static void
check_cases (const Case *cases, Reader reader)
{
  for (const Case *c = cases; c->text != NULL; c++)
    {
      g_autofree char *path = save (c->text, c->saved_as);
      g_autoptr (GError) error = NULL;
      g_autofree char *result = reader (path, c->given, &error);

      if (result != NULL)
        g_assert_cmpstr (result, ==, c->expected);
      else if (c->expected[0] != '!' || strstr (error->message, c->expected + 1) == NULL)
        g_assert_cmpstr (error->message, ==, c->expected);
      else
        g_assert_true (oqc_app_error_is_input (error));
    }
}

static char *
read_serials (const char *path, const char *encoding, GError **error)
{
  g_auto (GStrv) serials = oqc_serial_list_read (path, encoding, error);

  return serials != NULL ? g_strjoinv (" ", serials) : NULL;
}

static void
test_serials (void)
{
  static const Case cases[] = {
    { "0012\n0013", NULL, "0012 0013" },
    { "\uFEFFSerial No.\r\n0012\r\n\r\n 0013\u00A0\r\n\x1a", NULL, "0012 0013" },
    { "S/N\r0012\r0013\r", NULL, "0012 0013" },
    { "\uFEFFsn\tbox\r\n0012\t1\r\n甲3\t1\r\n", "UTF-16LE", "0012 甲3" },
    { "sn\n0012\n0013\n", "UTF-16LE", "0012 0013" },
    { "sn\n0012\n0013\n", "UTF-16BE", "0012 0013" },
    { "sn\n0012\n0013\n", "UTF-32", "0012 0013" },
    { "sep=;\nbox;SERIAL_NUMBER\n1;=\"0012\"\n2;\"=\"\"0013\"\"\"\n", NULL, "0012 0013" },
    { "serial\n'0012\n'=A1\n'tis\n", NULL, "0012 =A1 'tis" },
    { "Packing list, May\n;;\nBox;Serial;\n1;0012;\n;;\nBox;Serial;\n2;0013;\n", NULL,
      "0012 0013" },
    { "Serial numbers\nSerial\n0012\n", NULL, "0012" },
    { "```csv\nserial\n0012\n```\n", NULL, "0012" },
    { "serial,note\nA1,0.96\" OLED\nA2,\"two\nlines\"\nA3,a;b\n", NULL, "A1 A2 A3" },
    { "serial\n12E45\n1E5\n", NULL, "12E45 1E5" },
    { "serial,by\nA1,Müller\n", "WINDOWS-1252", "A1" },
    { "装箱单\n箱,序列号\n1,甲1\n2,甲2\n", "GB18030", "甲1 甲2" },
    { "箱,序列號\n1,功1\n2,許2\n", "BIG5", "功1 許2" },
    { "serial\nMü1\n", "WINDOWS-1252", "Mü1", "windows-1252" },
    { "\uFEFFserial\nMü1\n", NULL, "Mü1", "big5" },
    { NULL },
  };

  check_cases (cases, read_serials);
}

static void
test_serials_refused (void)
{
  static const Case cases[] = {
    { "serial\nA1\nMü1\n", "WINDOWS-1252", "!f.csv:3: the file is not UTF-8" },
    { "serial\n甲1\n", "GB18030", "!--encoding gb18030       reads \"甲1\"" },
    { "serial\nA1\nMü\n", "WINDOWS-1252", "!f.csv:3: this is not utf-8 text", "utf-8" },
    { "serial\nA1\n", NULL, "!there is no encoding \"ansi\"", "ansi" },
    { "serial\na1\n\nB2\nA1\n", NULL, "!f.csv:5: the serial number A1 is also in line 2" },
    { "serial\nA1\n1.23E+11\n", NULL,
      "!f.csv:3: \"1.23E+11\" in the column \"serial\" was rounded" },
    { "serial;box\n1,23457E+11;1\n", NULL, "!was rounded" },
    { "serial\n12.0\n13.0\n", NULL, "!f.csv:2: 12.0 was saved as a number" },
    { "serial\n#REF!\n", NULL, "!spreadsheet's error" },
    { "serial,box\nA1,1\n,2\n", NULL, "!f.csv:3: the serial number is empty" },
    { "serial\nA1\nA2,A3\n", NULL, "!f.csv:3: this row has 2 cells" },
    { "serial,note\nA1,\"x\nA2,y\nA3,z\n", NULL, "!f.csv:2: a quote" },
    { "serial,note\nA1,\"x\nA2,\"y\"\nA3,z\n", NULL, "!f.csv:2: a quote" },
    { "serial\nA1\nA2\nTotal: 2\n", NULL, "!f.csv:4: the row \"Total\"" },
    { "Kennung\nA1\nA2\n", NULL, "!f.csv:1: \"Kennung\" may be a title" },
    { "Lot 7\nA1\nA2\n", NULL, "!f.csv:1: \"Lot 7\" may be a title" },
    { "a,b\n1,2\n", NULL, "!no column is headed \"serial\"" },
    { "serial,Serial\n1,2\n", NULL, "!columns 1 and 2 are both" },
    { "PK\x03\x04", NULL, "!is a workbook" },
    { "serial\n", NULL, "!no rows below line 1" },
    { "", NULL, "!is empty" },
    { NULL },
  };

  check_cases (cases, read_serials);
}

static void
test_long_list (void)
{
  g_autoptr (GString) text = g_string_new (NULL);

  for (guint i = 0; i < 200000; i++)
    g_string_append_printf (text, "%08u\r\n", i);

  g_autofree char *path = save (text->str, NULL);
  g_auto (GStrv) serials = oqc_serial_list_read (path, NULL, NULL);

  g_assert_cmpuint (g_strv_length (serials), ==, 200000);
  g_assert_cmpstr (serials[199999], ==, "00199999");
}

static char *
read_lots (const char *path, const char *encoding, GError **error)
{
  static const OqcSheetColumn columns[] = { { "lot", TRUE }, { "size|qty", TRUE }, { "supplier" } };
  g_autoptr (OqcSheet) sheet = oqc_sheet_read (path, encoding, columns, 3, error);
  guint size = 0;

  if (sheet == NULL || !oqc_sheet_get_count (sheet, 0, 1, 1, &size, error))
    return NULL;
  return g_strdup_printf ("%s %u %s", oqc_sheet_get_text (sheet, 0, 0, NULL), size,
                          oqc_sheet_get_text (sheet, 0, 2, NULL));
}

static void
test_named_columns (void)
{
  static const Case cases[] = {
    { "Supplier,L7\n\nQty (pcs),LOT,supplier\n400,007,\"A, B\"\n", NULL, "007 400 A, B" },
    { "lot,size\nL,\"1,200\"\n", NULL, "L 1200 " },
    { "lot;size\nL;1.200\n", NULL, "L 1200 " },
    { "lot\tsize\nL\t1\u202F200\n", NULL, "L 1200 " },
    { "lot,size\nL,400.0\n", NULL, "L 400 " },
    { "lot,size\nL,1.000\n", NULL, "!f.csv:2: \"1.000\" in the column \"size\" may have decimals" },
    { "lot,size\nL,1,200\n", NULL, "!this row has 3 cells" },
    { "lot,size\nL,2.5\n", NULL, "!not a whole number" },
    { "lot,size\nL,0\n", NULL, "!not a whole number from 1" },
    { "lot,size\nL,\n", NULL, "!\"size\" is empty" },
    { "Title\nlot,amount\nL,4\n", NULL, "!f.csv:2: no column is headed \"size\"" },
    { NULL },
  };

  check_cases (cases, read_lots);
}

static char *
read_last_column (const char *path, const char *encoding, GError **error)
{
  g_autoptr (OqcSheet) sheet = oqc_sheet_read_all (path, encoding, error);

  if (sheet == NULL)
    return NULL;

  guint column = oqc_sheet_get_n_columns (sheet) - 1;
  g_autoptr (GString) out = g_string_new (oqc_sheet_get_heading (sheet, column));

  for (guint row = 0; row < oqc_sheet_get_n_rows (sheet); row++)
    {
      double value = 0;

      if (!oqc_sheet_get_number (sheet, row, column, &value, error))
        return NULL;
      g_string_append_printf (out, " %g", value);
    }
  return g_strdup (out->str);
}

static void
test_numbers (void)
{
  static const Case cases[] = {
    { "n;v\n1;74,030\n2;74,002\n", NULL, "v 74.03 74.002" },
    { "n\tv\n1\t74,030\n2\t7,5\n", NULL, "v 74.03 7.5" },
    { "n,v\n1,\"1,234.5\"\n2,\"2,000\"\n", NULL, "v 1234.5 2000" },
    { "n;v\n1;1.234,5\n2;2.000\n", NULL, "v 1234.5 2000" },
    { "v\n50\n49,6\n−1,5E-3\n", NULL, "v 50 49.6 -0.0015" },
    { "1.5\n２．５\n", NULL, "column 1 1.5 2.5" },
    { "Run 5\nBy,Ann\nLot,12\n\nn,v\n1,2.5\n2,3\n", NULL, "v 2.5 3" },
    { "n,v\n-,mm\n1,2.5\n", NULL, "v 2.5" },
    { "v\n[µA]\n2.5\n", NULL, "v 2.5" },
    { "n\tv\n1\t74,030\n", NULL, "!f.csv:2: \"74,030\" in the column \"v\" may have decimals" },
    { "n;v\n1;7,5\n2;7.5\n", NULL, "!f.csv:3: \"7.5\" in the column \"v\" does not have" },
    { "n,v\n1,7,5\n2,7,6\n", NULL, "!f.csv:2: this row has 3 cells" },
    { "v\n1\nn/a\n3\n4\n5\n", NULL, "!f.csv:3: \"n/a\"" },
    { "v\n1\nNaN\n", NULL, "!not a number" },
    { "v\n1\n10²\n", NULL, "!not a number" },
    { "n,v\n1,2\n2,4\nAverage,3\n", NULL, "!f.csv:4: the row \"Average\"" },
    { "1,2.5\n2,3.5\n", NULL, "!no header" },
    { NULL },
  };

  check_cases (cases, read_last_column);
  g_assert_cmpint (oqc_numeral_find_mark ("0,125"), ==, ',');
  g_assert_cmpint (oqc_numeral_find_mark ("1.234.567"), ==, ',');
  g_assert_cmpint (oqc_numeral_find_mark ("1,234"), ==, '\0');
  g_assert_false (oqc_numeral_is_number ("01.02.2026"));
}

static char *
read_settings (const char *path, const char *encoding, GError **error)
{
  return oqc_text_file_read (path, error);
}

static void
test_notepad (void)
{
  static const Case cases[] = {
    { "\uFEFF[a]\r\nb = 5 µA\r\n", NULL, "[a]\nb = 5 µA\n" },
    { "\uFEFF[a]\r\nb = 5 µA\r\n", "UTF-16LE", "[a]\nb = 5 µA\n" },
    { "\uFEFF[a]\r\nb = 5 µA\r\n", "UTF-16BE", "[a]\nb = 5 µA\n" },
    { "[a]\r\nb = 5 µA\r\n", "UTF-16LE", "[a]\nb = 5 µA\n" },
    { "# ±\r\n[a]\r\nb = 5  # µ\r\n", "WINDOWS-1252", "# ?\n[a]\nb = 5  # ?\n" },
    { " #电\r\nb = 5\r\n", "GBK", " #??\nb = 5\n" },
    { "# 功\r\nb = 5\r\n", "BIG5", "# ?\\\nb = 5\n" },
    { "a = 5 µA, 18°C, 2 µs", "WINDOWS-1252", "a = 5 µA, 18°C, 2 µs" },
    { "a = 5 μA, 18°C, 2 μs, 9 ℃", "GBK", "a = 5 µA, 18°C, 2 µs, 9 °C" },
    { "a = 5 μA, 18°C, 2 μs, 9 ℃", "BIG5", "a = 5 µA, 18°C, 2 µs, 9 °C" },
    { "# ±\r\n[a]\r\nb = Prüfung\r\n", "WINDOWS-1252", "!f.csv:3: this is not UTF-8" },
    { "# 电\r\nb = #电\r\n", "GBK", "!f.csv:2: this is not UTF-8" },
    /* In GBK, this character is also the UTF-8 of another. */
    { "# 电\r\nb = 模\r\n", "GBK", "!f.csv:2: this is not UTF-8" },
    { NULL },
  };

  check_cases (cases, read_settings);
}

/* Whatever is thrown together gives rows or an error, never a crash. */
static void
test_random_files (void)
{
  static const char *const pieces[] = { "serial", "lot",  "size", ",",    ";",  "\t",  "\n",
                                        "\r",     "\"",   "=",    "'",    "1",  "0,5", ".",
                                        " ",      "\xfc", "甲",   "sep=", "```" };
  static const Reader readers[] = { read_serials, read_last_column, read_settings };
  g_autoptr (GRand) random = g_rand_new_with_seed (8);

  for (guint i = 0; i < 1500; i++)
    {
      g_autoptr (GString) text = g_string_new (NULL);

      for (int n = g_rand_int_range (random, 0, 16); n > 0; n--)
        g_string_append (text, pieces[g_rand_int_range (random, 0, G_N_ELEMENTS (pieces))]);

      g_autofree char *path = save (text->str, NULL);
      g_autoptr (GError) error = NULL;
      g_autofree char *result = readers[i % G_N_ELEMENTS (readers)](path, NULL, &error);

      g_assert_true ((result == NULL) != (error == NULL));
      g_assert_true (g_utf8_validate (result != NULL ? result : error->message, -1, NULL));
    }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  folder = g_dir_make_tmp ("oqc-files-XXXXXX", NULL);
  g_test_add_func ("/files/serials", test_serials);
  g_test_add_func ("/files/serials-refused", test_serials_refused);
  g_test_add_func ("/files/long-list", test_long_list);
  g_test_add_func ("/files/named-columns", test_named_columns);
  g_test_add_func ("/files/numbers", test_numbers);
  g_test_add_func ("/files/notepad", test_notepad);
  g_test_add_func ("/files/random", test_random_files);

  int status = g_test_run ();
  g_autofree char *path = save ("", NULL);

  g_unlink (path);
  g_rmdir (folder);
  g_free (folder);
  return status;
}
