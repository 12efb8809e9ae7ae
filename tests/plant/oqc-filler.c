#include "tests/plant/oqc-filler.h"

#include "app/station/oqc-intake.h"
#include "tests/oqc-test-rig.h"

#define UNITS_PER_DEFECT 250

typedef struct
{
  OqcProfile *profile;
  OqcRun *good;
} Model;

struct _Filler
{
  GRand *random;
  guint n_units;
  Model models[5];
};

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

Filler *
filler_new (void)
{
  Filler *self = g_new0 (Filler, 1);

  self->random = g_rand_new_with_seed (1);
  return self;
}

void
filler_free (Filler *self)
{
  for (gsize i = 0; i < G_N_ELEMENTS (self->models); i++)
    {
      g_clear_pointer (&self->models[i].profile, oqc_profile_unref);
      g_clear_pointer (&self->models[i].good, oqc_run_free);
    }
  g_rand_free (self->random);
  g_free (self);
}

OqcLot *
filler_open_lot (Filler *self, OqcRecords *records, const char *name, guint number, GError **error)
{
  OqcLotRequest request = {
    .name = name,
    .profile = get_model (self, number / 2)->profile,
    .size = number % 2 == 0 ? 810 : 120,
    .operator_name = "Ann",
    .supplier = number / 10 % 2 == 0 ? "Acme" : "Lumen",
    .real = TRUE,
    .seed = number,
  };

  return oqc_intake_open_lot (records, &request, error);
}

OqcUnit *
filler_make_unit (Filler *self, const OqcLot *lot)
{
  OqcUnit *unit = oqc_unit_new ();

  unit->sample = lot->next_sample;
  unit->serial = g_strdup_printf ("%s-%03u", lot->name, unit->sample);
  unit->operator_name = g_strdup ("Ann");
  unit->fixture = g_strdup ("made up");
  oqc_instrument_list_add (unit->instruments, "supply", "RIGOL DP832, DP8A1", "DP8A1");
  oqc_instrument_list_add (unit->instruments, "meter", "Keysight 34465A, MY571", "MY571");
  unit->run = make_run (self, get_model (self, lot->seed / 2)->good,
                        lot->sample_size >= 80 && ++self->n_units % UNITS_PER_DEFECT == 50);
  return unit;
}

gboolean
filler_finish_lot (Filler *self, OqcRecords *records, OqcLot **lot, GError **error)
{
  gboolean ok = TRUE;

  while (ok && (*lot)->next_sample != 0)
    {
      g_autoptr (OqcUnit) unit = filler_make_unit (self, *lot);

      ok = oqc_records_begin_unit (records, lot, (*lot)->profile, unit, error)
           && oqc_records_finish_unit (records, lot, unit, error);
    }
  return ok;
}
