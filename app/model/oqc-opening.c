#include "app/model/oqc-opening.h"

#include "app/bench/oqc-bench-choice.h"
#include "app/model/oqc-briefing.h"
#include "app/model/oqc-fault-menu.h"
#include "app/model/oqc-stored-text.h"
#include "app/oqc-app-error.h"
#include "app/oqc-i18n.h"
#include "app/station/oqc-label.h"
#include "db/oqc-store.h"
#include "hw/oqc-hw-error.h"

#define DEMO_PART "RB132-2896GSWHG01"
#define DEMO_SIZE "8"
#define DEMO_FAULTY_SAMPLE 3
#define DEMO_CELSIUS "23"
#define DEMO_HUMIDITY "50"

void
oqc_opening_init (OqcOpening *self, const OqcStationOptions *options)
{
  *self = (OqcOpening){ .options = options, .lot_name = g_strdup (options->lot_name) };
  if (!options->demo)
    return;
  self->demo = TRUE;
  self->operator_name = g_strdup ("Demo");
  self->entry = oqc_lot_entry_copy (&(OqcLotEntry){
      .part = options->part != NULL ? options->part : DEMO_PART, .size = DEMO_SIZE });
}

void
oqc_findings_clear (OqcFindings *self)
{
  g_clear_pointer (&self->open_lots, g_ptr_array_unref);
  g_clear_pointer (&self->lot, oqc_lot_unref);
  g_clear_pointer (&self->obstacles, g_ptr_array_unref);
  g_strfreev (self->parts);
  g_free (self->fixture);
  g_free (self->bench_name);
  g_free (self->new_name);
  g_free (self->suspended_class);
  g_free (self->untested);
  g_free (self->refusal);
  *self = (OqcFindings){ 0 };
}

static void
forget_conditions (OqcOpening *self)
{
  g_clear_pointer (&self->temperature, g_free);
  g_clear_pointer (&self->humidity, g_free);
}

void
oqc_opening_leave_lot (OqcOpening *self)
{
  g_clear_pointer (&self->lot_name, g_free);
  g_clear_pointer (&self->entry, oqc_lot_entry_free);
  g_clear_pointer (&self->demo_fault, g_free);
  forget_conditions (self);
  self->may_be_new = self->briefed = self->demo = FALSE;
}

void
oqc_opening_clear (OqcOpening *self)
{
  oqc_opening_leave_lot (self);
  oqc_findings_clear (&self->found);
  g_free (self->fixture);
  g_free (self->operator_name);
}

/* Returns: (nullable): the first of @parts that the bench's socket takes. */
static const char *
find_fitting_part (OqcEquipment *equipment, GStrv parts)
{
  for (guint i = 0; parts[i] != NULL; i++)
    {
      g_autoptr (OqcProfile) profile =
          oqc_equipment_load_profile (equipment, parts[i], NULL, NULL, NULL);

      if (profile != NULL)
        return parts[i];
    }
  return NULL;
}

/* A @first that has no profile is listed all the same, so that choosing it shows the error. */
static GStrv
list_parts (OqcEquipment *equipment, const char *first)
{
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  g_auto (GStrv) parts = oqc_profile_list_parts ();

  if (first == NULL)
    first = find_fitting_part (equipment, parts);
  if (first != NULL)
    g_strv_builder_add (builder, first);
  for (guint i = 0; parts[i] != NULL; i++)
    if (first == NULL || g_ascii_strcasecmp (parts[i], first) != 0)
      g_strv_builder_add (builder, parts[i]);
  return g_strv_builder_end (builder);
}

static gboolean
open_records (OqcOpening *self, OqcBackend *backend, GError **error)
{
  /* Somebody may have lifted its protection meanwhile. */
  if (backend->records != NULL
      && !oqc_store_check_writable (oqc_records_get_store (backend->records), NULL))
    g_clear_pointer (&backend->records, oqc_records_free);
  if (backend->records == NULL)
    backend->records = oqc_records_open (self->options->db_path, error);
  if (backend->records == NULL)
    return FALSE;
  self->found.open_lots =
      oqc_records_list_lots (backend->records, &(OqcLotSelection){ .only_open = TRUE }, error);
  if (self->found.open_lots == NULL)
    return FALSE;

  for (guint i = self->found.open_lots->len; i-- > 0;)
    {
      const OqcLotSummary *lot = g_ptr_array_index (self->found.open_lots, i);

      if (lot->verdict != OQC_VERDICT_OPEN || lot->is_foreign)
        g_ptr_array_remove_index (self->found.open_lots, i);
    }
  return TRUE;
}

