/* From a line to its answer, and what follows from an error. */
#include "app/lab/oqc-console-private.h"

#include <math.h>

#define SPACES " \t"
#define MOST_FAULTS_SHOWN 50

static void
call_clear (OqcConsoleCall *call)
{
  g_clear_pointer (&call->frame, oqc_frame_unref);
  g_clear_pointer (&call->commands, g_bytes_unref);
  g_free (call->name);
  g_free (call->unit);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (OqcConsoleCall, call_clear)

char *
oqc_console_take_word (const char **text)
{
  gsize length = strcspn (*text, SPACES);
  char *word = g_strndup (*text, length);

  *text += length + strspn (*text + length, SPACES);
  return word;
}

void
oqc_console_answer_simulated (OqcConsole *self, OqcConsoleCall *call)
{
  json_object_set_boolean_member (call->answer, "simulated",
                                  oqc_equipment_is_simulated (self->equipment));
}

void
oqc_console_set_number (JsonObject *object, const char *name, double value)
{
  if (isfinite (value))
    json_object_set_double_member (object, name, value);
}

static gboolean
connect_bench (OqcConsole *self, GError **error)
{
  if (oqc_console_get_interlock (self) != NULL)
    return TRUE;
  if (!oqc_equipment_connect (self->equipment, self->profile, error))
    {
      oqc_equipment_disconnect (self->equipment);
      return FALSE;
    }
  oqc_equipment_seat (self->equipment, 1, 1);
  oqc_equipment_restore_wear (self->equipment, self->wear);
  self->settled_ns = self->rails_due_ns = self->chamber_due_ns = 0;
  return TRUE;
}

static void
disconnect_bench (OqcConsole *self)
{
  g_free (self->wear);
  self->wear = oqc_equipment_dup_wear (self->equipment);
  self->state.target = (OqcClimate){ NAN, NAN };
  oqc_equipment_disconnect (self->equipment);
}

gboolean
oqc_console_power_down (OqcConsole *self, GError **error)
{
  OqcInterlock *interlock = oqc_console_get_interlock (self);

  g_clear_error (&self->interruption);
  oqc_console_state_power_down (&self->state, &self->profile->module);
  if (interlock == NULL)
    return TRUE;
  if (oqc_interlock_power_down (interlock, error))
    return oqc_equipment_check_violations (self->equipment, error);
  disconnect_bench (self);
  return FALSE;
}

/* After trouble with the bench itself its devices are closed, to be opened afresh. */
static void
make_safe (OqcConsole *self, GError **cause)
{
  g_autoptr (GError) trouble = NULL;
  OqcInterlock *interlock = oqc_console_get_interlock (self);
  gboolean bench_is_sound = oqc_hw_error_is_module (*cause) || self->chamber_failed;

  self->chamber_failed = FALSE;
  oqc_console_state_power_down (&self->state, &self->profile->module);
  if (interlock == NULL)
    return;
  bench_is_sound &= oqc_interlock_power_down (interlock, &trouble);
  if (!oqc_interlock_is_powered (interlock))
    g_clear_error (&trouble);
  if (trouble != NULL || !oqc_equipment_check_violations (self->equipment, &trouble))
    {
      /* That outweighs whatever came first. */
      g_prefix_error (&trouble, "%s. Powering down: ", (*cause)->message);
      g_error_free (*cause);
      *cause = g_steal_pointer (&trouble);
    }
  if (!bench_is_sound)
    disconnect_bench (self);
}

static gboolean help (OqcConsole *self, OqcConsoleCall *call, GError **error);

static gboolean
quit (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  json_object_set_boolean_member (call->answer, "quit", TRUE);
  return oqc_console_power_down (self, error);
}

static const OqcConsoleCommand own_commands[] = {
  { "help", NULL, "List the commands", OQC_CONSOLE_NEEDS_NOTHING, NULL, help },
  { "quit", NULL, "Power down and end, as the end of input does", OQC_CONSOLE_NEEDS_NOTHING, NULL,
    quit },
  { NULL },
};

static const OqcConsoleCommand *const groups[] = {
  oqc_console_module_commands,
  oqc_console_measure_commands,
  oqc_console_time_commands,
  oqc_console_record_commands,
  own_commands,
};

static char *
describe_usage (const OqcConsoleCommand *command)
{
  return g_strjoin (" ", command->name, command->argument, NULL);
}

static gboolean
help (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  JsonObject *list = json_object_new ();

  for (gsize i = 0; i < G_N_ELEMENTS (groups); i++)
    for (const OqcConsoleCommand *command = groups[i]; command->name != NULL; command++)
      {
        g_autofree char *usage = describe_usage (command);

        json_object_set_string_member (list, usage, command->help);
      }
  json_object_set_object_member (call->answer, "commands", list);
  return TRUE;
}

/* Returns: (nullable): what follows @name in @line. */
static const char *
skip_name (const char *line, const char *name)
{
  while (*name != '\0')
    {
      g_autofree char *wanted = oqc_console_take_word (&name);
      g_autofree char *found = oqc_console_take_word (&line);

      if (g_ascii_strcasecmp (found, wanted) != 0)
        return NULL;
    }
  return line;
}

/* A line that is too long stays so, as its reader may have dropped part of it. */
static char *
tidy (const char *line)
{
  char *text = g_utf8_make_valid (line, -1);

  return strlen (text) > OQC_CONSOLE_LONGEST_LINE ? text : g_strstrip (text);
}

/* Offers the commands that start with the same word. */
static void
refuse_unknown (const char *text, GError **error)
{
  g_autofree char *verb = oqc_console_take_word (&(const char *){ text });
  g_autoptr (GString) kin = g_string_new (NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (groups); i++)
    for (const OqcConsoleCommand *command = groups[i]; command->name != NULL; command++)
      {
        g_autofree char *usage = describe_usage (command);

        if (skip_name (usage, verb) != NULL)
          g_string_append_printf (kin, "%s'%s'", kin->len > 0 ? " or " : "write it as ", usage);
      }
  oqc_app_refuse (error, "there is no command '%s'; %s", text,
                  kin->len > 0 && *verb != '\0' ? kin->str : "'help' lists them");
}

static const OqcConsoleCommand *
find_command (const char *text, OqcConsoleCall *call, GError **error)
{
  if (strlen (text) > OQC_CONSOLE_LONGEST_LINE)
    {
      oqc_app_refuse (error, "the line is over %d bytes long; give one command a line",
                      OQC_CONSOLE_LONGEST_LINE);
      return NULL;
    }
  for (gsize i = 0; i < G_N_ELEMENTS (groups); i++)
    for (const OqcConsoleCommand *command = groups[i]; command->name != NULL; command++)
      {
        call->argument = skip_name (text, command->name);
        if (call->argument == NULL)
          continue;
        if ((*call->argument != '\0') == (command->argument != NULL))
          return command;

        g_autofree char *usage = describe_usage (command);

        oqc_app_refuse (error, "write it as '%s'", usage);
        return NULL;
      }
  refuse_unknown (text, error);
  return NULL;
}

gboolean
oqc_console_check_power (OqcConsole *self, OqcConsoleCall *call, GError **error)
{
  if (oqc_console_state_is_powered (&call->next))
    return TRUE;
  if (self->interruption == NULL)
    return oqc_app_refuse (error, "the module has no power; send 'power up' first");
  g_set_error (error, self->interruption->domain, self->interruption->code,
               "%s; send 'power up' first", self->interruption->message);
  return FALSE;
}

/* @text must outlive @call. */
static const OqcConsoleCommand *
plan (OqcConsole *self, const char *text, OqcConsoleCall *call, GError **error)
{
  const OqcConsoleCommand *command = find_command (text, call, error);

  if (command == NULL
      || (command->needs == OQC_CONSOLE_NEEDS_POWER && !oqc_console_check_power (self, call, error))
      || (command->needs == OQC_CONSOLE_NEEDS_BENCH && !connect_bench (self, error))
      || (command->plan != NULL && !command->plan (self, call, error)))
    return NULL;
  return command;
}

static gboolean
carry_out (OqcConsole *self, const OqcConsoleCommand *command, OqcConsoleCall *call, GError **error)
{
  if ((command->needs != OQC_CONSOLE_NEEDS_NOTHING && oqc_console_is_powered (self)
       && !oqc_console_watch (self, error))
      || !command->run (self, call, error))
    return FALSE;

  OqcInterlock *interlock = oqc_console_get_interlock (self);

  self->state = call->next;
  if (interlock == NULL)
    return TRUE;
  self->state.model = *oqc_interlock_get_model (interlock);
  return oqc_equipment_check_violations (self->equipment, error);
}

/* Programs match these words: never change one. */
static const char *
name_kind (const GError *error)
{
  if (g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    return "stopped";
  if (oqc_hw_error_is_module (error))
    return "module";
  return oqc_app_error_is_input (error) ? "refused" : "equipment";
}

/* A message may quote the line, and some readers end a line at U+0085 or U+2028. */
static void
answer_error (JsonObject *answer, const GError *error)
{
  g_autofree char *valid = g_utf8_make_valid (error->message, -1);
  g_autoptr (GRegex) unprintable =
      g_regex_new ("(?!\\n)[\\p{Cc}\\p{Zl}\\p{Zp}]", G_REGEX_DEFAULT, G_REGEX_MATCH_DEFAULT, NULL);
  g_autofree char *message =
      g_regex_replace_literal (unprintable, valid, -1, 0, "?", G_REGEX_MATCH_DEFAULT, NULL);

  json_object_set_boolean_member (answer, "ok", FALSE);
  json_object_set_string_member (answer, "error", message);
  json_object_set_string_member (answer, "kind", name_kind (error));
}

JsonObject *
oqc_console_run (OqcConsole *self, const char *line, GCancellable *cancellable, GError **error)
{
  g_autofree char *text = tidy (line);
  g_auto (OqcConsoleCall) call = { .next = self->state, .cancellable = cancellable };
  GError *cause = NULL;
  const OqcConsoleCommand *command = plan (self, text, &call, &cause);

  call.answer = json_object_new ();
  json_object_set_boolean_member (call.answer, "ok", TRUE);
  if (command == NULL || !carry_out (self, command, &call, &cause))
    {
      if (!oqc_app_error_is_input (cause))
        make_safe (self, &cause);
      /* A pipe goes on after a failure, and must not record an older value or under an older run.
       */
      self->state.has_measured = FALSE;
      self->state.has_run &= skip_name (text, "run") == NULL;
      answer_error (call.answer, cause);
      g_propagate_error (error, cause);
    }
  self->answered_us = g_get_monotonic_time ();
  return call.answer;
}

gboolean
oqc_console_rehearse (OqcConsole *self, const char *file_name, const char *const *lines,
                      GError **error)
{
  g_autoptr (GString) faults = g_string_new (NULL);
  OqcConsoleState state = self->state;
  guint n_faults = 0;

  for (guint i = 0; lines[i] != NULL && n_faults <= MOST_FAULTS_SHOWN; i++)
    {
      g_autofree char *text = tidy (lines[i]);
      g_auto (OqcConsoleCall) call = { .next = state };
      g_autoptr (GError) fault = NULL;

      if (oqc_console_is_blank (lines[i]))
        continue;
      if (plan (self, text, &call, &fault) != NULL)
        state = call.next;
      else
        g_string_append_printf (faults, "\n%s:%u: %s", file_name, i + 1,
                                ++n_faults <= MOST_FAULTS_SHOWN
                                    ? fault->message
                                    : "there are more mistakes from here on");
    }
  return faults->len == 0
         || oqc_app_refuse (error, "nothing was powered, as the script needs mending:%s",
                            faults->str);
}

gboolean
oqc_console_is_blank (const char *line)
{
  const char *first = line + strspn (line, " \t\r");

  return *first == '\0' || *first == '#';
}

gboolean
oqc_console_is_wait (const char *line)
{
  g_autofree char *text = tidy (line);

  return skip_name (text, "wait") != NULL || skip_name (text, "chamber wait") != NULL;
}

gboolean
oqc_console_is_powered (OqcConsole *self)
{
  return oqc_console_state_is_powered (&self->state);
}

gboolean
oqc_console_has_failed_step (OqcConsole *self)
{
  return self->failed_step;
}

gboolean
oqc_console_idle (OqcConsole *self, GError **error)
{
  if (!oqc_console_is_powered (self))
    return TRUE;

  gint64 patience_ns = oqc_interlock_get_fixture (oqc_console_get_interlock (self))->unattended_ns;
  GError *cause = NULL;

  if (patience_ns > 0 && g_get_monotonic_time () - self->answered_us >= patience_ns / OQC_US)
    {
      if (oqc_console_power_down (self, &cause))
        oqc_app_refuse (&cause, "it was left unattended, so the module was powered down");
    }
  else if (oqc_console_watch (self, &cause))
    return TRUE;
  else
    make_safe (self, &cause);
  self->interruption = g_error_copy (cause);
  g_propagate_error (error, cause);
  return FALSE;
}

OqcConsole *
oqc_console_new (OqcEquipment *equipment, OqcProfile *profile, const char *database,
                 const char *operator_name, GError **error)
{
  g_autoptr (OqcConsole) self = g_new (OqcConsole, 1);

  *self =
      (OqcConsole){ equipment, oqc_profile_ref (profile), .state.target = { NAN, NAN },
                    .database = g_strdup (database), .operator_name = g_strdup (operator_name) };
  oqc_console_state_power_down (&self->state, &profile->module);
  return connect_bench (self, error) ? g_steal_pointer (&self) : NULL;
}

void
oqc_console_free (OqcConsole *self)
{
  oqc_equipment_disconnect (self->equipment);
  g_clear_pointer (&self->notebook, oqc_notebook_free);
  g_clear_pointer (&self->records, oqc_records_free);
  g_clear_pointer (&self->picture, oqc_frame_unref);
  g_clear_error (&self->interruption);
  oqc_profile_unref (self->profile);
  g_free (self->wear);
  g_free (self->database);
  g_free (self->operator_name);
  g_free (self);
}
