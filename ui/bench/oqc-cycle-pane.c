#include "ui/bench/oqc-cycle-pane.h"

#include "app/model/oqc-cycle-settings.h"
#include "app/model/oqc-wording.h"
#include "app/model/review/oqc-safeguards.h"
#include "ui/engineer/oqc-engineer-dialog.h"
#include "ui/frame/oqc-callout.h"
#include "ui/oqc-widgets.h"

#include <math.h>

#define MS_PER_S 1000.0

struct _OqcCyclePane
{
  GtkBox parent_instance;
  const char *db_path; /* nullable */

  GtkSpinButton *look_time;
  GtkDropDown *pass_key;
  GtkDropDown *fail_key;
  GtkDropDown *back_key;
  GtkSwitch *sound;
  GtkSpinButton *attention;
  GtkEditable *serial_pattern;
  OqcCallout *problem;
  GtkWidget *saved;
};

G_DEFINE_FINAL_TYPE (OqcCyclePane, oqc_cycle_pane, GTK_TYPE_BOX)

static GtkDropDown *
get_menu (OqcCyclePane *self, OqcPedal pedal)
{
  return pedal == OQC_PEDAL_PASS   ? self->pass_key
         : pedal == OQC_PEDAL_FAIL ? self->fail_key
                                   : self->back_key;
}

/* @error is nullable. */
static void
show_error (OqcCyclePane *self, const GError *error)
{
  g_autofree char *text = error != NULL ? oqc_wording_capitalize (error->message) : NULL;

  oqc_callout_set_text (self->problem, text);
}

static void
on_edited (OqcCyclePane *self)
{
  gtk_widget_set_visible (self->saved, FALSE);
}

static void
on_map (OqcCyclePane *self)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (OqcCycleSettings) settings = oqc_cycle_settings_load (&error);
  g_autoptr (GtkStringList) keys = gtk_string_list_new (NULL);

  if (settings == NULL)
    settings = oqc_cycle_settings_new ();
  for (guint i = 0; oqc_pedal_key_names[i] != NULL; i++)
    gtk_string_list_append (keys, oqc_pedal_key_get_label (i));
  for (OqcPedal pedal = 0; pedal < OQC_N_PEDALS; pedal++)
    {
      gtk_drop_down_set_model (get_menu (self, pedal), G_LIST_MODEL (keys));
      gtk_drop_down_set_selected (get_menu (self, pedal), settings->pedal_keys[pedal]);
    }
  gtk_spin_button_set_range (self->look_time, OQC_LOOK_TIME_MIN_MS / MS_PER_S,
                             OQC_LOOK_TIME_MAX_MS / MS_PER_S);
  gtk_spin_button_set_value (self->look_time, settings->look_time_ms / MS_PER_S);
  gtk_switch_set_active (self->sound, settings->sound);
  gtk_spin_button_set_value (self->attention, settings->attention_percent);
  gtk_editable_set_text (self->serial_pattern, settings->serial_pattern);
  show_error (self, error);
  on_edited (self);
}

static void
on_signed (gpointer data)
{
  gtk_widget_set_visible (OQC_CYCLE_PANE (data)->saved, TRUE);
}

static void
on_save (OqcCyclePane *self)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (OqcCycleSettings) settings = oqc_cycle_settings_load (NULL);

  if (settings == NULL)
    settings = oqc_cycle_settings_new ();
  gtk_spin_button_update (self->look_time);
  gtk_spin_button_update (self->attention);
  settings->look_time_ms = lround (gtk_spin_button_get_value (self->look_time) * MS_PER_S);
  for (OqcPedal pedal = 0; pedal < OQC_N_PEDALS; pedal++)
    settings->pedal_keys[pedal] = gtk_drop_down_get_selected (get_menu (self, pedal));
  settings->sound = gtk_switch_get_active (self->sound);
  settings->attention_percent = gtk_spin_button_get_value_as_int (self->attention);
  g_free (settings->serial_pattern);
  settings->serial_pattern = g_strdup (gtk_editable_get_text (self->serial_pattern));

  g_autofree char *changes = oqc_safeguards_describe_changes (settings);
  OqcEngineerAction action = { OQC_DEED_SET_CYCLE, .detail = changes, .cycle = settings };

  if (changes == NULL)
    gtk_widget_set_visible (self->saved, oqc_cycle_settings_save (settings, &error));
  else if (oqc_cycle_settings_check (settings, &error))
    oqc_engineer_dialog_present (oqc_widget_get_window (self), self->db_path, &action, on_signed,
                                 self);
  show_error (self, error);
}

void
oqc_cycle_pane_watch (OqcCyclePane *self, OqcStationModel *station)
{
  self->db_path = oqc_station_model_get_options (station)->db_path;
}

static void
oqc_cycle_pane_class_init (OqcCyclePaneClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  g_type_ensure (OQC_TYPE_CALLOUT);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/bench/oqc-cycle-pane.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcCyclePane, look_time);
  gtk_widget_class_bind_template_child (widget_class, OqcCyclePane, pass_key);
  gtk_widget_class_bind_template_child (widget_class, OqcCyclePane, fail_key);
  gtk_widget_class_bind_template_child (widget_class, OqcCyclePane, back_key);
  gtk_widget_class_bind_template_child (widget_class, OqcCyclePane, sound);
  gtk_widget_class_bind_template_child (widget_class, OqcCyclePane, attention);
  gtk_widget_class_bind_template_child (widget_class, OqcCyclePane, serial_pattern);
  gtk_widget_class_bind_template_child (widget_class, OqcCyclePane, problem);
  gtk_widget_class_bind_template_child (widget_class, OqcCyclePane, saved);
  gtk_widget_class_bind_template_callback (widget_class, on_map);
  gtk_widget_class_bind_template_callback (widget_class, on_edited);
  gtk_widget_class_bind_template_callback (widget_class, on_save);
}

static void
oqc_cycle_pane_init (OqcCyclePane *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
