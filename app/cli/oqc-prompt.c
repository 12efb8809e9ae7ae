#include "app/cli/oqc-prompt.h"

#include "hw/config/oqc-config.h"
#include "hw/config/oqc-quantity.h"
#include "sequences/oqc-line-advice.h"

#include <gio/gunixinputstream.h>
#include <math.h>
#include <termios.h>
#include <unistd.h>

#define LONGEST_ANSWER 4096

struct _OqcPrompt
{
  OqcProfile *profile;
  GBufferedInputStream *input;
  gboolean has_asked;
  const OqcStep *presented; /* what to look for has been printed, and not yet judged */
  gboolean is_given_up;
  OqcLineAdvice advice; /* on the unit that is powered */
};

OqcPrompt *
oqc_prompt_new (OqcProfile *profile)
{
  g_autoptr (GInputStream) standard_input = g_unix_input_stream_new (STDIN_FILENO, FALSE);
  OqcPrompt *self = g_new (OqcPrompt, 1);

  *self = (OqcPrompt){ oqc_profile_ref (profile),
                       G_BUFFERED_INPUT_STREAM (g_buffered_input_stream_new (standard_input)) };
  return self;
}

void
oqc_prompt_free (OqcPrompt *self)
{
  oqc_profile_unref (self->profile);
  g_object_unref (self->input);
  g_free (self);
}

gboolean
oqc_prompt_is_interactive (void)
{
  return isatty (STDIN_FILENO);
}

/* What has a line that long holds no answers, so the input ends there. A terminal's lines are
 * shorter. Returns: (transfer full) (nullable): NULL at the end, or when cancelled. */
static char *
read_line (OqcPrompt *self, GCancellable *cancellable)
{
  g_autoptr (GString) line = g_string_new (NULL);
  g_autoptr (GError) error = NULL;

  while (!self->is_given_up)
    {
      int byte = g_buffered_input_stream_read_byte (self->input, cancellable, &error);

      if (byte < 0 && (error != NULL || line->len == 0))
        break;
      if (byte < 0 || byte == '\n')
        return g_string_free (g_steal_pointer (&line), FALSE);
      self->is_given_up = g_string_append_c (line, (char) byte)->len > LONGEST_ANSWER;
      if (self->is_given_up)
        g_printerr ("\noqc: the answer is over %d bytes long; check what standard input is\n",
                    LONGEST_ANSWER);
    }
  return NULL;
}

/* What was typed before a question was asked is no answer to it. */
static void
drop_typed_ahead (void)
{
  if (oqc_prompt_is_interactive ())
    tcflush (STDIN_FILENO, TCIFLUSH);
}

char *
oqc_prompt_ask (OqcPrompt *self, const char *question, GCancellable *cancellable)
{
  if (g_steal_pointer (&self->presented) == NULL)
    drop_typed_ahead ();
  g_printerr ("%s", question);

  g_autofree char *line = read_line (self, cancellable);

  if (line == NULL || !oqc_prompt_is_interactive ())
    g_printerr ("\n");
  if (line == NULL || g_ascii_strcasecmp (g_strstrip (line), "q") == 0)
    return NULL;
  return g_steal_pointer (&line);
}

char *
oqc_prompt_take_line (OqcPrompt *self, const char *question)
{
  GPollFD typed = { STDIN_FILENO, G_IO_IN };

  if (question != NULL && !self->has_asked)
    g_printerr ("%s", question);
  self->has_asked = question != NULL;
  if (g_buffered_input_stream_get_available (self->input) == 0 && g_poll (&typed, 1, 0) <= 0)
    return NULL;

  g_autofree char *line = read_line (self, NULL);

  self->has_asked &= line == NULL;
  if (line != NULL && !oqc_prompt_is_interactive ())
    g_printerr ("\n");
  return line != NULL ? g_strstrip (g_utf8_make_valid (line, -1)) : NULL;
}

static void
list_defects (OqcPrompt *self, OqcStage stage)
{
  for (guint i = 0; i < self->profile->defects->len; i++)
    {
      const OqcDefect *defect = self->profile->defects->pdata[i];
      g_autofree char *form = oqc_defect_dup_form (defect);

      if (defect->stage == stage)
        g_printerr ("    %-22s %s. %s\n", form, defect->title,
                    defect->criteria != NULL ? defect->criteria : "");
    }
}

/* Not "y": that could as well mean that a defect is there. */
gboolean
oqc_prompt_is_pass (const char *answer)
{
  return g_ascii_strcasecmp (answer, "p") == 0 || g_ascii_strcasecmp (answer, "pass") == 0;
}

