#include "app/cli/oqc-cli.h"
#include "app/files/oqc-sheet.h"
#include "app/trend/oqc-study-report.h"

/* Each takes some 3 kB of memory until it is written. */
#define MOST_JSON_POINTS 100000

#define FILE_OPTIONS "encoding decimal "
#define POINT_OPTIONS FILE_OPTIONS "subgroup phase exclude "
#define VALUE_OPTIONS "value lsl usl "

static const OqcOwnOption own[] = {
  { "value", OQC_OPTION_TEXTS, "COLUMN",
    "The measured values; repeat it if they are side by side" },
  { "subgroup", OQC_OPTION_TEXT, "COLUMN", "What names each point or subgroup, or none" },
  { "subgroup-size", OQC_OPTION_TEXT, "N", "Rows in each subgroup; for counts, units inspected" },
  { "phase", OQC_OPTION_TEXT, "COLUMN", "Phase 1 sets the limits for all; or none" },
  { "defective", OQC_OPTION_TEXT, "COLUMN", "Defectives in each sample, or each pass and fail" },
  { "inspected", OQC_OPTION_TEXT, "COLUMN", "Units in each sample" },
  { "part", OQC_OPTION_TEXT, "COLUMN", "Which part was measured" },
  { "appraiser", OQC_OPTION_TEXT, "COLUMN", "Which operator or station measured it, or none" },
  { "trial", OQC_OPTION_TEXT, "COLUMN", "Which repetition it was, or none" },
  { "lsl", OQC_OPTION_TEXT, "X", "The lower specification limit, or none" },
  { "usl", OQC_OPTION_TEXT, "X", "The upper specification limit, or none" },
  { "exclude", OQC_OPTION_TEXTS, "POINTS",
    "Points with a known cause to leave out, such as 15,23" },
  { "encoding", OQC_OPTION_TEXT, "NAME", OQC_SHEET_ENCODING_HELP },
  { "decimal", OQC_OPTION_TEXT, "comma|point", "The decimal mark, if the numbers do not show it" },
  { NULL },
};

static OqcExit
run_study (OqcStudyKind kind, const OqcOptions *options, GError **error)
{
  OqcStudyRequest request = {
    .kind = kind,
    .path = options->arguments[0],
    .encoding = oqc_options_get_text (options, "encoding"),
    .decimal = oqc_options_get_text (options, "decimal"),
    .values = oqc_options_get_texts (options, "value"),
    .lsl = oqc_options_get_text (options, "lsl"),
    .usl = oqc_options_get_text (options, "usl"),
    .excluded = oqc_options_get_texts (options, "exclude"),
  };

  for (int use = 0; use < OQC_STUDY_N_USES; use++)
    request.columns[use] = oqc_options_get_text (options, oqc_study_use_get_name (use));
  if (!oqc_cli_parse_count (oqc_options_get_text (options, "subgroup-size"), "--subgroup-size", 1,
                            &request.subgroup_size, error))
    return OQC_EXIT_USAGE;

  g_autoptr (OqcStudy) study = oqc_study_run (&request, error);

  if (study == NULL
      || (options->json && study->labels->len > MOST_JSON_POINTS
          && !oqc_app_refuse (error,
                              "%s has over %d points, too many to list as JSON; leave --json out, "
                              "or split the file",
                              request.path, MOST_JSON_POINTS)))
    return OQC_EXIT_USAGE;
  if (options->json)
    oqc_cli_print_json (oqc_study_to_json (study));
  else
    oqc_cli_print (oqc_study_to_text (study));
  return OQC_EXIT_DONE;
}

static OqcExit
run_imr (const OqcOptions *options, GError **error)
{
  return run_study (OQC_STUDY_IMR, options, error);
}

static OqcExit
run_xbar_r (const OqcOptions *options, GError **error)
{
  return run_study (OQC_STUDY_XBAR_R, options, error);
}

static OqcExit
run_p (const OqcOptions *options, GError **error)
{
  return run_study (OQC_STUDY_P, options, error);
}

static OqcExit
run_capability (const OqcOptions *options, GError **error)
{
  return run_study (OQC_STUDY_CAPABILITY, options, error);
}

static OqcExit
run_grr (const OqcOptions *options, GError **error)
{
  return run_study (OQC_STUDY_GRR, options, error);
}

const OqcCommand oqc_stats_commands[] = {
  { "stats imr", "FILE.csv", "Chart single values and their moving ranges",
    POINT_OPTIONS VALUE_OPTIONS, "", run_imr, own },
  { "stats xbar-r", "FILE.csv", "Chart the means and ranges of subgroups",
    POINT_OPTIONS VALUE_OPTIONS "subgroup-size", "", run_xbar_r, own },
  { "stats p", "FILE.csv", "Chart the fraction defective",
    POINT_OPTIONS "defective inspected subgroup-size", "", run_p, own },
  { "stats capability", "FILE.csv", "Compute Cp, Cpk, Pp and Ppk",
    POINT_OPTIONS VALUE_OPTIONS "subgroup-size", "", run_capability, own },
  { "stats grr", "FILE.csv", "Analyze a gauge R&R study",
    FILE_OPTIONS VALUE_OPTIONS "part appraiser trial", "", run_grr, own },
  { NULL },
};
