#include "app/cli/oqc-cli.h"
#include "app/cli/oqc-signals.h"
#include "app/lab/oqc-console.h"
#include "hw/config/oqc-text-file.h"
#include "sequences/oqc-watchdog.h"

#include <gio/gunixinputstream.h>
#include <stdio.h>
#include <unistd.h>

typedef struct
{
  OqcConsole *console;
  GCancellable *cancellable;
  OqcExit status; /* of the first line that failed */
  gboolean ended;
} Session;

static void
note_error (Session *session, const GError *error)
{
  OqcExit status = oqc_exit_from_error (error);

  if (session->status == OQC_EXIT_DONE || status == OQC_EXIT_TROUBLE)
    session->status = status;
}

static gboolean
run_line (Session *session, const char *line)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (JsonNode) answer = json_node_new (JSON_NODE_OBJECT);

  json_node_take_object (answer,
                         oqc_console_run (session->console, line, session->cancellable, &error));

  g_autofree char *text = json_to_string (answer, FALSE);

  /* With nobody left to read the answers, nobody is watching the module either. */
  if (puts (text) < 0 || fflush (stdout) != 0
      || json_object_has_member (json_node_get_object (answer), "quit"))
    session->ended = TRUE;
  if (error != NULL)
    note_error (session, error);
  return error == NULL;
}

static gboolean
goes_on (Session *session)
{
  return !session->ended && !g_cancellable_is_cancelled (session->cancellable);
}

static void
run_input (Session *session)
{
  g_autoptr (GInputStream) standard_input = g_unix_input_stream_new (STDIN_FILENO, FALSE);
  g_autoptr (GDataInputStream) input = g_data_input_stream_new (standard_input);

  while (goes_on (session))
    {
      g_autoptr (OqcWatchdog) watchdog =
          oqc_watchdog_new (session->cancellable, oqc_console_get_patience (session->console));
      g_autoptr (GError) error = NULL;

      if (isatty (STDIN_FILENO))
        g_printerr ("oqc> ");

      g_autofree char *line = g_data_input_stream_read_line (
          input, NULL, oqc_watchdog_get_cancellable (watchdog), NULL);

      /* A piped file may start with a byte-order mark. */
      const char *command =
          line != NULL && g_str_has_prefix (line, "\uFEFF") ? line + strlen ("\uFEFF") : line;

      if (command != NULL && !oqc_console_is_blank (command))
        run_line (session, command);
      else if (line == NULL && oqc_watchdog_has_expired (watchdog))
        {
          oqc_console_power_down (session->console, TRUE, &error);
          g_printerr ("\noqc: %s\n",
                      error != NULL ? error->message
                                    : "no command came in time, so the module was powered down");
          if (error != NULL)
            note_error (session, error);
        }
      else if (line == NULL)
        return;
    }
}

/* Every line is checked before the first is run, and the first that fails ends the script. */
static gboolean
run_script (Session *session, const char *path, GError **error)
{
  g_autofree char *text = oqc_text_file_read (path, error);
  g_auto (GStrv) lines = text != NULL ? g_strsplit (text, "\n", -1) : NULL;

  if (lines == NULL)
    return FALSE;
  for (guint i = 0; lines[i] != NULL; i++)
    if (!oqc_console_is_blank (lines[i]) && !oqc_console_check (session->console, lines[i], error))
      {
        g_prefix_error (error, "%s:%u: ", path, i + 1);
        return FALSE;
      }
  for (guint i = 0; lines[i] != NULL && goes_on (session); i++)
    if (!oqc_console_is_blank (lines[i]) && !run_line (session, lines[i]))
      {
        g_printerr ("oqc: %s:%u failed, and the script stops there\n", path, i + 1);
        break;
      }
  return TRUE;
}

static OqcExit
run_console (const OqcOptions *options, GError **error)
{
  Session session = { .cancellable = oqc_signals_catch () };
  g_autoptr (OqcEquipment) equipment =
      oqc_cli_open_equipment (options, options->fixture, FALSE, error);
  g_autoptr (OqcProfile) profile =
      equipment != NULL ? oqc_equipment_load_profile (equipment, options->module, options->bus,
                                                      options->supply, error)
                        : NULL;
  g_autoptr (OqcConsole) console =
      profile != NULL ? oqc_console_new (equipment, profile, error) : NULL;

  if (console == NULL)
    return OQC_EXIT_TROUBLE;
  session.console = console;
  if (options->arguments[0] == NULL)
    run_input (&session);
  else if (!run_script (&session, options->arguments[0], error))
    return OQC_EXIT_USAGE;

  oqc_console_power_down (console, FALSE, error);
  return session.status == OQC_EXIT_DONE && g_cancellable_is_cancelled (session.cancellable)
             ? OQC_EXIT_NO_VERDICT
             : session.status;
}

const OqcCommand oqc_console_commands[] = {
  { "console", "[SCRIPT]", "Drive a module by one-line commands, answered in JSON",
    "module bus supply fault fixture trace", "module", run_console },
  { NULL },
};
