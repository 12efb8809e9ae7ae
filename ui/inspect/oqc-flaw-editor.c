#include "ui/inspect/oqc-flaw-editor.h"

#include "app/model/oqc-stored-text.h"
#include "app/model/oqc-wording.h"
#include "app/oqc-i18n.h"
#include "ui/inspect/oqc-defect-row.h"
#include "ui/inspect/oqc-photo.h"
#include "ui/oqc-frame-view.h"
#include "ui/oqc-key-button.h"
#include "ui/oqc-widgets.h"

/* Pixels that the mark moves at a press; with Shift it moves one. */
#define MARK_STRIDE 4
/* The list of flaws takes at most this part of the editor's height. */
#define LIST_SHARE 0.2

struct _OqcFlawEditor
{
  GtkBox parent_instance;
  OqcFlawSheet *sheet;
  guint shown_id, newest_id; /* of flaws */
  gboolean filling;          /* the fields change, and not by the operator's hand */
  GtkWindow *chooser;

  GtkLabel *size_names[OQC_MOST_SIZES];
  GtkWidget *sizes[OQC_MOST_SIZES];
  GtkWidget *remarks[OQC_N_REMARKS];

  GtkWidget *hint, *details;
  GtkBox *rows, *size_row, *remark_column;
  GtkScrolledWindow *scroller;
  GtkWidget *rule;
  GtkLabel *ruling, *reason, *place, *photo_problem;
  OqcFrameView *glass;
  GtkWidget *note, *photo_button;
  GtkImage *photo;
  GBytes *shown_photo;
};

G_DEFINE_FINAL_TYPE (OqcFlawEditor, oqc_flaw_editor, GTK_TYPE_BOX)

static void
give_keys_back (OqcFlawEditor *self)
{
  if (oqc_flaw_editor_get_typing (self) != NULL)
    gtk_root_set_focus (gtk_widget_get_root (GTK_WIDGET (self)), NULL);
}

static void
on_row_clicked (OqcFlawEditor *self, GtkWidget *row)
{
  oqc_flaw_sheet_select (self->sheet, oqc_widget_get_index (row));
}

static void
scroll_to_selected (OqcFlawEditor *self)
{
  GtkAdjustment *view = gtk_scrolled_window_get_vadjustment (self->scroller);
  GPtrArray *flaws =
      self->sheet != NULL ? (GPtrArray *) oqc_flaw_sheet_get_flaws (self->sheet) : NULL;
  double height = gtk_adjustment_get_upper (view);
  guint index = 0;

  if (flaws != NULL && g_ptr_array_find (flaws, oqc_flaw_sheet_get_selected (self->sheet), &index))
    gtk_adjustment_clamp_page (view, height * index / flaws->len,
                               height * (index + 1) / flaws->len);
}

static gboolean
scroll_on_tick (GtkWidget *widget, GdkFrameClock *clock, gpointer frames_left)
{
  scroll_to_selected (OQC_FLAW_EDITOR (widget));
  return --*(int *) frames_left > 0;
}

/* Whole rows only, and few enough to leave room for the picture to be marked. */
static void
limit_rows (OqcFlawEditor *self)
{
  GtkWidget *row = gtk_widget_get_first_child (GTK_WIDGET (self->rows));
  int gap = gtk_box_get_spacing (self->rows), height = 0;

  if (row == NULL)
    return;
  gtk_widget_measure (row, GTK_ORIENTATION_VERTICAL, -1, NULL, &height, NULL, NULL);

  int room = (int) (gtk_widget_get_height (GTK_WIDGET (self)) * LIST_SHARE);

  gtk_scrolled_window_set_max_content_height (
      self->scroller, MAX (2, room / (height + gap)) * (height + gap) - gap);
}

