#include "ui/oqc-lot-form.h"

#include "ui/oqc-widgets.h"

struct _OqcLotForm
{
  GtkBox parent_instance;
  OqcStationModel *station;
  GtkEditable *operator_name;
  gboolean filling; /* a choice changes, but not by the operator */

  GtkEditable *name;
  GtkDropDown *part;
  GtkLabel *description;
  GtkWidget *bus_field;
  GtkDropDown *bus;
  GtkWidget *supply_field;
  GtkDropDown *supply;
  GtkEditable *size;
  GtkLabel *plan;
  GtkWidget *problem_pane;
  GtkLabel *problem;
  GtkWidget *retry_button;
};

G_DEFINE_FINAL_TYPE (OqcLotForm, oqc_lot_form, GTK_TYPE_BOX)

/* Returns: (nullable) */
static const char *
get_choice (GtkDropDown *menu)
{
  GtkStringObject *item = gtk_drop_down_get_selected_item (menu);

  return item != NULL ? gtk_string_object_get_string (item) : NULL;
}

static gboolean
offers (GtkDropDown *menu, const char *const *choices)
{
  GListModel *list = gtk_drop_down_get_model (menu);
  guint i = 0;

  for (; list != NULL && choices != NULL && choices[i] != NULL; i++)
    if (g_strcmp0 (gtk_string_list_get_string (GTK_STRING_LIST (list), i), choices[i]) != 0)
      return FALSE;
  return list != NULL && i == g_list_model_get_n_items (list);
}

/* @choices and @chosen are nullable. */
static void
fill_menu (OqcLotForm *self, GtkDropDown *menu, const char *const *choices, const char *chosen)
{
  g_autofree char *wanted = g_strdup (chosen);

  self->filling = TRUE;
  if (!offers (menu, choices))
    {
      g_autoptr (GtkStringList) list = gtk_string_list_new (choices);

      gtk_drop_down_set_model (menu, G_LIST_MODEL (list));
    }
  for (guint i = 0; choices != NULL && choices[i] != NULL; i++)
    if (g_strcmp0 (choices[i], wanted) == 0)
      gtk_drop_down_set_selected (menu, i);
  self->filling = FALSE;
}

static OqcLotEntry
read_entry (OqcLotForm *self)
{
  return (OqcLotEntry){
    .name = gtk_editable_get_text (self->name),
    .part = get_choice (self->part),
    .bus = get_choice (self->bus),
    .supply = get_choice (self->supply),
    .size = gtk_editable_get_text (self->size),
  };
}

static void
on_edited (OqcLotForm *self)
{
  OqcLotEntry entry = read_entry (self);

  if (!self->filling && entry.part != NULL)
    oqc_lot_draft_update (oqc_station_model_get_draft (self->station), &entry);
}

static void
on_part_chosen (OqcLotForm *self)
{
  if (self->filling)
    return;
  fill_menu (self, self->bus, NULL, NULL);
  fill_menu (self, self->supply, NULL, NULL);
  on_edited (self);
}

static void
on_open (OqcLotForm *self)
{
  OqcLotEntry entry = read_entry (self);

  if (entry.part != NULL)
    oqc_station_model_open_lot (self->station, &entry, gtk_editable_get_text (self->operator_name));
}

static void
on_name_entered (OqcLotForm *self)
{
  gtk_widget_grab_focus (GTK_WIDGET (self->size));
}

static void
show_problem (OqcLotForm *self, const char *problem, gboolean can_retry)
{
  oqc_label_set_or_hide (self->problem, problem);
  gtk_widget_set_visible (self->problem_pane, problem != NULL);
  gtk_widget_set_visible (GTK_WIDGET (self->plan), problem == NULL);
  gtk_widget_set_visible (self->retry_button, can_retry);
}

static guint
count_choices (GtkDropDown *menu)
{
  GListModel *list = gtk_drop_down_get_model (menu);

  return list != NULL ? g_list_model_get_n_items (list) : 0;
}

static void
on_draft_changed (OqcLotForm *self, OqcLotDraft *draft)
{
  const OqcProfile *profile = oqc_lot_draft_get_profile (draft);
  const char *plan = oqc_lot_draft_get_plan (draft);

  if (profile != NULL)
    {
      fill_menu (self, self->bus, (const char *const *) profile->buses, profile->bus);
      fill_menu (self, self->supply, (const char *const *) profile->supplies, profile->supply);
    }
  gtk_widget_set_visible (self->bus_field, count_choices (self->bus) > 1);
  gtk_widget_set_visible (self->supply_field, count_choices (self->supply) > 1);
  oqc_label_set_or_hide (self->description, profile != NULL ? profile->description : NULL);
  gtk_label_set_text (self->plan,
                      plan != NULL ? plan : "Give the lot size to see the sampling plan.");
  show_problem (self, oqc_lot_draft_get_problem (draft), profile == NULL);
}

static void
on_station_changed (OqcLotForm *self)
{
  OqcStationStage stage = oqc_station_model_get_stage (self->station);
  const OqcNotice *refusal = oqc_station_model_get_problem (self->station);

  /* The next lot is likely to be of the same module and size, but never of the same name. */
  if (stage == OQC_STATION_INSPECTING)
    gtk_editable_set_text (self->name, "");
  if (stage != OQC_STATION_CHOOSING)
    return;
  if (refusal != NULL)
    {
      show_problem (self, refusal->detail, FALSE);
      return;
    }
  fill_menu (self, self->part, oqc_station_model_get_parts (self->station),
             get_choice (self->part));
  on_edited (self);
}

void
oqc_lot_form_watch (OqcLotForm *self, OqcStationModel *station, GtkEditable *operator_name)
{
  self->station = station;
  self->operator_name = operator_name;
  oqc_widget_watch (self, station, "changed", G_CALLBACK (on_station_changed));
  oqc_widget_watch (self, oqc_station_model_get_draft (station), "changed",
                    G_CALLBACK (on_draft_changed));
}

static gboolean
oqc_lot_form_grab_focus (GtkWidget *widget)
{
  return gtk_widget_grab_focus (GTK_WIDGET (OQC_LOT_FORM (widget)->name));
}

static void
oqc_lot_form_class_init (OqcLotFormClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  widget_class->grab_focus = oqc_lot_form_grab_focus;
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/oqc-lot-form.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, name);
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, part);
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, description);
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, bus_field);
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, bus);
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, supply_field);
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, supply);
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, size);
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, plan);
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, problem_pane);
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, problem);
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, retry_button);
  gtk_widget_class_bind_template_callback (widget_class, on_edited);
  gtk_widget_class_bind_template_callback (widget_class, on_part_chosen);
  gtk_widget_class_bind_template_callback (widget_class, on_open);
  gtk_widget_class_bind_template_callback (widget_class, on_name_entered);
}

static void
oqc_lot_form_init (OqcLotForm *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
