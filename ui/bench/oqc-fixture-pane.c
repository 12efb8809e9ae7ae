#include "ui/bench/oqc-fixture-pane.h"

#include "app/bench/oqc-bench-choice.h"
#include "app/oqc-i18n.h"
#include "ui/bench/oqc-fact-row.h"
#include "ui/frame/oqc-callout.h"
#include "ui/frame/oqc-file-entry.h"
#include "ui/oqc-widgets.h"

struct _OqcFixturePane
{
  GtkBox parent_instance;
  OqcStationModel *station;
  OqcBenchModel *bench;

  GtkLabel *in_use;
  OqcCallout *problem;
  OqcCallout *other_fixture;
  OqcFileEntry *file;
  GtkLabel *devices_title;
  GtkBox *devices;
  GtkWidget *no_devices;
  GtkDropDown *part;
  GtkDropDown *bus;
  GtkDropDown *supply;
  GtkWidget *write_button;
};

G_DEFINE_FINAL_TYPE (OqcFixturePane, oqc_fixture_pane, GTK_TYPE_BOX)

static void
on_file_chosen (OqcFixturePane *self)
{
  const char *path = oqc_file_entry_get_path (self->file);

  if (*path != '\0')
    oqc_station_model_choose_fixture (self->station, path);
}

static void
on_use_virtual (OqcFixturePane *self)
{
  oqc_station_model_choose_fixture (self->station, OQC_VIRTUAL_FIXTURE);
}

static void
on_scan (OqcFixturePane *self)
{
  oqc_bench_model_scan_computer (self->bench, oqc_station_model_get_fixture (self->station));
}

/* The first entry stands for "not known", so that no wiring is ever assumed. */
static const char *
get_wiring (GtkDropDown *menu)
{
  return gtk_drop_down_get_selected (menu) > 0 ? oqc_drop_down_get_text (menu) : NULL;
}

static void
on_write (OqcFixturePane *self)
{
  oqc_bench_model_write_fixture (self->bench, &(OqcLotEntry){ oqc_drop_down_get_text (self->part),
                                                              get_wiring (self->bus),
                                                              get_wiring (self->supply) });
}

static void
list_device (OqcFixturePane *self, const OqcFoundDevice *device)
{
  static const char *const roles[] = {
    [OQC_ROLE_UNKNOWN] = N_ ("Unknown"),         [OQC_ROLE_ADAPTER] = N_ ("Adapter"),
    [OQC_ROLE_SUPPLY] = N_ ("Power supply"),     [OQC_ROLE_METER] = N_ ("Multimeter"),
    [OQC_ROLE_LIGHT_METER] = N_ ("Light meter"),
  };
  const char *address = device->serial != NULL ? device->serial : device->port;
  g_autofree char *detail = address != NULL ? g_strjoin ("\n", address, device->problem, NULL)
                                            : g_strdup (device->problem);
  OqcFactKind kind = device->role == OQC_ROLE_UNKNOWN ? OQC_FACT_PLAIN : OQC_FACT_GOOD;

  oqc_fact_row_append (self->devices, device->problem != NULL ? OQC_FACT_BAD : kind, device->model,
                       detail, _ (roles[device->role]));
}

static void
on_surveyed (OqcFixturePane *self)
{
  const OqcSurvey *survey = oqc_bench_model_get_survey (self->bench);
  guint n_devices = survey->devices != NULL ? survey->devices->len : 0;

  oqc_box_truncate (self->devices, 0);
  for (guint i = 0; i < n_devices; i++)
    list_device (self, survey->devices->pdata[i]);
  gtk_widget_set_visible (self->no_devices, n_devices == 0);
  gtk_widget_set_sensitive (self->write_button, n_devices > 0 && !survey->is_virtual);
  gtk_label_set_text (self->devices_title, survey->is_virtual ? _ ("On the virtual bench")
                                                              : _ ("Plugged into this computer"));
  oqc_callout_set_text (self->other_fixture, survey->other_fixture);
  oqc_drop_down_offer (self->part, (const char *const *) survey->parts, NULL);
}

static void
on_station_changed (OqcFixturePane *self)
{
  const char *fixture = oqc_station_model_get_fixture (self->station);
  const char *name = oqc_station_model_get_bench_name (self->station);
  gboolean has_none = oqc_station_model_get_stage (self->station) == OQC_STATION_NO_FIXTURE;

  oqc_label_set_plain (self->in_use, *name != '\0' ? name : _ ("None"));
  oqc_callout_set_text (self->problem,
                        has_none ? NULL : oqc_station_model_get_refusal (self->station));
  if (fixture != NULL && !oqc_station_model_is_virtual (self->station))
    oqc_file_entry_set_path (self->file, fixture);
}

static void
on_bench_changed (OqcFixturePane *self)
{
  gtk_widget_set_sensitive (GTK_WIDGET (self), !oqc_bench_model_is_live (self->bench));
}

static void
offer_wirings (GtkDropDown *menu, const char *const *names)
{
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  g_auto (GStrv) choices = NULL;

  g_strv_builder_add (builder, _ ("Not known"));
  g_strv_builder_addv (builder, (const char **) names);
  choices = g_strv_builder_end (builder);
  oqc_drop_down_offer (menu, (const char *const *) choices, NULL);
}

void
oqc_fixture_pane_watch (OqcFixturePane *self, OqcStationModel *station)
{
  self->station = station;
  self->bench = oqc_station_model_get_bench (station);
  offer_wirings (self->bus, oqc_bus_names);
  offer_wirings (self->supply, oqc_supply_mode_names);
  oqc_widget_watch (self, station, "changed", G_CALLBACK (on_station_changed));
  oqc_widget_watch (self, self->bench, "surveyed", G_CALLBACK (on_surveyed));
  oqc_widget_watch (self, self->bench, "changed", G_CALLBACK (on_bench_changed));
}

static void
oqc_fixture_pane_class_init (OqcFixturePaneClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  g_type_ensure (OQC_TYPE_CALLOUT);
  g_type_ensure (OQC_TYPE_FILE_ENTRY);
  gtk_widget_class_set_template_from_resource (widget_class, "/oqc/bench/oqc-fixture-pane.ui");
  gtk_widget_class_bind_template_child (widget_class, OqcFixturePane, in_use);
  gtk_widget_class_bind_template_child (widget_class, OqcFixturePane, problem);
  gtk_widget_class_bind_template_child (widget_class, OqcFixturePane, other_fixture);
  gtk_widget_class_bind_template_child (widget_class, OqcFixturePane, file);
  gtk_widget_class_bind_template_child (widget_class, OqcFixturePane, no_devices);
  gtk_widget_class_bind_template_child (widget_class, OqcFixturePane, devices_title);
  gtk_widget_class_bind_template_child (widget_class, OqcFixturePane, devices);
  gtk_widget_class_bind_template_child (widget_class, OqcFixturePane, part);
  gtk_widget_class_bind_template_child (widget_class, OqcFixturePane, bus);
  gtk_widget_class_bind_template_child (widget_class, OqcFixturePane, supply);
  gtk_widget_class_bind_template_child (widget_class, OqcFixturePane, write_button);
  gtk_widget_class_bind_template_callback (widget_class, on_file_chosen);
  gtk_widget_class_bind_template_callback (widget_class, on_use_virtual);
  gtk_widget_class_bind_template_callback (widget_class, on_scan);
  gtk_widget_class_bind_template_callback (widget_class, on_write);
}

static void
oqc_fixture_pane_init (OqcFixturePane *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