static void
remember_fixture (OqcOpening *self)
{
  g_autoptr (GError) error = NULL;

  if (!oqc_bench_choice_remember (self->found.fixture, &error))
    self->found.refusal = g_strdup (error->message);
  self->remembers_fixture = FALSE;
}

static gboolean
read_fixture (OqcOpening *self, OqcBackend *backend, GError **error)
{
  self->found.fixture = oqc_bench_choice_find_for_window (self->fixture, error);
  if (self->found.fixture != NULL)
    backend->equipment = oqc_equipment_new (self->found.fixture, error);
  if (backend->equipment == NULL)
    return FALSE;
  if (self->remembers_fixture)
    remember_fixture (self);
  self->found.is_virtual = oqc_equipment_is_virtual (backend->equipment);
  self->found.bench_name = g_strdup (
      self->found.is_virtual ? _ ("Virtual bench") : oqc_equipment_get_name (backend->equipment));
  self->found.is_simulated = oqc_equipment_is_simulated (backend->equipment);
  self->found.parts = list_parts (backend->equipment, self->options->part);

  for (char **fault = self->options->faults; fault != NULL && *fault != NULL; fault++)
    if (!oqc_equipment_plant_numbered_fault (backend->equipment, *fault, error))
      return FALSE;
  return TRUE;
}

static gboolean
look_up_lot (OqcOpening *self, OqcBackend *backend, GError **error)
{
  g_autofree char *name = oqc_label_clean (self->lot_name, "the lot's name", error);
  gboolean exists = FALSE;

  if (name == NULL
      || !oqc_store_has_lot (oqc_records_get_store (backend->records), name, &exists, error))
    return FALSE;
  if (!exists)
    self->found.new_name = g_steal_pointer (&name);
  return TRUE;
}

static gboolean
create_lot (OqcOpening *self, OqcBackend *backend, GError **error)
{
  g_autoptr (OqcLot) lot = NULL;
  g_auto (OqcLotOrder) order = { .request = {
                                     .name = self->lot_name,
                                     .operator_name = self->operator_name,
                                     .temperature = self->demo ? DEMO_CELSIUS : NULL,
                                     .humidity = self->demo ? DEMO_HUMIDITY : NULL,
                                     .outside_history = self->demo,
                                     .seed = oqc_intake_new_seed (),
                                 } };

  if (oqc_lot_order_read (&order, self->entry, backend->equipment, error))
    lot = oqc_intake_open_lot (backend->records, &order.request, error);
  if (lot == NULL)
    return FALSE;

  if (self->demo && self->options->faults == NULL)
    self->demo_fault = oqc_fault_menu_dup_fault (OQC_FAULT_MENU_MISSING_ROW, lot->profile);
  /* From here on the lot exists, and another walk resumes it. */
  g_clear_pointer (&self->entry, oqc_lot_entry_free);
  g_clear_pointer (&self->found.new_name, g_free);
  g_free (self->lot_name);
  self->lot_name = g_strdup (lot->name);
  return TRUE;
}

/* A reading that is refused leaves the briefing up, to be corrected. */
static void
record_conditions (OqcOpening *self, OqcBackend *backend)
{
  g_autoptr (GError) error = NULL;

  if (!oqc_decisions_record_conditions (backend->records, self->lot_name, self->operator_name,
                                        self->temperature, self->humidity, &error))
    {
      g_free (self->found.refusal);
      self->found.refusal = oqc_stored_text_from_error (error);
      self->briefed = FALSE;
    }
  forget_conditions (self);
}

