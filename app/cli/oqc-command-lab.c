/* The lab's commands that use the bench: start, resume and stop. */
#include "app/bench/oqc-bench-choice.h"
#include "app/cli/oqc-cli-lab.h"
#include "app/cli/oqc-prompt.h"
#include "app/cli/oqc-signals.h"
#include "app/station/oqc-virtual-inspector.h"
#include "hw/config/oqc-quantity.h"

#include <math.h>

#define HOURS_BETWEEN_REPORTS 24
#define STOP_PATIENCE_US (60 * G_USEC_PER_SEC)
#define STOP_LOOK_US (G_USEC_PER_SEC / 4)

/* Fields are freed from the last to the first. */
typedef struct
{
  const OqcOptions *options;
  OqcLabPace pace;
  OqcJudge judge;
  OqcRecords *records;
  char *fixture_file, *person;
  OqcEquipment *equipment;
  OqcPrompt *prompt;

  OqcLabPoint told;
  gboolean has_told;
} Job;

static void
job_clear (Job *job)
{
  g_clear_pointer (&job->prompt, oqc_prompt_free);
  g_clear_pointer (&job->equipment, oqc_equipment_free);
  g_free (job->person);
  g_free (job->fixture_file);
  g_clear_pointer (&job->records, oqc_records_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Job, job_clear)

static void
tell (gpointer job, const char *text)
{
  g_printerr ("%s.\n", text);
}

static void
tell_progress (gpointer data, const OqcLabPoint *point)
{
  Job *job = data;
  const double day_s = HOURS_BETWEEN_REPORTS * 3600;

  if (!point->within
      || (job->has_told && point->stage == job->told.stage
          && floor (point->exposure_s / day_s) == floor (job->told.exposure_s / day_s)))
    return;

  g_autofree char *air = oqc_quantity_format_air (point->temperature_c, point->humidity_rh);
  g_autofree char *exposure = oqc_quantity_format_time (round (point->exposure_s / 600) * 600);

  job->told = *point;
  job->has_told = TRUE;
  if (point->stage == OQC_LAB_STAGE_EXPOSURE)
    g_printerr ("Exposure: %s so far, at %s.\n", exposure, air);
  else if (point->stage == OQC_LAB_STAGE_RECOVERY)
    g_printerr ("Recovering at %s.\n", air);
}

static gboolean
ask_at_prompt (gpointer data, const char *instruction, GCancellable *cancellable, GError **error)
{
  g_printerr ("%s.\n", instruction);
  do
    {
      g_autofree char *answer = oqc_prompt_ask (
          ((Job *) data)->prompt, "  d when that is done, q pauses the run: ", cancellable);

      if (answer == NULL)
        break;
      if (g_ascii_strcasecmp (answer, "d") == 0 || g_ascii_strcasecmp (answer, "done") == 0)
        return TRUE;
    }
  while (oqc_prompt_is_interactive ());
  g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_CANCELLED, "stopped at the prompt");
  return FALSE;
}

static gboolean
read_at_prompt (gpointer data, const OqcClimate *target, gboolean is_wanted, OqcClimate *out)
{
  const char *question = isnan (target->humidity_rh)
                             ? "  Its temperature in °C: "
                             : "  Its temperature in °C, and humidity in %: ";
  /* A script's next line is the answer to the next question. */
  g_autofree char *line =
      is_wanted || oqc_prompt_is_interactive ()
          ? oqc_prompt_take_line (((Job *) data)->prompt, is_wanted ? question : NULL)
          : NULL;
  g_auto (GStrv) words = line != NULL ? oqc_config_split (line, " \t") : NULL;
  guint n_words = words != NULL ? g_strv_length (words) : 0;

  *out = (OqcClimate){ NAN, NAN };
  if (n_words > 0 && n_words <= 2 && oqc_quantity_parse_number (words[0], &out->temperature_c)
      && (n_words == 1 || oqc_quantity_parse_number (words[1], &out->humidity_rh)))
    return TRUE;
  if (line != NULL)
    g_printerr ("  Write it like 60.2, or with the humidity like 60.2 89.\n");
  return FALSE;
}

