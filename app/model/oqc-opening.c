#include "app/model/oqc-opening.h"

#include "app/model/oqc-fault-menu.h"
#include "app/station/oqc-intake.h"

#define DEMO_PART "RB132-2896GSWHG01"
#define DEMO_SIZE "8"
#define DEMO_FAULTY_SAMPLE 3

OqcOpening *
oqc_opening_new (const OqcStationOptions *options)
{
  OqcOpening *self = g_new0 (OqcOpening, 1);

  self->options = options;
  return self;
}

OqcOpening *
oqc_opening_new_at_start (const OqcStationOptions *options)
{
  OqcOpening *self = oqc_opening_new (options);

  self->lot_name = g_strdup (options->lot_name);
  if (options->demo)
    {
      self->demo = TRUE;
      self->part = g_strdup (options->part != NULL ? options->part : DEMO_PART);
      self->size = g_strdup (DEMO_SIZE);
      self->operator_name = g_strdup ("Demo");
    }
  return self;
}

static void
forget_findings (OqcOpening *self)
{
  g_clear_pointer (&self->open_lots, g_ptr_array_unref);
  g_clear_pointer (&self->parts, g_strfreev);
  g_clear_pointer (&self->bench_name, g_free);
  g_clear_pointer (&self->lot, oqc_lot_unref);
  g_clear_pointer (&self->untested, g_free);
  self->is_virtual = self->is_simulated = FALSE;
}

void
oqc_opening_free (OqcOpening *self)
{
  forget_findings (self);
  g_free (self->lot_name);
  g_free (self->operator_name);
  g_free (self->part);
  g_free (self->bus);
  g_free (self->supply);
  g_free (self->size);
  g_free (self->demo_fault);
  g_free (self);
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
  if (backend->records == NULL)
    backend->records = oqc_records_open (self->options->db_path, error);
  if (backend->records == NULL)
    return FALSE;
  self->open_lots = oqc_records_list_lots (backend->records, error);
  if (self->open_lots == NULL)
    return FALSE;

  for (guint i = self->open_lots->len; i-- > 0;)
    {
      const OqcLotSummary *lot = g_ptr_array_index (self->open_lots, i);

      if (lot->verdict != OQC_VERDICT_OPEN)
        g_ptr_array_remove_index (self->open_lots, i);
    }
  return TRUE;
}

static gboolean
read_fixture (OqcOpening *self, OqcBackend *backend, GError **error)
{
  backend->equipment = oqc_equipment_new (self->fixture, error);
  if (backend->equipment == NULL)
    return FALSE;
  self->bench_name = g_strdup (oqc_equipment_get_name (backend->equipment));
  self->is_virtual = oqc_equipment_is_virtual (backend->equipment);
  self->is_simulated = oqc_equipment_is_simulated (backend->equipment);
  self->parts = list_parts (backend->equipment, self->options->part);

  for (char **fault = self->options->faults; fault != NULL && *fault != NULL; fault++)
    if (!oqc_equipment_plant_numbered_fault (backend->equipment, *fault, error))
      return FALSE;
  return TRUE;
}

static gboolean
create_lot (OqcOpening *self, OqcBackend *backend, GError **error)
{
  g_autoptr (OqcProfile) profile =
      oqc_equipment_load_profile (backend->equipment, self->part, self->bus, self->supply, error);
  g_autoptr (OqcLot) lot = NULL;
  OqcLotRequest request = {
    .name = self->lot_name,
    .profile = profile,
    .operator_name = self->operator_name,
    .simulated = self->is_simulated,
    .real = !self->is_simulated,
    .outside_history = self->demo,
    .seed = oqc_intake_new_seed (),
  };

  if (profile == NULL || !oqc_lot_draft_parse_size (self->size, &request.size, error))
    return FALSE;
  lot = oqc_intake_open_lot (backend->records, &request, error);
  if (lot == NULL)
    return FALSE;

  if (self->demo && self->options->faults == NULL)
    self->demo_fault = oqc_fault_menu_dup_fault (OQC_FAULT_MENU_MISSING_ROW, profile);
  /* From here on the lot exists, and another walk resumes it. */
  g_clear_pointer (&self->part, g_free);
  g_free (self->lot_name);
  self->lot_name = g_strdup (lot->name);
  return TRUE;
}

static gboolean
begin_inspection (OqcOpening *self, OqcBackend *backend, GError **error)
{
  if (self->demo_fault != NULL
      && !oqc_equipment_plant_fault (backend->equipment, DEMO_FAULTY_SAMPLE, self->demo_fault,
                                     error))
    return FALSE;
  backend->inspection =
      oqc_inspection_new (backend->records, backend->equipment, self->lot_name, error);
  if (backend->inspection == NULL)
    return FALSE;
  self->lot = oqc_lot_ref (oqc_inspection_get_lot (backend->inspection));
  self->untested = oqc_equipment_describe_untested (backend->equipment);
  return TRUE;
}

gboolean
oqc_opening_walk (OqcOpening *self, OqcBackend *backend, GError **error)
{
  /* Starting afresh picks up a fixture file or a profile that was mended meanwhile. */
  oqc_backend_release_bench (backend);
  forget_findings (self);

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
  self->reached = OQC_OPENING_NEW_LOT;
  if (self->part != NULL && !create_lot (self, backend, error))
    return FALSE;
  self->reached = OQC_OPENING_INSPECTION;
  return self->lot_name == NULL || begin_inspection (self, backend, error);
}