static void
show_rows (OqcFlawEditor *self)
{
  const GPtrArray *flaws = oqc_flaw_sheet_get_flaws (self->sheet);

  for (guint i = 0; i < flaws->len; i++)
    {
      OqcDefectRow *row = oqc_box_ensure_child (self->rows, i, OQC_TYPE_DEFECT_ROW);

      g_signal_handlers_disconnect_by_data (row, self);
      g_signal_connect_swapped (row, "clicked", G_CALLBACK (on_row_clicked), self);
      oqc_defect_row_show_flaw (row, flaws->pdata[i],
                                flaws->pdata[i] == oqc_flaw_sheet_get_selected (self->sheet));
    }
  oqc_box_truncate (self->rows, flaws->len);
  limit_rows (self);
  /* Only in the second frame from now does the list have its new height. */
  gtk_widget_add_tick_callback (GTK_WIDGET (self), scroll_on_tick,
                                g_memdup2 (&(int){ 2 }, sizeof (int)), g_free);
}

static void
fill_fields (OqcFlawEditor *self, const OqcFlaw *flaw)
{
  guint n_sizes = g_strv_length (flaw->defect->sizes);

  give_keys_back (self);
  for (guint i = 0; i < OQC_MOST_SIZES; i++)
    {
      g_autofree char *size =
          i < n_sizes ? oqc_wording_capitalize (oqc_wording_get_size_name (flaw->defect->sizes[i]))
                      : NULL;

      gtk_widget_set_visible (gtk_widget_get_parent (self->sizes[i]), size != NULL);
      if (size == NULL)
        continue;
      oqc_label_printf (self->size_names[i], _ ("%s in mm"), size);
      oqc_widget_set_accessible_name (self->sizes[i], gtk_label_get_text (self->size_names[i]));
      gtk_editable_set_text (GTK_EDITABLE (self->sizes[i]),
                             flaw->sizes[i] != NULL ? flaw->sizes[i] : "");
    }
  gtk_widget_set_visible (GTK_WIDGET (self->size_row), n_sizes > 0);
  gtk_editable_set_text (GTK_EDITABLE (self->note),
                         flaw->evidence.note != NULL ? flaw->evidence.note : "");
  oqc_label_set_or_hide (self->photo_problem, NULL);
  if (n_sizes > 0 && flaw->id > self->newest_id)
    gtk_widget_grab_focus (self->sizes[0]);
  self->newest_id = MAX (self->newest_id, flaw->id);
}

static void
show_rule (OqcFlawEditor *self, const OqcFlaw *flaw)
{
  const OqcFinding *finding = flaw->finding;
  g_autofree char *detail = finding != NULL ? oqc_stored_text_translate (finding->detail) : NULL;
  g_autofree char *ruling = finding != NULL ? oqc_wording_ruling (finding) : NULL;
  guint ruled = flaw->defect->ignore_if | flaw->defect->defect_if;

  gtk_widget_set_visible (GTK_WIDGET (self->remark_column), ruled != 0);
  for (guint i = 0; i < OQC_N_REMARKS; i++)
    {
      gtk_widget_set_visible (self->remarks[i], (ruled & 1U << i) != 0);
      gtk_check_button_set_active (GTK_CHECK_BUTTON (self->remarks[i]),
                                   (flaw->remarks & 1U << i) != 0);
    }
  gtk_widget_set_visible (self->rule, flaw->defect->sizes[0] != NULL || ruled != 0);
  oqc_widget_set_style (self->rule, "rule",
                        finding == NULL                 ? NULL
                        : finding->defect_class != NULL ? "is-defect"
                                                        : "let-go");
  oqc_label_set_plain (self->ruling, ruling != NULL ? ruling : _ ("Not graded yet"));
  oqc_label_set_plain (self->reason,
                       finding == NULL
                           ? _ ("Give each size as a number above 0, like 0.25, and press Enter.")
                       : *finding->detail != '\0' ? detail
                                                  : _ ("On your word, as it is not measured."));
}

