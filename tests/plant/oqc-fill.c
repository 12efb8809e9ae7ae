/* oqc-fill DATABASE PREFIX LOTS: stores made-up lots as if they were real, for tests and
 * benchmarks. They go through the station's own rules and store; only the readings are one virtual
 * unit's, with noise. A lot has 50 units on average, and a few have a defect. */
#include "app/station/oqc-intake.h"
#include "app/station/oqc-records-private.h"
#include "tests/oqc-test-rig.h"

#define UNITS_PER_DEFECT 250

typedef struct
{
  OqcProfile *profile;
  OqcRun *good;
} Model;

typedef struct
{
  OqcRecords *records;
  const char *prefix;
  GRand *random;
  guint n_units;
  Model models[5];
} Filler;

static const Model *
get_model (Filler *self, guint number)
{
  static const char *const parts[] = { TW, N042, RB, RGS, AOC };
  Model *model = &self->models[number % G_N_ELEMENTS (parts)];

  if (model->profile == NULL)
    {
      g_autoptr (TestRig) rig =
          test_rig_open (&(OqcVirtualSetup){ .module = parts[number % G_N_ELEMENTS (parts)] });

      *model = (Model){ oqc_profile_ref (rig->profile), test_rig_run (rig, NULL, NULL) };
      g_assert_cmpint (model->good->outcome, ==, OQC_OUTCOME_PASS);
    }
  return model;
}

static OqcRun *
make_run (Filler *self, const OqcRun *good, gboolean has_defect)
{
  g_autofree OqcStepRow *rows = oqc_step_rows_new (good->steps);
  OqcRun *run = oqc_run_new ();

  for (guint i = 0; i < good->steps->len; i++)
    {
      rows[i].value *= g_rand_double_range (self->random, 0.995, 1.005);
      g_ptr_array_add (run->steps, oqc_step_result_new_from_row (&rows[i]));
    }
  oqc_run_set_outcome (run, has_defect ? OQC_OUTCOME_FAIL : OQC_OUTCOME_PASS,
                       has_defect ? "Missing line (major)" : "");
  if (has_defect)
    {
      static const char photo[] = "\xFF\xD8\0\\'\"\xFF\xD9";
      OqcFinding finding = { g_strdup ("all-on"), g_strdup ("missing-line"),
                             g_strdup ("Missing line"), g_strdup ("major"), g_strdup ("") };

      finding.evidence =
          (OqcEvidence){ { TRUE, 3, 5 }, NULL, TRUE, g_bytes_new_static (photo, sizeof photo) };
      g_ptr_array_add (run->findings, g_memdup2 (&finding, sizeof finding));
    }
  return run;
}

static gboolean
add_unit (Filler *self, const Model *model, OqcLot **lot, GError **error)
{
  g_autoptr (OqcUnit) unit = oqc_unit_new ();

  unit->sample = (*lot)->next_sample;
  unit->serial = g_strdup_printf ("%s-%03u", (*lot)->name, unit->sample);
  unit->operator_name = g_strdup ("Ann");
  unit->fixture = g_strdup ("made up");
  oqc_instrument_list_add (unit->instruments, "supply", "RIGOL DP832, DP8A1", "DP8A1");
  oqc_instrument_list_add (unit->instruments, "meter", "Keysight 34465A, MY571", "MY571");
  unit->run = make_run (self, model->good,
                        (*lot)->sample_size >= 80 && ++self->n_units % UNITS_PER_DEFECT == 50);
  return oqc_records_begin_unit (self->records, lot, model->profile, unit, error)
         && oqc_records_finish_unit (self->records, lot, unit, error);
}

static gboolean
add_lot (Filler *self, guint number, GError **error)
{
  const Model *model = get_model (self, number / 2);
  g_autofree char *name = g_strdup_printf ("%s%u", self->prefix, number + 1);
  OqcLotRequest request = {
    .name = name,
    .profile = model->profile,
    .size = number % 2 == 0 ? 810 : 120,
    .operator_name = "Ann",
    .supplier = number / 10 % 2 == 0 ? "Acme" : "Lumen",
    .real = TRUE,
    .seed = number,
  };
  g_autoptr (OqcLot) lot = oqc_intake_open_lot (self->records, &request, error);
  gboolean ok = lot != NULL;

  while (ok && lot->next_sample != 0)
    ok = add_unit (self, model, &lot, error);
  return ok;
}

int
main (int argc, char **argv)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  guint64 n_lots = 0;

  if (argc != 4 || !g_ascii_string_to_unsigned (argv[3], 10, 1, G_MAXINT, &n_lots, NULL))
    {
      g_printerr ("Usage: oqc-fill DATABASE PREFIX LOTS\n");
      return 2;
    }

  g_autoptr (OqcRecords) records = oqc_records_open (argv[1], &error);
  Filler filler = { records, argv[2], random };

  for (guint number = 0; error == NULL && number < n_lots; number++)
    if (oqc_store_begin (records->store, &error))
      oqc_store_end (records->store, add_lot (&filler, number, &error), &error);
  for (gsize i = 0; i < G_N_ELEMENTS (filler.models); i++)
    {
      g_clear_pointer (&filler.models[i].profile, oqc_profile_unref);
      g_clear_pointer (&filler.models[i].good, oqc_run_free);
    }
  if (error != NULL)
    g_printerr ("oqc-fill: %s\n", error->message);
  return error != NULL;
}
