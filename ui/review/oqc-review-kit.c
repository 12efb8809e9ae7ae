#include "ui/review/oqc-review-kit.h"

#include "app/oqc-i18n.h"
#include "ui/oqc-widgets.h"
#include "ui/review/oqc-grid-holder.h"

#define GAP 10

static gpointer
append (GtkBox *box, gpointer widget, const char *style)
{
  if (style != NULL)
    gtk_widget_add_css_class (widget, style);
  gtk_box_append (box, widget);
  return widget;
}

GtkBox *
oqc_kit_add_row (GtkBox *box, const char *style)
{
  return append (box, gtk_box_new (GTK_ORIENTATION_HORIZONTAL, GAP), style);
}

GtkBox *
oqc_kit_add_column (GtkBox *box, const char *style)
{
  return append (box, gtk_box_new (GTK_ORIENTATION_VERTICAL, 0), style);
}

GtkBox *
oqc_kit_add_halves (GtkBox *box)
{
  GtkBox *row = oqc_kit_add_row (box, NULL);

  gtk_box_set_homogeneous (row, TRUE);
  return row;
}

GtkBox *
oqc_kit_add_scroller (GtkBox *box)
{
  GtkWidget *column = gtk_box_new (GTK_ORIENTATION_VERTICAL, GAP);
  GtkWidget *viewport = g_object_new (GTK_TYPE_VIEWPORT, "scroll-to-focus", TRUE, "vscroll-policy",
                                      GTK_SCROLL_NATURAL, "child", column, NULL);

  append (box,
          g_object_new (GTK_TYPE_SCROLLED_WINDOW, "vexpand", TRUE, "hscrollbar-policy",
                        GTK_POLICY_NEVER, "child", viewport, NULL),
          NULL);
  return GTK_BOX (column);
}

GtkBox *
oqc_kit_add_card (GtkBox *box, const char *title)
{
  GtkBox *card = oqc_kit_add_column (box, "sheet");

  gtk_box_set_spacing (card, 8);
  if (title != NULL)
    oqc_kit_add_text (card, title, "sheet-title");
  return card;
}

static GtkWidget *
new_text (const char *text)
{
  GtkWidget *label = g_object_new (GTK_TYPE_LABEL, "xalign", 0.0, "wrap", TRUE, "wrap-mode",
                                   PANGO_WRAP_WORD_CHAR, "hexpand", TRUE, NULL);

  oqc_label_set_plain (GTK_LABEL (label), text);
  return label;
}

GtkLabel *
oqc_kit_add_text (GtkBox *box, const char *text, const char *style)
{
  return append (box, new_text (text), style);
}

GtkLabel *
oqc_kit_take_text (GtkBox *box, char *text, const char *style)
{
  g_autofree char *taken = text;

  return oqc_kit_add_text (box, taken, style);
}

GtkWidget *
oqc_kit_add_icon (GtkBox *box, const char *name)
{
  return append (box,
                 g_object_new (GTK_TYPE_IMAGE, "icon-name", name, "accessible-role",
                               GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL),
                 NULL);
}

static GtkWidget *
new_word (OqcWord word)
{
  GtkWidget *label =
      g_object_new (GTK_TYPE_LABEL, "halign", GTK_ALIGN_START, "valign", GTK_ALIGN_CENTER, NULL);

  oqc_label_set_plain (GTK_LABEL (label), word.text);
  oqc_widget_set_style (label, "pill-word", word.style);
  return label;
}

void
oqc_kit_add_word (GtkBox *box, OqcWord word)
{
  if (*word.text != '\0')
    append (box, new_word (word), NULL);
}

GtkBox *
oqc_kit_add_note (GtkBox *box, const char *text, const char *style, const char *icon)
{
  GtkBox *row = append (box, gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 0), NULL);

  oqc_widget_set_style (row, "note", style);
  oqc_kit_add_icon (row, icon);
  oqc_kit_add_text (row, text, NULL);
  return row;
}

static GtkWidget *
new_link (const char *label, const char *lot_name, guint sample)
{
  GtkWidget *button = gtk_button_new_with_label (label);

  g_object_set (gtk_button_get_child (GTK_BUTTON (button)), "ellipsize", PANGO_ELLIPSIZE_MIDDLE,
                "width-chars", (int) MIN (g_utf8_strlen (label, -1), 16), "max-width-chars", 30,
                NULL);
  gtk_actionable_set_action_target (GTK_ACTIONABLE (button), "(su)", lot_name, sample);
  gtk_actionable_set_action_name (GTK_ACTIONABLE (button), "review.open");
  gtk_widget_set_valign (button, GTK_ALIGN_CENTER);
  return button;
}

