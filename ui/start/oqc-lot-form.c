#include "ui/start/oqc-lot-form.h"

#include "app/model/oqc-briefing.h"
#include "app/model/oqc-wording.h"
#include "app/oqc-i18n.h"
#include "ui/frame/oqc-callout.h"
#include "ui/frame/oqc-file-entry.h"
#include "ui/oqc-key-button.h"
#include "ui/oqc-widgets.h"
#include "ui/start/oqc-clearance.h"
#include "ui/start/oqc-plan-view.h"

struct _OqcLotForm
{
  GtkBox parent_instance;
  OqcStationModel *station;
  gboolean filling;    /* a field changes, but not by the operator */
  gboolean is_refused; /* as it stands now */

  GtkLabel *title;
  GtkEditable *supplier;
  GtkEditable *size;
  GtkDropDown *part;
  GtkLabel *description;
  GtkWidget *bus_field;
  GtkDropDown *bus;
  GtkWidget *supply_field;
  GtkDropDown *supply;
  OqcFileEntry *serials;
  GtkCheckButton *tests_all;
  OqcPlanView *plan;
  OqcCallout *problem;
  GtkWidget *retry_button;
  GtkWidget *resume_button;
};

G_DEFINE_FINAL_TYPE (OqcLotForm, oqc_lot_form, GTK_TYPE_BOX)

static void
fill_menu (OqcLotForm *self, GtkDropDown *menu, const char *const *choices, const char *chosen)
{
  self->filling = TRUE;
  oqc_drop_down_offer (menu, choices, chosen);
  self->filling = FALSE;
}

static OqcLotEntry
read_entry (OqcLotForm *self)
{
  return (OqcLotEntry){
    .part = oqc_drop_down_get_text (self->part),
    .bus = oqc_drop_down_get_text (self->bus),
    .supply = oqc_drop_down_get_text (self->supply),
    .size = gtk_editable_get_text (self->size),
    .supplier = gtk_editable_get_text (self->supplier),
    .serials_path = oqc_file_entry_get_path (self->serials),
    .tests_all = gtk_check_button_get_active (self->tests_all),
  };
}

static void
on_edited (OqcLotForm *self)
{
  OqcLotEntry entry = read_entry (self);

  if (self->filling || entry.part == NULL)
    return;
  self->is_refused = FALSE;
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
    oqc_station_model_open_lot (self->station, &entry);
}

static void
focus_size (OqcLotForm *self)
{
  gtk_widget_grab_focus (GTK_WIDGET (self->size));
}

static void
on_resume (OqcLotForm *self)
{
  OqcLotDraft *draft = oqc_station_model_get_draft (self->station);
  OqcClearance clearance = { oqc_lot_draft_get_preview (draft),
                             oqc_lot_draft_get_suspended_class (draft) };

  if (clearance.suspended_class != NULL)
    oqc_clearance_ask (&clearance, GTK_WIDGET (self), self->station);
}

static gboolean
offers_several (GtkDropDown *menu)
{
  GListModel *list = gtk_drop_down_get_model (menu);

  return list != NULL && g_list_model_get_n_items (list) > 1;
}

static void
on_draft_changed (OqcLotForm *self, OqcLotDraft *draft)
{
  const OqcProfile *profile = oqc_lot_draft_get_profile (draft);
  const OqcLot *preview = oqc_lot_draft_get_preview (draft);
  g_autofree char *stop =
      preview != NULL
          ? oqc_briefing_describe_stop (preview, oqc_lot_draft_get_suspended_class (draft))
          : NULL;
  g_autofree char *doubt = preview != NULL ? oqc_wording_plan_doubt (preview->tallies) : NULL;
  const char *problem = stop != NULL ? stop : oqc_lot_draft_get_problem (draft);

  if (profile != NULL)
    {
      fill_menu (self, self->bus, (const char *const *) profile->buses, profile->bus);
      fill_menu (self, self->supply, (const char *const *) profile->supplies, profile->supply);
    }
  gtk_widget_set_visible (self->bus_field, offers_several (self->bus));
  gtk_widget_set_visible (self->supply_field, offers_several (self->supply));
  oqc_label_set_or_hide (self->description,
                         profile != NULL ? oqc_translate (profile->description) : NULL);
  oqc_plan_view_show (self->plan, preview);

  if (problem == NULL && self->is_refused)
    problem = oqc_station_model_get_refusal (self->station);
  oqc_callout_set_text (self->problem, problem != NULL ? problem : doubt);
  gtk_widget_set_visible (self->retry_button, profile == NULL);
  gtk_widget_set_visible (self->resume_button, stop != NULL);
}

/* The next lot is likely to be of the same module and supplier, but has its own size and units. */
static void
forget_lot (OqcLotForm *self)
{
  self->filling = TRUE;
  gtk_editable_set_text (self->size, "");
  oqc_file_entry_set_path (self->serials, "");
  gtk_check_button_set_active (self->tests_all, FALSE);
  oqc_plan_view_show (self->plan, NULL);
  self->filling = FALSE;
}

static void
on_station_changed (OqcLotForm *self)
{
  const char *name = oqc_station_model_get_new_name (self->station);
  g_autofree char *part = NULL;

  if (name == NULL)
    {
      forget_lot (self);
      return;
    }
  oqc_label_printf (self->title, _ ("New lot %s"), name);
  part = g_strdup (oqc_drop_down_get_text (self->part));
  fill_menu (self, self->part, oqc_station_model_get_parts (self->station), NULL);
  if (g_strcmp0 (part, oqc_drop_down_get_text (self->part)) != 0)
    on_part_chosen (self);
  else
    on_edited (self);
  self->is_refused = oqc_station_model_get_refusal (self->station) != NULL;
}

void
oqc_lot_form_watch (OqcLotForm *self, OqcStationModel *station)
{
  self->station = station;
  oqc_widget_watch (self, station, "changed", G_CALLBACK (on_station_changed));
  oqc_widget_watch (self, oqc_station_model_get_draft (station), "changed",
                    G_CALLBACK (on_draft_changed));
}

static gboolean
oqc_lot_form_grab_focus (GtkWidget *widget)
{
  return gtk_widget_grab_focus (GTK_WIDGET (OQC_LOT_FORM (widget)->supplier));
}

static void
oqc_lot_form_class_init (OqcLotFormClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  widget_class->grab_focus = oqc_lot_form_grab_focus;
  g_type_ensure (OQC_TYPE_CALLOUT);
  g_type_ensure (OQC_TYPE_FILE_ENTRY);
  g_type_ensure (OQC_TYPE_KEY_BUTTON);
  g_type_ensure (OQC_TYPE_PLAN_VIEW);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/start/oqc-lot-form.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, title);
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, supplier);
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, size);
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, part);
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, bus_field);
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, bus);
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, supply_field);
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, supply);
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, description);
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, serials);
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, tests_all);
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, plan);
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, problem);
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, retry_button);
  gtk_widget_class_bind_template_child (widget_class, OqcLotForm, resume_button);
  gtk_widget_class_bind_template_callback (widget_class, on_edited);
  gtk_widget_class_bind_template_callback (widget_class, focus_size);
  gtk_widget_class_bind_template_callback (widget_class, on_open);
  gtk_widget_class_bind_template_callback (widget_class, on_part_chosen);
  gtk_widget_class_bind_template_callback (widget_class, on_resume);
}

static void
oqc_lot_form_init (OqcLotForm *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
