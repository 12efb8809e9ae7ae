/* What the console's commands share. Each is planned on a state and only then carried out, so that
 * the same checks refuse a line at the prompt and find it in a script. */
#pragma once

#include "app/lab/oqc-console.h"
#include "app/lab/oqc-notebook.h"
#include "app/oqc-app-error.h"
#include "hw/fixture/oqc-interlock.h"

/* Whatever decides if a line may run. */
typedef struct
{
  OqcPowerModel model;
  double volts[OQC_N_FED_RAILS]; /* the set points */
  OqcClimate target;             /* NAN unless this console has set the chamber */
  gboolean has_run, has_measured;
} OqcConsoleState;

struct _OqcConsole
{
  OqcEquipment *equipment;
  OqcProfile *profile;
  OqcConsoleState state;
  OqcFrame *picture;    /* the last one shown; dark after a power-up */
  GError *interruption; /* why the power went between two commands */
  char *wear;           /* of the virtual module, while the bench is disconnected */
  gint64 answered_us;   /* on the real clock */
  gboolean failed_step;

  gint64 settled_ns;                   /* when the last change will have reached the glass */
  gint64 rails_due_ns, chamber_due_ns; /* the next looks at them, on the bench's clock */
  gboolean chamber_failed;             /* the error at hand is the chamber's */

  char *database, *operator_name;
  OqcRecords *records;
  OqcNotebook *notebook;
  double last_value;
  const char *last_unit;
};

typedef struct _OqcConsoleQuantity OqcConsoleQuantity;

/* One line on its way. */
typedef struct
{
  const char *argument;
  OqcConsoleState next; /* what holds once it has run */

  /* What planning has read from the argument. */
  OqcFrame *frame;
  GBytes *commands;
  char *name, *unit;
  double number;
  gint64 time_ns;
  OqcRail rail;
  const OqcConsoleQuantity *quantity;
  const OqcStep *step;

  JsonObject *answer;
  GCancellable *cancellable;
} OqcConsoleCall;

typedef enum
{
  OQC_CONSOLE_NEEDS_NOTHING,
  OQC_CONSOLE_NEEDS_BENCH,
  OQC_CONSOLE_NEEDS_POWER,
} OqcConsoleNeeds;

typedef gboolean (*OqcConsoleFunc) (OqcConsole *self, OqcConsoleCall *call, GError **error);

typedef struct
{
  const char *name, *argument, *help;
  OqcConsoleNeeds needs;
  OqcConsoleFunc plan; /* nullable; changes only the call */
  OqcConsoleFunc run;
} OqcConsoleCommand;

/* Each ends with an empty one. */
extern const OqcConsoleCommand oqc_console_module_commands[], oqc_console_measure_commands[],
    oqc_console_time_commands[], oqc_console_record_commands[];

static inline OqcInterlock *
oqc_console_get_interlock (OqcConsole *self)
{
  return oqc_equipment_get_interlock (self->equipment);
}

static inline gboolean
oqc_console_state_is_powered (const OqcConsoleState *state)
{
  return state->model.rail_on[OQC_RAIL_LOGIC];
}

/* In oqc-console.c. */

gboolean oqc_console_check_power (OqcConsole *self, OqcConsoleCall *call, GError **error);
/* Returns: (transfer full): the first word of *@text, which moves on to the next. */
char *oqc_console_take_word (const char **text);
void oqc_console_answer_simulated (OqcConsole *self, OqcConsoleCall *call);
/* Leaves out a NAN. */
void oqc_console_set_number (JsonObject *object, const char *name, double value);

/* In oqc-console-module.c. */

void oqc_console_state_power_down (OqcConsoleState *state, const OqcModuleSpec *module);
gboolean oqc_console_plan_sequence (OqcConsole *self, OqcConsoleCall *call, OqcSequence sequence,
                                    GError **error);
/* Shows @frame, which need not be the picture. A reading waits until it has settled. */
gboolean oqc_console_show (OqcConsole *self, const OqcFrame *frame, GError **error);
/* Likewise for a change that has just been made by other means. */
void oqc_console_note_change (OqcConsole *self);
/* Fails unless the module can take a picture. */
gboolean oqc_console_plan_picture (OqcConsole *self, OqcConsoleCall *call, GError **error);
/* Finds the rail that a name such as "vcc" or "icc" stands for on this module. */
gboolean oqc_console_find_rail (const OqcModuleSpec *module, const char *name,
                                OqcMeasurand measurand, OqcRail *out);
/* Returns: (transfer full): those names: "vdd, vci, vcc". */
char *oqc_console_list_rails (const OqcModuleSpec *module, OqcMeasurand measurand);

/* In oqc-console-measure.c. */

/* Also keeps it for 'record'. @unit is not copied. */
void oqc_console_answer_reading (OqcConsole *self, OqcConsoleCall *call, const OqcReading *reading,
                                 const char *unit);

/* In oqc-console-time.c. */

/* Fails unless the station can talk to a chamber. */
gboolean oqc_console_plan_chamber (OqcConsole *self, OqcConsoleCall *call, GError **error);
/* An alarm is an error. */
gboolean oqc_console_read_chamber (OqcConsole *self, OqcChamberState *out, GError **error);
/* Before a power-up: refuses air that the module may not run in. */
gboolean oqc_console_check_air (OqcConsole *self, GError **error);
/* Looks at the rails and at the chamber, each if it is due. */
gboolean oqc_console_watch (OqcConsole *self, GError **error);