static gboolean
do_virtually (gpointer data, const char *instruction, GCancellable *cancellable, GError **error)
{
  return !g_cancellable_set_error_if_cancelled (cancellable, error);
}

/* As a person would, it comes back when the display has settled. */
static gboolean
read_virtually (gpointer data, const OqcClimate *target, gboolean is_wanted, OqcClimate *out)
{
  *out = oqc_equipment_read_dial (((Job *) data)->equipment);
  return is_wanted && fabs (out->temperature_c - target->temperature_c) < 1
         && !(fabs (out->humidity_rh - target->humidity_rh) > 2);
}

static OqcTechnician
make_technician (Job *job, OqcProfile *profile)
{
  OqcTechnician technician = { .tell = tell, .logged = tell_progress, .data = job };

  if (job->person == NULL)
    return technician;
  technician.name = job->person;
  if (job->judge == OQC_JUDGE_PROMPT)
    {
      job->prompt = oqc_prompt_new (profile);
      technician.inspector = oqc_prompt_get_inspector (job->prompt);
      technician.ask = ask_at_prompt;
      technician.read_chamber = read_at_prompt;
    }
  else if (job->judge == OQC_JUDGE_VIRTUAL)
    {
      technician.inspector = oqc_virtual_inspector_new (job->equipment);
      technician.ask = do_virtually;
      technician.read_chamber = read_virtually;
      technician.is_virtual = TRUE;
    }
  return technician;
}

static gboolean
open_bench (Job *job, const char *fixture, GError **error)
{
  const OqcOptions *options = job->options;
  const char *speed = oqc_options_get_text (options, "speed");
  g_autofree char *chosen = oqc_bench_choice_find (fixture, error);

  if (chosen == NULL)
    return FALSE;
  job->fixture_file = g_str_equal (chosen, OQC_VIRTUAL_FIXTURE)
                          ? g_strdup (chosen)
                          : g_canonicalize_filename (chosen, NULL);
  /* The run plants its own faults, each time that it goes on. */
  job->equipment =
      oqc_cli_open_equipment (&(OqcOptions){ .trace = options->trace }, chosen, TRUE, error);
  if (job->equipment == NULL
      || !oqc_cli_choose_judge (options, job->equipment, TRUE, &job->judge, error))
    return FALSE;
  job->pace.partial = oqc_options_get_flag (options, "partial");
  job->pace.until_exposure = oqc_options_get_flag (options, "baseline-only");
  if (speed != NULL && !oqc_equipment_is_virtual (job->equipment))
    return oqc_app_refuse (error, "only --fixture virtual has a clock whose --speed can be set");
  if (speed != NULL
      && !(oqc_quantity_parse_number (speed, &job->pace.speed) && job->pace.speed >= 1))
    return oqc_app_refuse (error, "--speed is '%s'; give a number from 1, such as 3600", speed);
  if (oqc_options_get_flag (options, "unattended"))
    return TRUE;
  job->person = oqc_lab_identify (job->records, options->operator_name, error);
  return job->person != NULL;
}

static gboolean
open_own_bench (Job *job, const OqcLabRun *run, GError **error)
{
  /* oqc-bench writes a new fixture file each time. */
  gboolean has_own =
      run->fixture_file != NULL
      && (g_str_equal (run->fixture_file, OQC_VIRTUAL_FIXTURE) || !run->summary.simulated
          || g_file_test (run->fixture_file, G_FILE_TEST_EXISTS));
  const char *given = job->options->fixture;

  return open_bench (job, given == NULL && has_own ? run->fixture_file : given, error);
}

