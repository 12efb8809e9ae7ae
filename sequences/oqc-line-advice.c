#include "sequences/oqc-line-advice.h"

#include "pattern-library/oqc-frame.h"

#include <string.h>

/* These are stored, and read back: never reword one. */
#define ADVICE "advice: "
#define JOINT "; "
#define NO_SUSPECT "no suspect line; a short that draws no extra current would not show"

static const char *const axis_words[] = { "row ", "column " };
static const char *const state_words[] = {
  [OQC_LINE_DEAD] = " is dark or stuck on",
  [OQC_LINE_HEAVY] = " seems shorted",
};

gboolean
oqc_line_advice_add (OqcLineAdvice *self, OqcSuspect suspect)
{
  guint place = self->n_suspects;

  if (place == OQC_MOST_SUSPECTS)
    return FALSE;
  for (; place > 0 && self->suspects[place - 1].axis == suspect.axis
         && self->suspects[place - 1].index > suspect.index;
       place--)
    self->suspects[place] = self->suspects[place - 1];
  self->suspects[place] = suspect;
  self->n_suspects++;
  return TRUE;
}

OqcLineState
oqc_line_advice_get_state (const OqcLineAdvice *self, OqcAxis axis, guint index)
{
  for (guint i = 0; i < self->n_suspects; i++)
    if (self->suspects[i].axis == axis && self->suspects[i].index == index)
      return self->suspects[i].state;
  return OQC_LINE_GOOD;
}

char *
oqc_line_advice_describe (const OqcLineAdvice *self)
{
  GString *text = g_string_new (self->n_suspects == 0 && self->doubt == NULL ? NO_SUSPECT : NULL);

  for (const OqcSuspect *one = self->suspects; one < self->suspects + self->n_suspects; one++)
    g_string_append_printf (text, "%s%s%u%s", text->len > 0 ? JOINT : "", axis_words[one->axis],
                            one->index, state_words[one->state]);
  if (self->doubt != NULL)
    g_string_append_printf (text, "%s%s", text->len > 0 ? JOINT : "", self->doubt);
  return g_string_free (text, FALSE);
}

void
oqc_line_advice_store (const OqcLineAdvice *self, gboolean only_advises, OqcStepResult *result)
{
  g_autofree char *text = oqc_line_advice_describe (self);
  const char *prefix = "";

  result->status = OQC_STATUS_PASS;
  if (self->n_suspects > 0 && only_advises)
    prefix = ADVICE;
  else if (self->n_suspects > 0)
    result->status = OQC_STATUS_FAIL;
  else if (self->doubt != NULL)
    result->status = only_advises ? OQC_STATUS_NOT_TESTED : OQC_STATUS_NOT_RUN;
  result->note = g_strconcat (prefix, text, NULL);
}

static void
load_clause (const char *clause, OqcLineAdvice *out)
{
  for (OqcAxis axis = 0; axis < OQC_N_AXES; axis++)
    if (g_str_has_prefix (clause, axis_words[axis]))
      {
        char *rest = NULL;
        guint64 index = g_ascii_strtoull (clause + strlen (axis_words[axis]), &rest, 10);

        for (OqcLineState state = OQC_LINE_DEAD; state <= OQC_LINE_HEAVY; state++)
          if (index < OQC_FRAME_MAX_SIDE && g_str_equal (rest, state_words[state]))
            oqc_line_advice_add (out, (OqcSuspect){ axis, index, state });
      }
}

gboolean
oqc_line_advice_load (const OqcStepResult *result, OqcLineAdvice *out)
{
  *out = (OqcLineAdvice){ 0 };
  if (result == NULL || result->note == NULL
      || (result->status != OQC_STATUS_PASS && result->status != OQC_STATUS_FAIL))
    return FALSE;
  if (g_str_equal (result->note, NO_SUSPECT))
    return TRUE;

  gsize start = g_str_has_prefix (result->note, ADVICE) ? strlen (ADVICE) : 0;
  g_auto (GStrv) clauses = g_strsplit (result->note + start, JOINT, -1);

  for (GStrv clause = clauses; *clause != NULL; clause++)
    load_clause (*clause, out);
  return out->n_suspects > 0;
}

gboolean
oqc_line_advice_is_warning (const OqcStepResult *result)
{
  return result != NULL && result->status == OQC_STATUS_PASS && result->note != NULL
         && g_str_has_prefix (result->note, ADVICE);
}
