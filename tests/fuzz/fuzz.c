/* One program for all targets. docs/limits.md says how to run it. */
#include "tests/fuzz/fuzz.h"

#include "app/report/oqc-report-json.h"
#include "hw/config/oqc-text-file.h"

#include <ftw.h>
#include <stdio.h>

/* No input takes this long, even under the sanitizers on a busy machine. */
#define TIMEOUT_S 25
/* Unless UBSan aborts, libFuzzer does not save the input. */
#define UBSAN_OPTIONS "halt_on_error=1:abort_on_error=1:print_stacktrace=1"

static const FuzzTarget *const targets[] = {
  &fuzz_profile, &fuzz_fixture, &fuzz_dialect, &fuzz_lab_test, &fuzz_table,   &fuzz_lot_list,
  &fuzz_words,   &fuzz_console, &fuzz_scpi,    &fuzz_usbtmc,   &fuzz_chamber, &fuzz_light_meter,
};

static const FuzzTarget *target;
static char *home, *corpus;
static GPtrArray *arguments;

void
fuzz_add_seed (const char *bytes, gssize length)
{
  g_autofree char *name = g_compute_checksum_for_string (G_CHECKSUM_SHA1, bytes, length);
  g_autofree char *path = g_build_filename (corpus, name, NULL);

  g_assert_true (g_file_set_contents_full (path, bytes, length, 0, 0666, NULL));
}

void
fuzz_add_key_file_seed (const char *text)
{
  g_autoptr (GRegex) comments = g_regex_new ("^(#.*)?\\n", G_REGEX_MULTILINE, 0, NULL);
  g_autofree char *bare = g_regex_replace_literal (comments, text, -1, 0, "", 0, NULL);

  fuzz_add_seed (bare, -1);
}

void
fuzz_add_seed_files (const char *folder, const char *pattern)
{
  g_autofree char *path = g_build_filename (SOURCE_ROOT, folder, NULL);
  g_autoptr (GDir) dir = g_dir_open (path, 0, NULL);

  g_assert_nonnull (dir);
  for (const char *name = NULL; (name = g_dir_read_name (dir)) != NULL;)
    if (g_pattern_match_simple (pattern, name))
      {
        g_autofree char *file = g_build_filename (path, name, NULL);
        g_autofree char *text = oqc_text_file_read (file, NULL);

        fuzz_add_key_file_seed (text);
      }
}

char *
fuzz_write_file (const char *name, const GString *bytes)
{
  char *path = oqc_text_file_build_config_path (name);
  g_autofree char *folder = g_path_get_dirname (path);

  g_mkdir_with_parents (folder, 0700);
  remove (path);
  g_assert_true (g_file_set_contents_full (path, bytes->str, bytes->len, 0, 0600, NULL));
  return path;
}

gboolean
fuzz_names_a_file (const GString *text)
{
  return strcasestr (text->str, "png") != NULL;
}

void
fuzz_check_text (char *text)
{
  if (!g_utf8_validate (text, -1, NULL))
    g_error ("not UTF-8: %s", g_utf8_make_valid (text, -1));
  g_free (text);
}

void
fuzz_check_json (JsonObject *object)
{
  g_autoptr (JsonNode) node = json_node_new (JSON_NODE_OBJECT);
  g_autoptr (JsonParser) parser = json_parser_new ();

  json_node_take_object (node, object);

  char *text = oqc_report_json_write (node, FALSE);

  /* The parser lets control characters in a string pass. */
  for (const char *at = text; *at != '\0'; at++)
    g_assert_cmpuint ((guchar) *at, >=, ' ');
  if (!json_parser_load_from_data (parser, text, -1, NULL))
    g_error ("not JSON: %s", text);
  fuzz_check_text (text);
}

size_t
LLVMFuzzerCustomMutator (guint8 *data, size_t size, size_t max_size, unsigned seed)
{
  return target->is_key_file ? fuzz_mutate_setting (data, size, max_size, seed)
                             : LLVMFuzzerMutate (data, size, max_size);
}

