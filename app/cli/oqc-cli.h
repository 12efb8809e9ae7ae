/* What every command shares: its options, its output and its exit status. */
#pragma once

#include "app/oqc-app-error.h"
#include "app/report/oqc-report-json.h"
#include "app/station/oqc-inspection.h"

typedef enum
{
  OQC_EXIT_DONE = 0,
  OQC_EXIT_FAILED = 1,
  OQC_EXIT_USAGE = 2,
  OQC_EXIT_TROUBLE = 3,
  OQC_EXIT_NO_VERDICT = 4,
} OqcExit;

/* Every option of every command, as it was typed; NULL if it was not. */
typedef struct
{
  char *db, *fixture, *trace;
  gboolean json, version;
  char *module, *bus, *supply;
  char *lot, *lot_size, *size, *operator_name, *serial, *seed, *retest;
  char *standard, *level, *aql, *severity;
  char *judge, *format, *output;
  GStrv faults;
  GStrv arguments; /* never NULL */
} OqcOptions;

/* With @error set, its kind decides the exit status, whatever is returned. */
typedef OqcExit (*OqcCommandFunc) (const OqcOptions *options, GError **error);

typedef struct
{
  const char *name; /* "lot open" */
  const char
      *arguments; /* "LOT"; "FLAW..." for one or more; "[SCRIPT]" for one at most; "" for none */
  const char *summary;
  const char *options;  /* those that it takes besides --db and --json, between spaces */
  const char *required; /* of those */
  OqcCommandFunc run;
} OqcCommand;

/* @argv has the command's words removed. Handles --help, by ending the program. */
gboolean oqc_cli_parse (const OqcCommand *command, GStrv *argv, OqcOptions *out, GError **error);
void oqc_options_clear (OqcOptions *self);

/* Leaves @out as it is if @text is NULL. */
gboolean oqc_cli_parse_count (const char *text, const char *option, guint min, guint *out,
                              GError **error);

/* To standard output. Both free what they are given. */
void oqc_cli_print (char *text);
void oqc_cli_print_json (JsonObject *object);

/* With the options' trace and faults; those are "K:FAULT" if @in_lot. Returns: (transfer full) */
OqcEquipment *oqc_cli_open_equipment (const OqcOptions *options, const char *fixture,
                                      gboolean in_lot, GError **error);

OqcExit oqc_exit_from_error (const GError *error);
OqcExit oqc_exit_from_verdict (OqcVerdict verdict);
OqcExit oqc_exit_from_outcome (OqcOutcome outcome);

OqcExit oqc_command_modules (const OqcOptions *options, GError **error);
OqcExit oqc_command_plan (const OqcOptions *options, GError **error);
OqcExit oqc_command_grade (const OqcOptions *options, GError **error);
OqcExit oqc_command_demo (const OqcOptions *options, GError **error);
OqcExit oqc_command_test (const OqcOptions *options, GError **error);
OqcExit oqc_command_inspect (const OqcOptions *options, GError **error);
OqcExit oqc_command_lot_open (const OqcOptions *options, GError **error);
OqcExit oqc_command_lot_list (const OqcOptions *options, GError **error);
OqcExit oqc_command_lot_show (const OqcOptions *options, GError **error);
OqcExit oqc_command_report (const OqcOptions *options, GError **error);
OqcExit oqc_command_module_check (const OqcOptions *options, GError **error);
OqcExit oqc_command_pattern (const OqcOptions *options, GError **error);
OqcExit oqc_command_console (const OqcOptions *options, GError **error);
OqcExit oqc_command_fixture_scan (const OqcOptions *options, GError **error);
OqcExit oqc_command_fixture_check (const OqcOptions *options, GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (OqcOptions, oqc_options_clear)
