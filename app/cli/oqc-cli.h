/* What every command shares: its options, its output and its exit status. */
#pragma once

#include "app/oqc-app-error.h"
#include "app/report/oqc-lot-json.h"
#include "app/station/oqc-inspection.h"

typedef enum
{
  OQC_EXIT_DONE = 0,
  OQC_EXIT_FAILED = 1,
  OQC_EXIT_USAGE = 2,
  OQC_EXIT_TROUBLE = 3,
  OQC_EXIT_NO_VERDICT = 4,
} OqcExit;

typedef enum
{
  OQC_OPTION_TEXT,
  OQC_OPTION_TEXTS, /* may be given several times */
  OQC_OPTION_FLAG,
} OqcOptionKind;

/* An option that only one group of commands has. */
typedef struct
{
  const char *name;
  OqcOptionKind kind;
  const char *value; /* "NAME"; NULL for a flag. Only what begins with FILE need not be UTF-8. */
  const char *help;
} OqcOwnOption;

#define OQC_MOST_OWN_OPTIONS 24

/* The options that commands share, as they were typed; NULL if they were not. */
typedef struct
{
  char *db, *fixture, *trace;
  gboolean json, version;
  char *module, *bus, *supply;
  char *lot, *lot_size, *size, *operator_name, *serial, *seed, *retest;
  char *standard, *level, *aql, *severity;
  char *judge, *format, *output;
  char *supplier, *engineer, *reason;
  GStrv faults;
  GStrv arguments; /* never NULL */

  /* Read these with oqc_options_get_text() and the like. */
  const OqcOwnOption *own;
  union
  {
    char *text;
    GStrv texts;
    gboolean flag;
  } own_values[OQC_MOST_OWN_OPTIONS];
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
  const OqcOwnOption *own; /* nullable; ends with an empty one. @options chooses from these too. */
} OqcCommand;

/* @argv has the command's words removed. Handles --help, by ending the program. */
gboolean oqc_cli_parse (const OqcCommand *command, GStrv *argv, OqcOptions *out, GError **error);
void oqc_options_clear (OqcOptions *self);

/* By the name of an OqcOwnOption. Return: (transfer none) (nullable) */
const char *oqc_options_get_text (const OqcOptions *self, const char *name);
GStrv oqc_options_get_texts (const OqcOptions *self, const char *name);
gboolean oqc_options_get_flag (const OqcOptions *self, const char *name);

/* Leaves @out as it is if @text is NULL. */
gboolean oqc_cli_parse_count (const char *text, const char *option, guint min, guint *out,
                              GError **error);

/* To standard output, as plain text. Both free what they are given. */
void oqc_cli_print (char *text);
void oqc_cli_print_json (JsonObject *object);
/* Prints the one that --json chooses, and frees both. */
void oqc_cli_print_result (const OqcOptions *options, JsonObject *object, char *text);
void oqc_cli_print_lot (const OqcOptions *options, const OqcLot *lot);

/* With the options' trace and faults; those are "K:FAULT" if @in_lot. Returns: (transfer full) */
OqcEquipment *oqc_cli_open_equipment (const OqcOptions *options, const char *fixture,
                                      gboolean in_lot, GError **error);

typedef enum
{
  OQC_JUDGE_PROMPT,
  OQC_JUDGE_VIRTUAL,
  OQC_JUDGE_NONE,
} OqcJudge;

gboolean oqc_cli_choose_judge (const OqcOptions *options, OqcEquipment *equipment,
                               gboolean may_be_none, OqcJudge *out, GError **error);

/* For a command that writes nothing. Says so if the file is not there. Returns: (transfer full) */
OqcRecords *oqc_cli_open_to_read (const OqcOptions *options, GError **error);
/* For one that needs a lot or an account, which a new database would not have. It makes no file
 * under a mistyped name either, and fails instead. Returns: (transfer full) */
OqcRecords *oqc_cli_open_to_amend (const OqcOptions *options, GError **error);
/* Returns: (transfer full): the lot that the first argument names. */
OqcLot *oqc_cli_load_lot (const OqcOptions *options, GError **error);

OqcExit oqc_exit_from_error (const GError *error);
/* Its verdict; but a lot whose records were altered has none that can be trusted. */
OqcExit oqc_exit_from_lot (const OqcLot *lot);
OqcExit oqc_exit_from_outcome (OqcOutcome outcome);

/* Each ends with an empty one. */
extern const OqcCommand oqc_inspect_commands[], oqc_lot_commands[], oqc_decide_commands[],
    oqc_severity_commands[], oqc_user_commands[], oqc_audit_commands[], oqc_report_commands[],
    oqc_plan_commands[], oqc_module_commands[], oqc_console_commands[], oqc_fixture_commands[],
    oqc_stats_commands[], oqc_trend_commands[], oqc_lab_commands[], oqc_lab_watch_commands[],
    oqc_lab_report_commands[], oqc_sync_commands[], oqc_export_commands[];

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (OqcOptions, oqc_options_clear)