GtkWidget *
oqc_kit_add_link (GtkBox *box, const char *label, const char *lot_name, guint sample)
{
  return append (box, new_link (label, lot_name, sample), NULL);
}

static GtkWidget *
new_cell (const OqcColumn *column, const char *text, const char *style)
{
  GtkWidget *cell = column->kind == OQC_COLUMN_WIDE ? new_text (text) : gtk_label_new (text);

  gtk_label_set_xalign (GTK_LABEL (cell), column->kind == OQC_COLUMN_NUMBER ? 1 : 0);
  if (column->kind == OQC_COLUMN_TEXT)
    g_object_set (cell, "ellipsize", PANGO_ELLIPSIZE_END, "max-width-chars", 30, "width-chars",
                  (int) MIN (g_utf8_strlen (text, -1), 20), NULL);
  oqc_widget_set_style (cell, style, NULL);
  return cell;
}

static GtkGrid *
add_grid (GtkBox *box, const char *style)
{
  GtkWidget *grid = gtk_grid_new ();

  gtk_widget_add_css_class (grid, style);
  gtk_box_append (box, oqc_grid_holder_new (grid));
  return GTK_GRID (grid);
}

void
oqc_kit_add_table (GtkBox *box, const OqcListing *listing, gboolean links)
{
  GtkGrid *grid = add_grid (box, "few-rows");

  for (int x = 0; listing->columns[x].title != NULL; x++)
    {
      const OqcColumn *column = &listing->columns[x];

      gtk_grid_attach (grid, new_cell (column, _ (column->title), "section"), x, 0, 1, 1);
      for (guint y = 0; y < listing->rows->len; y++)
        {
          OqcListRow *row = listing->rows->pdata[y];
          OqcWord word = { oqc_list_row_get_text (row, x), oqc_list_row_get_style (row, x) };
          guint sample;
          const char *lot_name = oqc_list_row_get_target (row, &sample);

          gtk_grid_attach (grid,
                           links && x == 0 ? new_link (word.text, lot_name, sample)
                           : column->kind == OQC_COLUMN_TAG
                               ? new_word (word)
                               : new_cell (column, word.text, word.style),
                           x, (int) y + 1, 1, 1);
        }
    }
}

GtkGrid *
oqc_kit_add_facts (GtkBox *box)
{
  return add_grid (box, "facts");
}

void
oqc_kit_add_fact (GtkGrid *facts, const char *name, const char *value)
{
  if (value == NULL || *value == '\0')
    return;

  GtkWidget *label = g_object_new (GTK_TYPE_LABEL, "xalign", 0.0, "yalign", 0.0, NULL);

  oqc_label_set_plain (GTK_LABEL (label), name);
  gtk_widget_add_css_class (label, "dim-label");
  gtk_grid_attach_next_to (facts, label, NULL, GTK_POS_BOTTOM, 1, 1);
  gtk_grid_attach_next_to (facts, new_text (value), label, GTK_POS_RIGHT, 1, 1);
}

void
oqc_kit_take_fact (GtkGrid *facts, const char *name, char *value)
{
  oqc_kit_add_fact (facts, name, value);
  g_free (value);
}

static OqcColour
look_up_colour (GtkWidget *widget, const char *name)
{
  GdkRGBA colour = { 0.5F, 0.5F, 0.5F, 1 };

  gtk_style_context_lookup_color (gtk_widget_get_style_context (widget), name, &colour);
  return (OqcColour){ colour.red, colour.green, colour.blue };
}

static OqcColour
mix (OqcColour paper, OqcColour ink, double share)
{
  return (OqcColour){ paper.red + (ink.red - paper.red) * share,
                      paper.green + (ink.green - paper.green) * share,
                      paper.blue + (ink.blue - paper.blue) * share };
}

static void
draw_chart (GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer exhibit)
{
  GtkWidget *widget = GTK_WIDGET (area);
  const PangoFontDescription *font =
      pango_context_get_font_description (gtk_widget_get_pango_context (widget));
  OqcColour paper = look_up_colour (widget, "view_bg_color");
  OqcColour text = look_up_colour (widget, "view_fg_color");
  OqcInk ink = {
    .text = mix (paper, text, 0.85),
    .grid = mix (paper, text, 0.14),
    .fill = mix (paper, look_up_colour (widget, "accent_bg_color"), 0.5),
    .alarm = look_up_colour (widget, "fail_ink"),
    .font_size = 0.8 * pango_units_to_double (pango_font_description_get_size (font)),
    .translate = oqc_translate,
  };

  oqc_chart_draw (((OqcExhibit *) exhibit)->chart, cr, width, height, &ink);
}