static void
show_evidence (OqcFlawEditor *self, const OqcEvidence *evidence)
{
  if (evidence->place.known)
    oqc_label_printf (self->place, _ ("Marked at x %u, y %u"), evidence->place.x,
                      evidence->place.y);
  else
    gtk_label_set_text (self->place,
                        _ ("To mark it, touch the picture or use Ctrl and the arrows."));
  g_object_set (self->photo_button, "caption", evidence->has_photo ? _ ("Drop photo") : _ ("Photo"),
                NULL);
  gtk_widget_set_visible (GTK_WIDGET (self->photo), evidence->has_photo);
  if (evidence->photo == self->shown_photo || evidence->photo == NULL)
    return;

  g_autoptr (GdkTexture) texture = gdk_texture_new_from_bytes (evidence->photo, NULL);

  g_clear_pointer (&self->shown_photo, g_bytes_unref);
  self->shown_photo = g_bytes_ref (evidence->photo);
  gtk_image_set_from_paintable (self->photo, GDK_PAINTABLE (texture));
}

static void
close_chooser (OqcFlawEditor *self)
{
  g_clear_pointer (&self->chooser, gtk_window_destroy);
}

void
oqc_flaw_editor_show (OqcFlawEditor *self, OqcFlawSheet *sheet, gboolean cosmetic)
{
  const OqcFlaw *flaw = sheet != NULL ? oqc_flaw_sheet_get_selected (sheet) : NULL;

  g_set_object (&self->sheet, sheet);
  if (flaw == NULL)
    {
      give_keys_back (self);
      close_chooser (self);
    }
  gtk_widget_set_visible (self->hint, flaw == NULL);
  gtk_widget_set_visible (self->details, flaw != NULL);
  if (sheet != NULL)
    show_rows (self);
  if (flaw == NULL)
    return;

  const OqcFormat *format = cosmetic ? oqc_flaw_sheet_get_format (sheet) : NULL;
  g_autoptr (OqcFrame) dark = format != NULL ? oqc_frame_new (format) : NULL;

  self->filling = TRUE;
  if (flaw->id != self->shown_id)
    fill_fields (self, flaw);
  self->shown_id = flaw->id;
  show_rule (self, flaw);
  show_evidence (self, &flaw->evidence);
  self->filling = FALSE;
  gtk_widget_set_visible (GTK_WIDGET (self->glass), dark != NULL);
  oqc_frame_view_set_frame (self->glass, dark);
  oqc_frame_view_set_sheet (self->glass, sheet);
}

static void
on_field_changed (OqcFlawEditor *self, GtkWidget *field)
{
  if (self->filling || self->sheet == NULL)
    return;
  if (field == self->note)
    oqc_flaw_sheet_set_note (self->sheet, gtk_editable_get_text (GTK_EDITABLE (field)));
  for (guint i = 0; i < OQC_MOST_SIZES; i++)
    if (field == self->sizes[i])
      oqc_flaw_sheet_set_size (self->sheet, i, gtk_editable_get_text (GTK_EDITABLE (field)));
  for (guint i = 0; i < OQC_N_REMARKS; i++)
    if (field == self->remarks[i])
      oqc_flaw_sheet_toggle_remark (self->sheet, i);
}

/* Returns: (nullable) */
static GtkWidget *
find_focused_field (OqcFlawEditor *self)
{
  GtkWidget *focus = oqc_widget_get_focus_within (self);

  return focus != NULL ? gtk_widget_get_ancestor (focus, GTK_TYPE_ENTRY) : NULL;
}

const char *
oqc_flaw_editor_get_typing (OqcFlawEditor *self)
{
  GtkWidget *field = find_focused_field (self);

  return field != NULL ? gtk_editable_get_text (GTK_EDITABLE (field)) : NULL;
}

void
oqc_flaw_editor_leave_field (OqcFlawEditor *self)
{
  GtkWidget *field = find_focused_field (self);

  for (guint i = 0; i + 1 < OQC_MOST_SIZES; i++)
    if (field == self->sizes[i] && gtk_widget_is_visible (self->sizes[i + 1]))
      {
        gtk_widget_grab_focus (self->sizes[i + 1]);
        return;
      }
  give_keys_back (self);
}

