#include "app/cli/oqc-cli.h"
#include "app/report/oqc-plain-text.h"
#include "app/report/oqc-table.h"

#include <errno.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

static const OqcCommand *const groups[] = {
  oqc_inspect_commands,    oqc_lot_commands,    oqc_decide_commands,  oqc_severity_commands,
  oqc_user_commands,       oqc_audit_commands,  oqc_report_commands,  oqc_export_commands,
  oqc_plan_commands,       oqc_module_commands, oqc_console_commands, oqc_fixture_commands,
  oqc_trend_commands,      oqc_stats_commands,  oqc_lab_commands,     oqc_lab_watch_commands,
  oqc_lab_report_commands, oqc_sync_commands,
};

static char *
describe_commands (void)
{
  g_autoptr (OqcTable) table = oqc_table_new ("ll");
  GString *out = g_string_new ("Usage: oqc COMMAND [OPTION...]\n\n"
                               "Tests small OLED modules, and judges lots of them.\n\n");

  for (gsize i = 0; i < G_N_ELEMENTS (groups); i++)
    for (const OqcCommand *command = groups[i]; command->name != NULL; command++)
      {
        oqc_table_add (table, "%s %s", command->name, command->arguments);
        oqc_table_add (table, "%s", command->summary);
      }
  oqc_table_append_to (table, out, "  ");
  g_string_append (out,
                   "\n'oqc COMMAND --help' lists a command's options; 'oqc --version' prints "
                   "the version.\n\n"
                   "Exit status: 0 done, passed or accepted; 1 failed or rejected; 2 bad usage "
                   "or input;\n3 equipment or storage error; 4 no verdict.\n");
  return g_string_free (out, FALSE);
}

/* The common options may also stand before the command. */
static guint
find_first_word (GStrv argv)
{
  guint at = 1;

  while (argv[at] != NULL && argv[at][0] == '-')
    at += (g_str_equal (argv[at], "--db") || g_str_equal (argv[at], "--fixture"))
                  && argv[at + 1] != NULL
              ? 2
              : 1;
  return at;
}

/* Returns: (transfer full): @argv without the command's words, or NULL if they are not there. */
static GStrv
remove_command (GStrv argv, guint first, const OqcCommand *command)
{
  g_auto (GStrv) words = g_strsplit (command->name, " ", -1);
  g_autoptr (GStrvBuilder) rest = g_strv_builder_new ();
  guint n_words = g_strv_length (words);

  for (guint i = 0; i < n_words; i++)
    if (g_strcmp0 (argv[first + i], words[i]) != 0)
      return NULL;
  for (guint i = 0; argv[i] != NULL; i++)
    if (i < first || i >= first + n_words)
      g_strv_builder_add (rest, argv[i]);
  return g_strv_builder_end (rest);
}

static OqcExit
print_version (void)
{
  puts ("oqc " OQC_VERSION);
  return OQC_EXIT_DONE;
}

static OqcExit
dispatch (GStrv argv, GError **error)
{
  const char *const *words = (const char *const *) argv + 1;
  guint first = find_first_word (argv);

  for (gsize i = 0; i < G_N_ELEMENTS (groups); i++)
    for (const OqcCommand *command = groups[i]; command->name != NULL; command++)
      {
        g_auto (GStrv) rest = remove_command (argv, first, command);
        g_auto (OqcOptions) options = { 0 };

        if (rest == NULL)
          continue;
        if (!oqc_cli_parse (command, &rest, &options, error))
          return OQC_EXIT_USAGE;
        return options.version ? print_version () : command->run (&options, error);
      }

  if (g_strv_contains (words, "--version"))
    return print_version ();
  if (g_strv_contains (words, "--help") || g_strv_contains (words, "-h")
      || g_strcmp0 (argv[first], "help") == 0)
    {
      oqc_cli_print (describe_commands ());
      return OQC_EXIT_DONE;
    }

  g_autofree char *help = g_strchomp (describe_commands ());
  g_autofree char *typed = g_strjoinv (" ", argv + first);

  oqc_app_refuse (error, "%s%s\n\n%s",
                  *typed != '\0' ? "there is no such command: " : "give a command", typed, help);
  return OQC_EXIT_USAGE;
}

/* GLib's own would turn what the locale lacks, such as µ, into a question mark. */
static void
print_to_stderr (const char *text)
{
  g_autofree char *plain = oqc_plain_text_dup_lines (text);

  fputs (plain, stderr);
}

int
main (int argc, char **argv)
{
  g_autoptr (GError) error = NULL;

  setlocale (LC_CTYPE, "");
  g_set_printerr_handler (print_to_stderr);
  /* A closed pipe must not end the program with a module powered. */
  signal (SIGPIPE, SIG_IGN);

  OqcExit status = dispatch (argv, &error);

  if (error != NULL)
    {
      g_printerr ("oqc: %s\n", error->message);
      status = oqc_exit_from_error (error);
    }
  fflush (stdout);

  /* An earlier write's errno is long gone, so ask again. A reader that has left is no trouble. */
  int cause = !ferror (stdout) ? 0 : write (STDOUT_FILENO, "\n", 1) < 0 ? errno : EIO;

  if (cause != 0 && cause != EPIPE)
    {
      g_printerr ("oqc: cannot write the result: %s; check where the output goes\n",
                  g_strerror (cause));
      status = OQC_EXIT_TROUBLE;
    }
  return status;
}
