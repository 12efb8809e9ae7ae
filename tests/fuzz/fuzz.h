/* What the fuzz targets share. A target aborts on anything that it takes for a fault. None opens a
 * device, a host or a file that its input names. */
#pragma once

#include <json-glib/json-glib.h>

typedef struct
{
  const char *name;
  guint longest_input;
  /* Calls fuzz_add_seed(). */
  void (*seed) (void);
  /* A NUL follows the input. */
  void (*run) (const GString *input);
  gboolean is_key_file;
} FuzzTarget;

extern const FuzzTarget fuzz_profile, fuzz_fixture, fuzz_lab_test, fuzz_table, fuzz_lot_list,
    fuzz_words;
extern const FuzzTarget fuzz_console;
extern const FuzzTarget fuzz_dialect, fuzz_scpi, fuzz_usbtmc, fuzz_chamber, fuzz_light_meter;

/* @length is -1 for a string. */
void fuzz_add_seed (const char *bytes, gssize length);
/* Leaves its comments out, since a change to one tries nothing. */
void fuzz_add_key_file_seed (const char *text);
/* The same for each file in @folder of the source tree whose name matches the glob @pattern. */
void fuzz_add_seed_files (const char *folder, const char *pattern);

/* Returns: (transfer full): the path of @name in the folder of settings, which is a temporary one.
 */
char *fuzz_write_file (const char *name, const GString *bytes);
/* TRUE if @text may name a picture, which the product would then open. */
gboolean fuzz_names_a_file (const GString *text);

/* Takes @text, and requires UTF-8. */
void fuzz_check_text (char *text);
/* Takes @object, and requires that it is written as one line of JSON. */
void fuzz_check_json (JsonObject *object);

/* Requires an error with a readable message just when @succeeded is FALSE, and clears it.
 * Returns: @succeeded */
static inline gboolean
fuzz_check (gboolean succeeded, GError **error)
{
  if (succeeded)
    g_assert_no_error (*error);
  else
    {
      g_assert_nonnull (*error);
      g_assert_cmpstr ((*error)->message, !=, "");
      fuzz_check_text (g_strdup ((*error)->message));
    }
  g_clear_error (error);
  return succeeded;
}

/* Changes the key file in @data. Returns: its new size. */
gsize fuzz_mutate_setting (guint8 *data, gsize size, gsize max_size, guint seed);

/* libFuzzer has no header for C. */
int LLVMFuzzerRunDriver (int *argc, char ***argv, int (*run) (const guint8 *data, size_t size));
size_t LLVMFuzzerMutate (guint8 *data, size_t size, size_t max_size);
size_t LLVMFuzzerCustomMutator (guint8 *data, size_t size, size_t max_size, unsigned seed);