static void
on_photo_loaded (GObject *source, GAsyncResult *result, gpointer id)
{
  OqcFlawEditor *self = OQC_FLAW_EDITOR (source);
  g_autoptr (GError) error = NULL;
  g_autoptr (GBytes) jpeg = g_task_propagate_pointer (G_TASK (result), &error);

  if (self->sheet == NULL)
    return;
  oqc_label_set_or_hide (self->photo_problem, error != NULL ? error->message : NULL);
  oqc_flaw_sheet_set_photo (self->sheet, GPOINTER_TO_UINT (id), jpeg);
}

static void
on_photo_chosen (OqcFlawEditor *self, int response)
{
  g_autoptr (GFile) file = response == GTK_RESPONSE_ACCEPT
                               ? gtk_file_chooser_get_file (GTK_FILE_CHOOSER (self->chooser))
                               : NULL;

  if (file != NULL && g_file_peek_path (file) != NULL)
    oqc_photo_load_async (self, g_file_peek_path (file), NULL, on_photo_loaded,
                          GUINT_TO_POINTER (self->shown_id));
  close_chooser (self);
}

static void
on_photo (OqcFlawEditor *self)
{
  if (oqc_flaw_sheet_get_selected (self->sheet)->evidence.has_photo)
    {
      oqc_flaw_sheet_set_photo (self->sheet, self->shown_id, NULL);
      return;
    }

  g_autoptr (GtkFileFilter) pictures = gtk_file_filter_new ();

  give_keys_back (self);
  close_chooser (self);
  /* Not the desktop's own dialog: that is another program, where the stop key would not work. */
  self->chooser = GTK_WINDOW (gtk_file_chooser_dialog_new (
      _ ("Choose a photo of the flaw"), oqc_widget_get_window (self), GTK_FILE_CHOOSER_ACTION_OPEN,
      _ ("_Cancel"), GTK_RESPONSE_CANCEL, _ ("_Attach"), GTK_RESPONSE_ACCEPT, NULL));
  gtk_file_filter_add_pixbuf_formats (pictures);
  gtk_file_chooser_set_filter (GTK_FILE_CHOOSER (self->chooser), pictures);
  gtk_window_set_modal (self->chooser, TRUE);
  g_signal_connect_swapped (self->chooser, "response", G_CALLBACK (on_photo_chosen), self);
  gtk_window_present (self->chooser);
}

static void
on_remove (OqcFlawEditor *self)
{
  oqc_flaw_sheet_remove (self->sheet);
}

gboolean
oqc_flaw_editor_handle_shortcut (OqcFlawEditor *self, guint keyval, gboolean shift,
                                 gboolean is_repeat)
{
  int stride = shift ? 1 : MARK_STRIDE;
  int right = (keyval == GDK_KEY_Right) - (keyval == GDK_KEY_Left);
  int down = (keyval == GDK_KEY_Down) - (keyval == GDK_KEY_Up);

  keyval = gdk_keyval_to_lower (keyval);
  if (self->sheet == NULL || oqc_flaw_sheet_get_selected (self->sheet) == NULL)
    return FALSE;
  if (right != 0 || down != 0)
    oqc_flaw_sheet_move_mark (self->sheet, right * stride, down * stride);
  /* Its release goes to the dialog, so the next press looks like a repeat. */
  else if (keyval == GDK_KEY_p)
    on_photo (self);
  else if (is_repeat)
    return TRUE;
  else if (keyval == GDK_KEY_n)
    gtk_widget_grab_focus (self->note);
  else if (keyval == GDK_KEY_m && gtk_widget_is_visible (self->sizes[0]))
    gtk_widget_grab_focus (self->sizes[0]);
  else if (keyval == GDK_KEY_Delete)
    on_remove (self);
  else if (keyval >= GDK_KEY_1 && keyval < GDK_KEY_1 + OQC_N_REMARKS)
    oqc_flaw_sheet_toggle_remark (self->sheet, keyval - GDK_KEY_1);
  else
    return FALSE;
  return TRUE;
}

static void
oqc_flaw_editor_dispose (GObject *object)
{
  OqcFlawEditor *self = OQC_FLAW_EDITOR (object);

  close_chooser (self);
  g_clear_object (&self->sheet);
  g_clear_pointer (&self->shown_photo, g_bytes_unref);
  G_OBJECT_CLASS (oqc_flaw_editor_parent_class)->dispose (object);
}