void
oqc_kit_add_chart (GtkBox *box, OqcExhibit *exhibit, const char *style)
{
  GtkDrawingArea *area = append (
      box, g_object_new (GTK_TYPE_DRAWING_AREA, "accessible-role", GTK_ACCESSIBLE_ROLE_IMG, NULL),
      style);

  oqc_widget_set_accessible_name (area, exhibit->title);
  gtk_drawing_area_set_draw_func (area, draw_chart, oqc_exhibit_ref (exhibit), oqc_exhibit_unref);
}

GtkBox *
oqc_kit_add_exhibit (GtkBox *box, OqcExhibit *exhibit, const char *style)
{
  GtkBox *card = oqc_kit_add_card (box, exhibit->title);

  if (exhibit->chart != NULL)
    oqc_kit_add_chart (card, exhibit, style);
  oqc_kit_add_text (card, exhibit->caption, "remark");
  return card;
}

static void
on_clicked (GtkWidget *button, gpointer func)
{
  void (*clicked) (OqcReviewView *, GtkWidget *) = func;
  GtkWidget *menu = gtk_widget_get_ancestor (button, GTK_TYPE_POPOVER);

  if (menu != NULL)
    gtk_popover_popdown (GTK_POPOVER (menu));
  clicked (OQC_REVIEW_VIEW (gtk_widget_get_ancestor (button, OQC_TYPE_REVIEW_VIEW)), button);
}

GtkWidget *
oqc_kit_add_button (GtkBox *box, const char *label,
                    void (*clicked) (OqcReviewView *view, GtkWidget *button))
{
  GtkWidget *button = append (box, gtk_button_new_with_label (label), NULL);

  if (gtk_widget_has_css_class (GTK_WIDGET (box), "choices"))
    {
      gtk_button_set_has_frame (GTK_BUTTON (button), FALSE);
      gtk_widget_set_halign (gtk_button_get_child (GTK_BUTTON (button)), GTK_ALIGN_START);
    }
  gtk_widget_set_valign (button, GTK_ALIGN_CENTER);
  g_signal_connect (button, "clicked", G_CALLBACK (on_clicked), clicked);
  return button;
}

static void
sign (OqcReviewView *view, GtkWidget *button)
{
  oqc_review_view_sign (view, g_object_get_data (G_OBJECT (button), "deed"));
}

GtkWidget *
oqc_kit_add_action (GtkBox *box, const char *label, const OqcEngineerAction *action)
{
  GtkWidget *button = oqc_kit_add_button (box, label, sign);

  g_object_set_data_full (G_OBJECT (button), "deed", oqc_engineer_action_copy (action),
                          (GDestroyNotify) oqc_engineer_action_free);
  return button;
}

GtkBox *
oqc_kit_add_menu (GtkBox *box, const char *label, const char *name)
{
  GtkWidget *column = gtk_box_new (GTK_ORIENTATION_VERTICAL, 0);
  GtkWidget *popover = g_object_new (GTK_TYPE_POPOVER, "child", column, "has-arrow", FALSE, NULL);
  GtkWidget *button = append (box,
                              g_object_new (GTK_TYPE_MENU_BUTTON, "label", label, "popover",
                                            popover, "valign", GTK_ALIGN_CENTER, NULL),
                              NULL);

  gtk_widget_add_css_class (column, "choices");
  oqc_kit_name_menu (button, name);
  return GTK_BOX (column);
}

void
oqc_kit_name_menu (GtkWidget *menu, const char *name)
{
  oqc_widget_set_accessible_name (gtk_widget_get_first_child (menu), name);
  oqc_widget_set_accessible_name (menu, name);
}

GtkSearchEntry *
oqc_kit_add_search (GtkBox *box, const char *name, const char *hint)
{
  GtkSearchEntry *entry = append (
      box, g_object_new (GTK_TYPE_SEARCH_ENTRY, "placeholder-text", hint, "search-delay", 60, NULL),
      NULL);

  oqc_widget_set_accessible_name (entry, name);
  return entry;
}