static OqcExit
go_on (Job *job, const char *name, OqcProfile *profile, GError **error)
{
  OqcTechnician technician = make_technician (job, profile);
  g_autoptr (OqcLabRun) run = oqc_lab_go_on (job->records, job->equipment, name, &technician,
                                             &job->pace, oqc_signals_catch (), error);

  return run != NULL ? oqc_cli_print_lab_run (job->options, run) : OQC_EXIT_TROUBLE;
}

static OqcExit
run_start (const OqcOptions *options, GError **error)
{
  g_auto (Job) job = { options };
  OqcLabRequest request = {
    .name = oqc_options_get_text (options, "name"),
    .test = options->arguments[0],
    .test_file = oqc_options_get_text (options, "file"),
    .serials = (const char *const *) oqc_options_get_texts (options, "serial"),
    .partial = oqc_options_get_flag (options, "partial"),
    .seed = 1,
    .chamber = oqc_options_get_text (options, "chamber"),
    .faults = (const char *const *) options->faults,
  };

  oqc_signals_catch ();
  if (!oqc_cli_parse_count (oqc_options_get_text (options, "samples"), "--samples", 1,
                            &request.n_samples, error)
      || !oqc_cli_parse_count (options->seed, "--seed", 0, &request.seed, error))
    return OQC_EXIT_USAGE;
  job.records = oqc_records_open (options->db, error);

  g_autoptr (OqcProfile) profile =
      job.records != NULL && open_bench (&job, options->fixture, error)
          ? oqc_equipment_load_profile (job.equipment, options->module, options->bus,
                                        options->supply, error)
          : NULL;

  request.profile = profile;
  request.nobody_looks = job.judge == OQC_JUDGE_NONE;
  request.operator_name = job.person;
  request.fixture_file = job.fixture_file;

  g_autofree char *name =
      profile != NULL ? oqc_lab_start (job.records, job.equipment, &request, error) : NULL;

  if (name == NULL)
    return OQC_EXIT_USAGE;
  g_printerr ("Run %s has begun. If it is cut short, 'oqc lab resume' goes on with it.\n", name);
  return go_on (&job, name, profile, error);
}

/* systemd writes what a unit's name cannot hold as \xNN. Returns: (transfer full) */
static char *
read_run_name (const OqcOptions *options)
{
  g_autoptr (GString) name = g_string_new (options->arguments[0]);
  char *plain =
      oqc_options_get_flag (options, "unattended") && g_string_replace (name, "\\x", "%", 0) > 0
          ? g_uri_unescape_string (name->str, NULL)
          : NULL;

  return plain != NULL ? plain : g_strdup (options->arguments[0]);
}

static OqcExit
run_resume (const OqcOptions *options, GError **error)
{
  g_auto (Job) job = { options };
  g_autofree char *name = read_run_name (options);

  oqc_signals_catch ();
  job.records = oqc_records_open_existing (options->db, error);

  g_autoptr (OqcLabRun) run =
      job.records != NULL ? oqc_lab_run_load (job.records, name, OQC_LAB_LOAD_BRIEF, error) : NULL;

  if (run == NULL)
    return OQC_EXIT_USAGE;
  /* A service that is still enabled, or a script that tries again, gets the verdict. */
  if (run->summary.state == OQC_LAB_ENDED)
    return oqc_cli_show_lab_run (options, job.records, run->summary.name, error);

  if (!open_own_bench (&job, run, error))
    return OQC_EXIT_USAGE;
  return go_on (&job, run->summary.name, run->profile, error);
}

static gboolean
await_halt (OqcRecords *records, const char *name, GError **error)
{
  for (gint64 deadline_us = g_get_monotonic_time () + STOP_PATIENCE_US;
       g_get_monotonic_time () < deadline_us; g_usleep (STOP_LOOK_US))
    {
      g_autoptr (OqcLabRun) run = oqc_lab_run_load (records, name, OQC_LAB_LOAD_BRIEF, error);

      if (run == NULL || !run->summary.is_attended)
        return run != NULL;
    }
  g_set_error (error, G_IO_ERROR, G_IO_ERROR_TIMED_OUT,
               "the run %s has not stopped, and may be powered; if it waits at a prompt, answer q "
               "there",
               name);
  return FALSE;
}