static void
oqc_flaw_editor_class_init (OqcFlawEditorClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = oqc_flaw_editor_dispose;
  g_type_ensure (OQC_TYPE_FRAME_VIEW);
  g_type_ensure (OQC_TYPE_KEY_BUTTON);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/inspect/oqc-flaw-editor.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcFlawEditor, hint);
  gtk_widget_class_bind_template_child (widget_class, OqcFlawEditor, details);
  gtk_widget_class_bind_template_child (widget_class, OqcFlawEditor, rows);
  gtk_widget_class_bind_template_child (widget_class, OqcFlawEditor, scroller);
  gtk_widget_class_bind_template_child (widget_class, OqcFlawEditor, size_row);
  gtk_widget_class_bind_template_child (widget_class, OqcFlawEditor, remark_column);
  gtk_widget_class_bind_template_child (widget_class, OqcFlawEditor, rule);
  gtk_widget_class_bind_template_child (widget_class, OqcFlawEditor, ruling);
  gtk_widget_class_bind_template_child (widget_class, OqcFlawEditor, reason);
  gtk_widget_class_bind_template_child (widget_class, OqcFlawEditor, place);
  gtk_widget_class_bind_template_child (widget_class, OqcFlawEditor, photo_problem);
  gtk_widget_class_bind_template_child (widget_class, OqcFlawEditor, glass);
  gtk_widget_class_bind_template_child (widget_class, OqcFlawEditor, note);
  gtk_widget_class_bind_template_child (widget_class, OqcFlawEditor, photo_button);
  gtk_widget_class_bind_template_child (widget_class, OqcFlawEditor, photo);
  gtk_widget_class_bind_template_callback (widget_class, on_field_changed);
  gtk_widget_class_bind_template_callback (widget_class, on_photo);
  gtk_widget_class_bind_template_callback (widget_class, on_remove);
}

static void
add_size_field (OqcFlawEditor *self, guint index)
{
  GtkWidget *column = gtk_box_new (GTK_ORIENTATION_VERTICAL, 2);

  self->size_names[index] =
      g_object_new (GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize", PANGO_ELLIPSIZE_END, NULL);
  self->sizes[index] = g_object_new (GTK_TYPE_ENTRY, "width-chars", 4, "max-width-chars", 4,
                                     "input-purpose", GTK_INPUT_PURPOSE_NUMBER, NULL);
  oqc_widget_set_style (self->size_names[index], "small", NULL);
  g_signal_connect_swapped (self->sizes[index], "changed", G_CALLBACK (on_field_changed), self);
  gtk_box_append (GTK_BOX (column), GTK_WIDGET (self->size_names[index]));
  gtk_box_append (GTK_BOX (column), self->sizes[index]);
  gtk_box_append (self->size_row, column);
}

static void
oqc_flaw_editor_init (OqcFlawEditor *self)
{
  static const char *const remarks[OQC_N_REMARKS] = {
    [OQC_REMARK_OUTSIDE] = N_ ("Outside the active area (Ctrl+1)"),
    [OQC_REMARK_CONTACT] = N_ ("It reaches a contact (Ctrl+2)"),
    [OQC_REMARK_VISIBLE] = N_ ("It affects the picture (Ctrl+3)"),
  };

  gtk_widget_init_template (GTK_WIDGET (self));
  oqc_frame_view_allow_any_scale (self->glass);
  for (guint i = 0; i < OQC_MOST_SIZES; i++)
    add_size_field (self, i);
  for (guint i = 0; i < OQC_N_REMARKS; i++)
    {
      self->remarks[i] =
          g_object_new (GTK_TYPE_CHECK_BUTTON, "label", _ (remarks[i]), "can-focus", FALSE, NULL);
      g_signal_connect_swapped (self->remarks[i], "toggled", G_CALLBACK (on_field_changed), self);
      gtk_box_append (self->remark_column, self->remarks[i]);
    }
}