static int
run_input (const guint8 *data, size_t size)
{
  g_autoptr (GString) input = g_string_new_len ((const char *) data, size);

  target->run (input);
  return 0;
}

static int
remove_entry (const char *path, const struct stat *status, int kind, struct FTW *walk)
{
  return remove (path);
}

static void
remove_home (void)
{
  nftw (home, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static void
make_home (void)
{
  home = g_dir_make_tmp ("oqc-fuzz-XXXXXX", NULL);
  g_assert_nonnull (home);
  g_setenv ("XDG_CONFIG_HOME", home, TRUE);
  g_setenv ("XDG_DATA_HOME", home, TRUE);
  g_assert_cmpint (chdir (home), ==, 0);
  atexit (remove_home);
}

/* Without files to run once, it works on the corpus in @folder, with the seeds and old findings. */
static void
make_arguments (const char *program, const char *folder, char **given)
{
  g_autofree char *own = g_canonicalize_filename (folder, NULL);
  g_autofree char *findings =
      g_build_filename (SOURCE_ROOT, "tests/fuzz/findings", target->name, NULL);
  gboolean has_files = FALSE;

  corpus = g_build_filename (own, target->name, NULL);
  g_assert_cmpint (g_mkdir_with_parents (corpus, 0777), ==, 0);
  arguments = g_ptr_array_new_null_terminated (0, g_free, TRUE);
  g_ptr_array_add (arguments, g_strdup (program));
  g_ptr_array_add (arguments, g_strdup_printf ("-timeout=%d", TIMEOUT_S));
  g_ptr_array_add (arguments, g_strdup_printf ("-max_len=%u", target->longest_input));
  g_ptr_array_add (arguments, g_strdup_printf ("-artifact_prefix=%s-", corpus));
  g_ptr_array_add (arguments, g_strdup ("-entropic_scale_per_exec_time=1"));
  g_ptr_array_add (arguments, g_strdup ("-dict=" SOURCE_ROOT "/tests/fuzz/words.dict"));
  for (; *given != NULL; given++)
    {
      has_files |= **given != '-';
      g_ptr_array_add (arguments,
                       **given == '-' ? g_strdup (*given) : g_canonicalize_filename (*given, NULL));
    }
  if (!has_files)
    g_ptr_array_add (arguments, g_strdup (corpus));
  if (!has_files && g_file_test (findings, G_FILE_TEST_IS_DIR))
    g_ptr_array_add (arguments, g_steal_pointer (&findings));
}

int
main (int argc, char **argv)
{
  for (gsize i = 0; i < G_N_ELEMENTS (targets); i++)
    if (argc == 1)
      puts (targets[i]->name);
    else if (g_str_equal (argv[1], targets[i]->name))
      target = targets[i];
  if (argc == 1)
    return 0;
  if (target == NULL || argc < 3)
    {
      g_printerr ("Usage: oqc-fuzz TARGET FOLDER [-LIBFUZZER_OPTION...] [INPUT...]\n"
                  "       oqc-fuzz    lists the targets\n");
      return 2;
    }

  /* These are read before main(). GLib's slices would hide leaks and overruns. */
  if (g_strcmp0 (g_getenv ("UBSAN_OPTIONS"), UBSAN_OPTIONS) != 0)
    {
      g_setenv ("UBSAN_OPTIONS", UBSAN_OPTIONS, TRUE);
      g_setenv ("G_SLICE", "always-malloc", TRUE);
      return execv ("/proc/self/exe", argv);
    }

  g_log_set_always_fatal (G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
  /* GLib would end with a breakpoint, for which libFuzzer does not save the input. */
  signal (SIGTRAP, (void (*) (int)) (void (*) (void)) abort);
  make_arguments (argv[0], argv[2], argv + 3);
  make_home ();
  target->seed ();
  argc = arguments->len;
  argv = (char **) arguments->pdata;
  return LLVMFuzzerRunDriver (&argc, &argv, run_input);
}
