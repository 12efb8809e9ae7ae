#include "app/model/oqc-flaw-sheet.h"

#include "app/oqc-i18n.h"

struct _OqcFlawSheet
{
  GObject parent_instance;
  const OqcProfile *profile;
  const OqcStep *check;
  GPtrArray *earlier;
  GPtrArray *flaws;
  OqcFlaw *selected;
};

G_DEFINE_FINAL_TYPE (OqcFlawSheet, oqc_flaw_sheet, G_TYPE_OBJECT)

static guint changed_signal;

static void
flaw_free (gpointer data)
{
  OqcFlaw *flaw = data;

  for (guint i = 0; i < OQC_MOST_SIZES; i++)
    g_free (flaw->sizes[i]);
  oqc_evidence_clear (&flaw->evidence);
  g_clear_pointer (&flaw->finding, oqc_finding_free);
  g_free (flaw);
}

/* Returns: (transfer full): as oqc_defect_grade() takes it. */
static char *
write_flaw (const OqcFlaw *flaw)
{
  GString *text = g_string_new (flaw->defect->name);
  guint n_items = 0;

  for (guint i = 0; flaw->defect->sizes[i] != NULL; i++)
    if (flaw->sizes[i] != NULL)
      g_string_append_printf (text, "%c%s=%s", n_items++ == 0 ? ':' : ',', flaw->defect->sizes[i],
                              flaw->sizes[i]);
  for (guint i = 0; i < OQC_N_REMARKS; i++)
    if ((flaw->remarks & 1U << i) != 0)
      g_string_append_printf (text, "%c%s", n_items++ == 0 ? ':' : ',', oqc_remark_names[i]);
  return g_string_free (text, FALSE);
}

/* Any rule would let such a flaw go, though nobody can have seen it. */
static gboolean
has_size_zero (const OqcFlaw *flaw)
{
  for (guint i = 0; i < OQC_MOST_SIZES; i++)
    if (flaw->sizes[i] != NULL && g_ascii_strtod (flaw->sizes[i], NULL) == 0)
      return TRUE;
  return FALSE;
}

/* All of them, since one flaw can use up what is allowed of the next. */
static void
grade (OqcFlawSheet *self)
{
  g_autoptr (GPtrArray) findings = g_ptr_array_new ();

  g_ptr_array_extend (findings, self->earlier, NULL, NULL);
  for (guint i = 0; i < self->flaws->len; i++)
    {
      OqcFlaw *flaw = self->flaws->pdata[i];
      g_autofree char *text = write_flaw (flaw);

      g_clear_pointer (&flaw->finding, oqc_finding_free);
      if (!has_size_zero (flaw)
          && oqc_defect_grade (self->profile->defects, oqc_step_get_stage (self->check),
                               self->check->name, (const char *const[]){ text, NULL }, findings,
                               NULL))
        flaw->finding = findings->pdata[findings->len - 1];
    }
}

static void
changed (OqcFlawSheet *self)
{
  grade (self);
  g_signal_emit (self, changed_signal, 0);
}

OqcFlawSheet *
oqc_flaw_sheet_new (const OqcProfile *profile, const OqcStep *check, GPtrArray *earlier)
{
  OqcFlawSheet *self = g_object_new (OQC_TYPE_FLAW_SHEET, NULL);

  self->profile = profile;
  self->check = check;
  self->earlier = earlier;
  return self;
}

static const OqcDefect *
find_defect (OqcFlawSheet *self, guint index)
{
  for (guint i = 0; i < self->profile->defects->len; i++)
    {
      const OqcDefect *defect = self->profile->defects->pdata[i];

      if (defect->stage == oqc_step_get_stage (self->check) && index-- == 0)
        return defect;
    }
  return NULL;
}

static OqcFlaw *
add_flaw (OqcFlawSheet *self, const OqcDefect *defect)
{
  static guint last_id;

  self->selected = g_new (OqcFlaw, 1);
  *self->selected = (OqcFlaw){ ++last_id, defect };
  g_ptr_array_add (self->flaws, self->selected);
  return self->selected;
}

