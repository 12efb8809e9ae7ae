#include "app/cli/oqc-cli.h"
#include "app/cli/oqc-console-input.h"
#include "app/cli/oqc-signals.h"
#include "app/lab/oqc-console.h"
#include "hw/config/oqc-text-file.h"

#include <stdio.h>
#include <unistd.h>

typedef struct
{
  OqcConsole *console;
  GCancellable *cancellable;
  OqcExit status; /* of the first line that failed */
  gboolean ended;
  gboolean conversing; /* the input was still open when the last answer was given */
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

  g_autofree char *text = oqc_report_json_write (answer, FALSE);

  session->conversing = !oqc_console_input_is_closed ();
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
prompt (void)
{
  if (isatty (STDIN_FILENO))
    g_printerr ("oqc> ");
}

static void
idle (Session *session)
{
  g_autoptr (GError) error = NULL;

  if (oqc_console_idle (session->console, &error))
    return;
  g_printerr ("\noqc: %s\n", error->message);
  if (!oqc_app_error_is_input (error))
    note_error (session, error);
  prompt ();
}

/* A script that was piped in whole had closed the input long before its last line. A program that
 * closes it while it is being answered has hung up, and waits no longer. */
static void
run_input (Session *session, OqcConsoleInput *input)
{
  prompt ();
  while (goes_on (session) && !oqc_console_input_has_ended (input))
    {
      g_autoptr (GError) error = NULL;
      g_autofree char *line = oqc_console_input_read (input, &error);

      if (error != NULL)
        {
          g_printerr ("oqc: %s\n", error->message);
          note_error (session, error);
        }
      else if (line == NULL || oqc_console_is_blank (line))
        idle (session);
      else
        {
          oqc_console_input_cancel_at_end (input, session->conversing && oqc_console_is_wait (line)
                                                      && oqc_console_is_powered (session->console));
          run_line (session, line);
          oqc_console_input_cancel_at_end (input, FALSE);
        }
      if (line != NULL && goes_on (session))
        prompt ();
    }
}

/* Every line is checked before the first is run, and the first that fails ends the script. */
static gboolean
run_script (Session *session, const char *path, GError **error)
{
  g_autofree char *text = oqc_text_file_read (path, error);
  g_auto (GStrv) lines = text != NULL ? g_strsplit_set (text, "\n", -1) : NULL;

  if (lines == NULL
      || !oqc_console_rehearse (session->console, path, (const char *const *) lines, error))
    return FALSE;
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
  g_autoptr (OqcConsoleInput) input = oqc_console_input_new (session.cancellable);
  g_autoptr (OqcEquipment) equipment =
      oqc_cli_open_equipment (options, options->fixture, FALSE, error);
  g_autoptr (OqcProfile) profile =
      equipment != NULL ? oqc_equipment_load_profile (equipment, options->module, options->bus,
                                                      options->supply, error)
                        : NULL;
  g_autoptr (OqcConsole) console =
      profile != NULL
          ? oqc_console_new (equipment, profile, options->db, options->operator_name, error)
          : NULL;

  if (console == NULL)
    return OQC_EXIT_TROUBLE;
  session.console = console;
  if (options->arguments[0] == NULL)
    run_input (&session, input);
  else if (!run_script (&session, options->arguments[0], error))
    return OQC_EXIT_USAGE;

  gboolean stopped = g_cancellable_is_cancelled (session.cancellable);

  oqc_console_power_down (console, error);
  if (session.status != OQC_EXIT_DONE)
    return session.status;
  if (oqc_console_has_failed_step (console))
    return OQC_EXIT_FAILED;
  return stopped ? OQC_EXIT_NO_VERDICT : OQC_EXIT_DONE;
}

const OqcCommand oqc_console_commands[] = {
  { "console", "[SCRIPT]", "Drive a module by one-line commands, answered in JSON",
    "module bus supply fault operator fixture trace", "module", run_console },
  { NULL },
};