/* Returns: FALSE unless @cause is something that the briefing shows. */
static gboolean
find_obstacles (OqcOpening *self, OqcBackend *backend, const GError *cause)
{
  gboolean is_stopped = g_error_matches (cause, OQC_APP_ERROR, OQC_APP_ERROR_NEEDS_ENGINEER);
  g_autoptr (OqcLot) lot = NULL;
  g_autoptr (GPtrArray) obstacles = NULL;

  if ((is_stopped || g_error_matches (cause, OQC_HW_ERROR, OQC_HW_ERROR_UNSUPPORTED))
      && oqc_equipment_get_interlock (backend->equipment) != NULL)
    lot = oqc_records_load_lot (backend->records, self->lot_name, NULL);
  if (lot != NULL)
    obstacles = oqc_obstacles_list (backend->records, backend->equipment, lot, NULL);
  if (obstacles == NULL || (obstacles->len == 0 && !is_stopped))
    return FALSE;
  if (is_stopped)
    self->found.suspended_class =
        oqc_briefing_find_suspended_class (backend->records, lot, self->found.is_simulated);
  self->found.lot = g_steal_pointer (&lot);
  self->found.obstacles = g_steal_pointer (&obstacles);
  self->briefed = FALSE;
  return TRUE;
}

static gboolean
begin_inspection (OqcOpening *self, OqcBackend *backend, GError **error)
{
  g_autoptr (GError) cause = NULL;

  if (!oqc_store_check_writable (oqc_records_get_store (backend->records), error))
    return FALSE;
  if (self->demo_fault != NULL
      && !oqc_equipment_plant_fault (backend->equipment, DEMO_FAULTY_SAMPLE, self->demo_fault,
                                     error))
    return FALSE;
  if (self->temperature != NULL)
    record_conditions (self, backend);

  backend->inspection =
      oqc_inspection_new (backend->records, backend->equipment, self->lot_name, &cause);
  if (backend->inspection != NULL)
    self->found.lot = oqc_lot_ref (oqc_inspection_get_lot (backend->inspection));
  else if (!find_obstacles (self, backend, cause))
    {
      g_propagate_error (error, g_steal_pointer (&cause));
      return FALSE;
    }
  self->found.untested = oqc_equipment_describe_untested (backend->equipment);
  if (self->operator_name == NULL)
    self->operator_name = g_strdup (self->found.lot->operator_name);
  return TRUE;
}

static gboolean
reach_lot (OqcOpening *self, OqcBackend *backend, GError **error)
{
  self->reached = OQC_OPENING_LOOK_UP;
  if (self->may_be_new && !look_up_lot (self, backend, error))
    return FALSE;
  self->reached = OQC_OPENING_NEW_LOT;
  if (self->entry != NULL && !create_lot (self, backend, error))
    return FALSE;
  self->reached = OQC_OPENING_INSPECTION;
  return self->lot_name == NULL || self->found.new_name != NULL
         || begin_inspection (self, backend, error);
}

static gboolean
walk (OqcOpening *self, OqcBackend *backend, GError **error)
{
  /* Starting afresh picks up a fixture file or a profile that was mended meanwhile. */
  oqc_backend_release_bench (backend);
  oqc_findings_clear (&self->found);

  self->reached = OQC_OPENING_RECORDS;
  if (!open_records (self, backend, error))
    return FALSE;
  self->reached = OQC_OPENING_FIXTURE;
  if (!read_fixture (self, backend, error))
    return FALSE;
  self->reached = OQC_OPENING_TRACE;
  if (self->options->trace_path != NULL
      && !oqc_equipment_set_trace (backend->equipment, self->options->trace_path, error))
    return FALSE;
  return self->stops_at_bench || reach_lot (self, backend, error);
}

gboolean
oqc_opening_walk (OqcOpening *self, OqcBackend *backend, GError **error)
{
  gboolean has_arrived = walk (self, backend, error);
  g_autoptr (GError) stuck = NULL;

  /* A bench that is absent, or another program's, is no error until somebody wants to use it. */
  if (self->makes_safe)
    self->found.is_safe = oqc_bench_job_make_safe (backend, self->options->part, &stuck);
  self->found.is_stuck = stuck != NULL;
  if (stuck == NULL || !has_arrived)
    return has_arrived;
  /* Whoever comes next must not take the module out. */
  self->reached = OQC_OPENING_FIXTURE;
  g_propagate_error (error, g_steal_pointer (&stuck));
  return FALSE;
}