void
oqc_flaw_sheet_restore (OqcFlawSheet *self, OqcFlawSheet *recorded)
{
  for (guint i = 0; i < recorded->flaws->len; i++)
    {
      const OqcFlaw *earlier = recorded->flaws->pdata[i];
      OqcFlaw *flaw = add_flaw (self, earlier->defect);

      for (guint j = 0; j < OQC_MOST_SIZES; j++)
        flaw->sizes[j] = g_strdup (earlier->sizes[j]);
      flaw->remarks = earlier->remarks;
      flaw->recorded = TRUE;
      oqc_evidence_copy (&flaw->evidence, &earlier->evidence);
    }
  changed (self);
}

void
oqc_flaw_sheet_pick (OqcFlawSheet *self, guint index)
{
  const OqcDefect *defect = find_defect (self, index);

  if (defect == NULL)
    return;
  for (guint i = 0; defect->sizes[0] == NULL && i < self->flaws->len; i++)
    if (((OqcFlaw *) self->flaws->pdata[i])->defect == defect)
      {
        self->selected = self->flaws->pdata[i];
        oqc_flaw_sheet_remove (self);
        return;
      }
  add_flaw (self, defect);
  changed (self);
}

void
oqc_flaw_sheet_select (OqcFlawSheet *self, guint index)
{
  if (index >= self->flaws->len)
    return;
  self->selected = self->flaws->pdata[index];
  changed (self);
}

void
oqc_flaw_sheet_select_next (OqcFlawSheet *self, int step)
{
  guint index = 0;

  if (g_ptr_array_find (self->flaws, self->selected, &index))
    oqc_flaw_sheet_select (self, (index + self->flaws->len + step) % self->flaws->len);
}

void
oqc_flaw_sheet_remove (OqcFlawSheet *self)
{
  if (!g_ptr_array_remove (self->flaws, self->selected))
    return;
  self->selected = self->flaws->len > 0 ? self->flaws->pdata[self->flaws->len - 1] : NULL;
  changed (self);
}

void
oqc_flaw_sheet_set_size (OqcFlawSheet *self, guint index, const char *text)
{
  g_autofree char *size = g_strstrip (g_strdelimit (g_strdup (text), ",", '.'));

  if (self->selected == NULL || index >= g_strv_length (self->selected->defect->sizes))
    return;
  g_free (self->selected->sizes[index]);
  self->selected->sizes[index] = *size != '\0' ? g_steal_pointer (&size) : NULL;
  changed (self);
}

void
oqc_flaw_sheet_toggle_remark (OqcFlawSheet *self, OqcRemark remark)
{
  OqcFlaw *flaw = self->selected;

  if (flaw == NULL)
    return;
  flaw->remarks ^= 1U << remark & (flaw->defect->ignore_if | flaw->defect->defect_if);
  changed (self);
}

const OqcFormat *
oqc_flaw_sheet_get_format (OqcFlawSheet *self)
{
  for (guint i = 0; i < self->profile->steps->len; i++)
    {
      const OqcStep *step = self->profile->steps->pdata[i];

      if (step->frame != NULL)
        return oqc_frame_get_format (step->frame);
    }
  return NULL;
}

void
oqc_flaw_sheet_mark (OqcFlawSheet *self, int x, int y)
{
  const OqcFormat *format = oqc_flaw_sheet_get_format (self);

  if (self->selected == NULL || format == NULL)
    return;
  self->selected->evidence.place = (OqcPixel){ TRUE, CLAMP (x, 0, (int) format->width - 1),
                                               CLAMP (y, 0, (int) format->height - 1) };
  changed (self);
}

