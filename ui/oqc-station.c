/* oqc-station: reads the command line and runs the window until the model has closed. */
#include "app/model/oqc-language.h"
#include "app/model/oqc-preferences.h"
#include "app/oqc-app-error.h"
#include "ui/frame/oqc-exit-guard.h"
#include "ui/frame/oqc-main-window.h"

#include <glib-unix.h>
#include <locale.h>
#include <malloc.h>

#define LARGE_BLOCK_BYTES (128 * 1024)

enum
{
  EXIT_USAGE = 2,
  EXIT_TROUBLE = 3,
};

typedef struct
{
  OqcStationOptions options;
  char *language;
  gboolean version;
  OqcStationModel *station;
} Program;

static void
clear_program (Program *self)
{
  oqc_exit_guard_set (NULL, NULL);
  g_clear_object (&self->station);
  g_free (self->language);
  g_free (self->options.db_path);
  g_free (self->options.fixture);
  g_free (self->options.trace_path);
  g_free (self->options.lot_name);
  g_free (self->options.part);
  g_strfreev (self->options.faults);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Program, clear_program)

static gboolean
check_options (const Program *program, const char *argument, GError **error)
{
  const OqcStationOptions *options = &program->options;

  if (program->language != NULL && oqc_language_find (program->language) == NULL)
    return oqc_app_refuse (error, "there is no language '%s'; use en, zh_CN, zh_TW or system",
                           program->language);
  if (argument != NULL)
    return oqc_app_refuse (error, "unexpected argument '%s'", argument);
  if (options->demo && options->lot_name != NULL)
    return oqc_app_refuse (error, "--demo opens a new lot and --lot resumes one: give only one");
  if (options->demo && options->fixture != NULL && !g_str_equal (options->fixture, "virtual"))
    return oqc_app_refuse (error, "--demo runs on the virtual bench: leave out --fixture");
  return TRUE;
}

static gboolean
parse_options (Program *program, int argc, char **argv, GError **error)
{
  OqcStationOptions *options = &program->options;
  const GOptionEntry entries[] = {
    { "db", 0, 0, G_OPTION_ARG_FILENAME, &options->db_path,
      "The database (default: $OQC_DB, else the user's)", "FILE" },
    { "fixture", 0, 0, G_OPTION_ARG_FILENAME, &options->fixture,
      "The bench (default: $OQC_FIXTURE, else the configured one)", "FILE|virtual" },
    { "trace", 0, 0, G_OPTION_ARG_FILENAME, &options->trace_path,
      "Append all adapter and instrument traffic to this file", "FILE" },
    { "lot", 0, 0, G_OPTION_ARG_STRING, &options->lot_name, "Resume this lot", "NAME" },
    { "demo", 0, 0, G_OPTION_ARG_NONE, &options->demo,
      "Open a small new lot on the virtual bench, with a fault to find" },
    { "module", 0, 0, G_OPTION_ARG_STRING, &options->part,
      "The module of the demo, or the one offered first for a new lot", "PART" },
    { "fault", 0, 0, G_OPTION_ARG_STRING_ARRAY, &options->faults,
      "Put a fault into the Kth virtual module, such as 2:missing-row=5; repeatable", "K:FAULT" },
    { "kiosk", 0, 0, G_OPTION_ARG_NONE, &options->kiosk,
      "Fill the screen, with no button to leave it" },
    { "language", 0, 0, G_OPTION_ARG_STRING, &program->language,
      "For this run: en, zh_CN, zh_TW or system", "LANGUAGE" },
    { "version", 0, 0, G_OPTION_ARG_NONE, &program->version, "Print the version" },
    { NULL },
  };
  g_autoptr (GOptionContext) context = g_option_context_new (NULL);

  g_option_context_set_summary (context, "Inspect a lot of OLED modules, unit by unit.");
  g_option_context_set_description (context, "Keys: Enter starts a unit, Right passes a check, "
                                             "Left fails it, and Escape stops.");
  g_option_context_add_main_entries (context, entries, NULL);
  return g_option_context_parse (context, &argc, &argv, error)
         && check_options (program, argc > 1 ? argv[1] : NULL, error);
}

static gboolean
on_signal (gpointer station)
{
  oqc_station_model_close (station, TRUE);
  /* A second signal must not cut the power-down short either. */
  return G_SOURCE_CONTINUE;
}

static int
on_display_lost (gpointer station)
{
  const char *trouble;

  /* First, since writing to a terminal that went with the desktop may end the program. */
  oqc_station_model_abandon (station);
  trouble = oqc_station_model_get_last_words (station);
  g_printerr ("oqc-station: the display was lost. %s\n",
              trouble != NULL ? trouble : "No module is powered. Start again, and resume the lot.");
  return EXIT_TROUBLE;
}

static void
on_activate (GtkApplication *application, Program *program)
{
  if (program->station != NULL)
    return;
  program->station = oqc_station_model_new (&program->options);
  oqc_exit_guard_set (on_display_lost, program->station);
  g_unix_signal_add (SIGINT, on_signal, program->station);
  g_unix_signal_add (SIGTERM, on_signal, program->station);
  g_unix_signal_add (SIGHUP, on_signal, program->station);

  gtk_window_present (oqc_main_window_new (application, program->station));
}

int
main (int argc, char **argv)
{
  g_auto (Program) program = { 0 };
  g_autoptr (AdwApplication) application = NULL;
  g_autoptr (GError) error = NULL;

  /* In the C locale GLib would refuse any argument beyond ASCII. */
  if (setlocale (LC_ALL, "") == NULL || g_str_equal (setlocale (LC_CTYPE, NULL), "C"))
    setlocale (LC_CTYPE, "C.UTF-8");
  /* Large blocks go back to the system when freed. Left alone, malloc raises this bound as it goes,
   * and would keep what one trend's readings took for the rest of the shift. */
  mallopt (M_MMAP_THRESHOLD, LARGE_BLOCK_BYTES);
  g_set_application_name ("OQC Station");
  if (!parse_options (&program, argc, argv, &error))
    {
      g_printerr ("oqc-station: %s\nSee 'oqc-station --help'.\n", error->message);
      return EXIT_USAGE;
    }
  if (program.version)
    {
      g_print ("oqc-station %s\n", OQC_VERSION);
      return EXIT_SUCCESS;
    }
  oqc_language_init ();
  oqc_language_use (program.language != NULL
                        ? oqc_language_find (program.language)
                        : oqc_preferences_get ("language", oqc_language_names));
  gtk_disable_setlocale ();
  if (!gtk_init_check ())
    {
      g_printerr ("oqc-station: cannot open a display. Start it on a desktop, or use 'oqc' in "
                  "this terminal.\n");
      return EXIT_TROUBLE;
    }

  /* Not unique: one computer may run several benches. */
  application = adw_application_new (NULL, G_APPLICATION_NON_UNIQUE);
  /* GTK finds icons/ there, and libadwaita the style sheets. */
  g_application_set_resource_base_path (G_APPLICATION (application), "/oqc");
  g_signal_connect (application, "activate", G_CALLBACK (on_activate), &program);
  if (g_application_run (G_APPLICATION (application), 0, NULL) != 0)
    return EXIT_TROUBLE;

  if (oqc_station_model_get_last_words (program.station) != NULL)
    {
      g_printerr ("oqc-station: %s\n", oqc_station_model_get_last_words (program.station));
      return EXIT_TROUBLE;
    }
  return EXIT_SUCCESS;
}