static OqcExit
run_stop (const OqcOptions *options, GError **error)
{
  g_auto (Job) job = { options };
  const char *name = options->arguments[0];
  gboolean abandons = oqc_options_get_flag (options, "abandon");

  if (abandons != (options->reason != NULL))
    return oqc_app_refuse (error, "give --abandon and --reason together, or neither");
  oqc_signals_catch ();
  job.records = oqc_records_open_existing (options->db, error);

  g_autoptr (OqcLabRun) run =
      job.records != NULL ? oqc_lab_run_load (job.records, name, OQC_LAB_LOAD_BRIEF, error) : NULL;
  g_autoptr (GError) cause = NULL;

  if (run == NULL || !oqc_lab_ask_stop (job.records, name, options->operator_name, error)
      || !await_halt (job.records, name, error))
    return OQC_EXIT_TROUBLE;
  /* A run whose bench is gone for good can still be ended. */
  if (!run->summary.is_attended && g_strcmp0 (run->fixture_file, OQC_VIRTUAL_FIXTURE) != 0
      && open_own_bench (&job, run, &cause))
    oqc_lab_make_safe (job.records, job.equipment, name, &(OqcTechnician){ .tell = tell }, &cause);
  if (abandons
      && !oqc_lab_abandon (job.records, name, options->operator_name, options->reason, error))
    return OQC_EXIT_TROUBLE;
  oqc_cli_show_lab_run (options, job.records, name, cause == NULL ? error : NULL);
  if (cause != NULL)
    g_set_error (
        error, G_IO_ERROR, G_IO_ERROR_FAILED,
        "the run is stopped, but its bench is as it was; see to the modules' power and the "
        "chamber yourself. The cause: %s",
        cause->message);
  return OQC_EXIT_DONE;
}

static const OqcOwnOption own[] = {
  { "abandon", OQC_OPTION_FLAG, NULL, "End it for good; it can then not pass" },
  { "name", OQC_OPTION_TEXT, "RUN", "The new run's name; by default the next free LAB-n" },
  { "file", OQC_OPTION_TEXT, "FILE", "The lab's own tests, instead of the profile's" },
  { "samples", OQC_OPTION_TEXT, "N", "Up to 8; by default as many as the test asks for" },
  { "serial", OQC_OPTION_TEXTS, "TEXT", "A sample's serial number; once for each, in order" },
  { "partial", OQC_OPTION_FLAG, NULL,
    "Go on even if the run cannot pass, as with too few samples" },
  { "baseline-only", OQC_OPTION_FLAG, NULL, "Pause after the baseline, for a service to go on" },
  { "unattended", OQC_OPTION_FLAG, NULL,
    "Nobody is there: halt where a person is needed, and leave a stopped run alone" },
  { "chamber", OQC_OPTION_TEXT, "MODEL", "The virtual chamber, such as espec, f4, f4t or manual" },
  { "speed", OQC_OPTION_TEXT, "N", "Slow the virtual bench down to N times real time" },
  { NULL },
};

const OqcCommand oqc_lab_commands[] = {
  { "lab start", "TEST", "Run a reliability test; 'oqc lab list --module PART' has them",
    "module bus supply name file samples serial operator partial baseline-only judge fixture trace "
    "fault seed chamber speed",
    "module", run_start, own },
  { "lab resume", "RUN", "Go on with a run from its stored exposure",
    "operator partial unattended baseline-only judge fixture trace speed", "", run_resume, own },
  { "lab stop", "RUN", "Power a run's modules down, until it is resumed",
    "operator abandon reason fixture trace", "", run_stop, own },
  { NULL },
};