void
oqc_flaw_sheet_move_mark (OqcFlawSheet *self, int right, int down)
{
  const OqcFormat *format = oqc_flaw_sheet_get_format (self);

  if (self->selected == NULL || format == NULL)
    return;

  OqcPixel place = self->selected->evidence.place;

  if (place.known)
    oqc_flaw_sheet_mark (self, (int) place.x + right, (int) place.y + down);
  else
    oqc_flaw_sheet_mark (self, format->width / 2, format->height / 2);
}

void
oqc_flaw_sheet_set_note (OqcFlawSheet *self, const char *text)
{
  if (self->selected == NULL)
    return;
  oqc_evidence_set_note (&self->selected->evidence, text);
  changed (self);
}

void
oqc_flaw_sheet_set_photo (OqcFlawSheet *self, guint id, GBytes *jpeg)
{
  for (guint i = 0; i < self->flaws->len; i++)
    if (((OqcFlaw *) self->flaws->pdata[i])->id == id)
      oqc_evidence_set_photo (&((OqcFlaw *) self->flaws->pdata[i])->evidence, jpeg);
  changed (self);
}

const GPtrArray *
oqc_flaw_sheet_get_flaws (OqcFlawSheet *self)
{
  return self->flaws;
}

const OqcFlaw *
oqc_flaw_sheet_get_selected (OqcFlawSheet *self)
{
  return self->selected;
}

guint
oqc_flaw_sheet_count (OqcFlawSheet *self, const OqcDefect *defect)
{
  guint count = 0;

  for (guint i = 0; i < self->flaws->len; i++)
    count += ((OqcFlaw *) self->flaws->pdata[i])->defect == defect;
  return count;
}

char *
oqc_flaw_sheet_list (OqcFlawSheet *self, gboolean recorded)
{
  GString *titles = g_string_new (NULL);

  for (guint i = 0; i < self->flaws->len; i++)
    {
      const OqcFlaw *flaw = self->flaws->pdata[i];

      if (flaw->recorded == recorded)
        g_string_append_printf (titles, "%s%s", titles->len > 0 ? "; " : "",
                                oqc_translate (flaw->defect->title));
    }
  return g_string_free (titles, titles->len == 0);
}

gboolean
oqc_flaw_sheet_is_complete (OqcFlawSheet *self)
{
  for (guint i = 0; i < self->flaws->len; i++)
    if (((OqcFlaw *) self->flaws->pdata[i])->finding == NULL)
      return FALSE;
  return self->flaws->len > 0;
}

gboolean
oqc_flaw_sheet_has_defect (OqcFlawSheet *self)
{
  for (guint i = 0; i < self->flaws->len; i++)
    {
      const OqcFinding *finding = ((OqcFlaw *) self->flaws->pdata[i])->finding;

      if (finding == NULL || finding->defect_class != NULL)
        return TRUE;
    }
  return FALSE;
}

OqcAnswer *
oqc_flaw_sheet_finish (OqcFlawSheet *self)
{
  OqcAnswer *answer = oqc_answer_new ();

  for (guint i = 0; i < self->flaws->len; i++)
    {
      OqcFlaw *flaw = self->flaws->pdata[i];
      g_autofree char *text = write_flaw (flaw);

      oqc_evidence_copy (&oqc_answer_add (answer, text)->evidence, &flaw->evidence);
      g_ptr_array_add (self->earlier, g_steal_pointer (&flaw->finding));
      flaw->recorded = TRUE;
    }
  return answer;
}

static void
oqc_flaw_sheet_finalize (GObject *object)
{
  g_ptr_array_unref (OQC_FLAW_SHEET (object)->flaws);
  G_OBJECT_CLASS (oqc_flaw_sheet_parent_class)->finalize (object);
}

static void
oqc_flaw_sheet_class_init (OqcFlawSheetClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = oqc_flaw_sheet_finalize;
  changed_signal = g_signal_new ("changed", OQC_TYPE_FLAW_SHEET, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 0);
}

static void
oqc_flaw_sheet_init (OqcFlawSheet *self)
{
  self->flaws = g_ptr_array_new_with_free_func (flaw_free);
}