static void
point_at_suspects (OqcPrompt *self)
{
  if (self->advice.n_suspects == 0)
    return;

  g_autofree char *text = oqc_line_advice_describe (&self->advice);

  g_printerr ("  LOOK CLOSELY: by its current, %s (from 0 at the top left).\n", text);
}

static void
present (gpointer data, const OqcStep *step, gboolean may_go_back)
{
  ((OqcPrompt *) data)->presented = step;
  drop_typed_ahead ();
  g_printerr ("  %s. %s\n", step->title, step->look_for);
  point_at_suspects (data);
}

static gboolean
judge (gpointer data, const OqcStep *step, OqcAnswer *flaws, GCancellable *cancellable,
       GError **error)
{
  OqcPrompt *self = data;
  OqcStage stage = oqc_step_get_stage (step);

  if (self->presented != step)
    present (self, step, FALSE);
  do
    {
      g_autofree char *answer = oqc_prompt_ask (
          self, "  p passes, a defect's name fails, ? lists them, q stops: ", cancellable);

      if (answer == NULL)
        break;
      if (oqc_prompt_is_pass (answer))
        return TRUE;

      g_autofree char *text = g_utf8_make_valid (answer, -1);
      g_auto (GStrv) words = oqc_config_split (text, " \t");
      g_autoptr (GPtrArray) findings = oqc_finding_list_new ();
      g_autoptr (GError) mistake = NULL;

      if (words[0] == NULL || g_str_equal (answer, "?"))
        list_defects (self, stage);
      else if (oqc_defect_grade (self->profile->defects, stage, step->name,
                                 (const char *const *) words, findings, &mistake))
        {
          oqc_answer_add_all (flaws, (const char *const *) words);
          return TRUE;
        }
      else
        g_printerr ("  %s\n", mistake->message);
    }
  while (oqc_prompt_is_interactive ());

  g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_CANCELLED, "stopped at the prompt");
  return FALSE;
}

static gboolean
enter_light (gpointer data, const OqcStep *step, gboolean dark, OqcLight *out,
             GCancellable *cancellable, GError **error)
{
  g_autofree char *question =
      dark ? g_strdup ("  The glass is dark. Its luminance in cd/m², or 0 if that cannot be read: ")
           : g_strdup_printf ("  The glass shows %s. Its luminance in cd/m², x and y: ",
                              step->pattern);

  do
    {
      g_autofree char *answer = oqc_prompt_ask (data, question, cancellable);
      g_autoptr (GError) mistake = NULL;

      if (answer == NULL)
        break;
      if (oqc_inspector_parse_light (answer, dark, out, &mistake))
        return TRUE;
      g_printerr ("  %s\n", mistake->message);
    }
  while (oqc_prompt_is_interactive ());

  g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_CANCELLED, "stopped at the prompt");
  return FALSE;
}

static void
power_changed (gpointer data, OqcPowerState state)
{
  static const char *const notices[] = {
    [OQC_POWER_OFF] = "Power is off: safe to remove.",
    [OQC_POWER_ON] = "POWERED: do not remove the module.",
    [OQC_POWER_UNKNOWN] = "POWER MAY STILL BE ON: do not remove the module.",
  };

  ((OqcPrompt *) data)->presented = NULL;
  ((OqcPrompt *) data)->advice = (OqcLineAdvice){ 0 };
  g_printerr ("  %s\n", notices[state]);
}

static void
step_done (gpointer data, const OqcStep *step, OqcStepResult *result)
{
  if (step->kind == OQC_STEP_LINES)
    oqc_line_advice_load (result, &((OqcPrompt *) data)->advice);
  if (step->kind == OQC_STEP_LINES && result->note != NULL)
    g_printerr ("  %s: %s\n", step->title, result->note);
  if (step->unit == NULL || isnan (result->value))
    return;

  g_autofree char *value = oqc_quantity_format (result->value, step->unit);
  g_autofree char *limits = oqc_quantity_format_limits (step->min, step->max, step->unit);

  g_printerr ("  %s: %s, %s (%s)\n", step->title, value,
              result->status == OQC_STATUS_PASS ? "within limits" : "OUT OF LIMITS", limits);
}

OqcInspector
oqc_prompt_get_inspector (OqcPrompt *self)
{
  return (OqcInspector){
    .judge = judge,
    .present = present,
    .enter_light = enter_light,
    .power_changed = power_changed,
    .step_done = step_done,
    .data = self,
  };
}
