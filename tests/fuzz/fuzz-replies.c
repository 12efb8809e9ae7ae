/* What instruments and chambers answer, and the dialects that they are spoken to in. The seeds are
 * tapes of the virtual bench. An input's first byte chooses the device, and whether the tape ends.
 */
#include "tests/fuzz/fuzz.h"

#include "hw/chamber/oqc-chamber.h"
#include "hw/fixture/oqc-fixture.h"
#include "hw/instrument/oqc-meter.h"
#include "hw/instrument/oqc-pr670.h"
#include "hw/instrument/oqc-supply.h"
#include "hw/instrument/oqc-usbtmc.h"
#include "hw/virtual/oqc-virtual-bench.h"
#include "tests/fuzz/tape.h"

#include <math.h>

#define ENDLESS 0x80

typedef struct
{
  void (*talk) (OqcHost *host, const OqcFixture *fixture);
  OqcVirtualSetup setup;
  OqcFixture *fixture;
} Device;

static void
talk_to_supply (OqcHost *host, const OqcFixture *fixture)
{
  const OqcSupplySetting setting = { 3.3, 0.05, 3.6 };
  GError *error = NULL;
  g_autoptr (OqcSupply) supply = oqc_supply_open (host, &fixture->supply, &error);
  gboolean flag = FALSE;
  double value = 0;

  if (!fuzz_check (supply != NULL, &error)
      || !fuzz_check (oqc_supply_check_channel (supply, 1, &setting, &error), &error))
    return;
  fuzz_check_text (g_strdup (oqc_supply_get_identity (supply)));
  fuzz_check (oqc_supply_configure (supply, 1, &setting, &error), &error);
  fuzz_check (oqc_supply_verify (supply, 1, &setting, &error), &error);
  fuzz_check (oqc_supply_set_output (supply, 1, TRUE, &error), &error);
  fuzz_check (oqc_supply_get_limiting (supply, 1, &flag, &error), &error);
  for (OqcMeasurand measurand = 0; measurand < OQC_N_MEASURANDS; measurand++)
    if (fuzz_check (oqc_supply_read (supply, 1, measurand, &value, &error), &error))
      g_assert_true (isfinite (value)
                     && oqc_supply_get_uncertainty (supply, measurand, value) >= 0);
  fuzz_check (oqc_supply_set_output (supply, 1, FALSE, &error), &error);
}

static void
talk_to_meter (OqcHost *host, const OqcFixture *fixture)
{
  GError *error = NULL;
  g_autoptr (OqcMeter) meter = oqc_meter_open (host, &fixture->meter, &error);

  if (!fuzz_check (meter != NULL, &error))
    return;
  for (OqcMeasurand measurand = 0; measurand < OQC_N_MEASURANDS; measurand++)
    {
      const OqcRange *range = oqc_meter_find_range (meter, measurand, 0.01);
      double value = 0;

      if (range != NULL && fuzz_check (oqc_meter_set_range (meter, range, &error), &error)
          && fuzz_check (oqc_meter_read (meter, &value, &error), &error))
        g_assert_true (isfinite (value));
    }
}

static void
talk_to_chamber (OqcHost *host, const OqcFixture *fixture)
{
  GError *error = NULL;
  g_autoptr (OqcChamber) chamber = oqc_chamber_open (host, &fixture->chamber, &error);
  OqcChamberState state = { 0 };

  if (!fuzz_check (chamber != NULL, &error))
    return;
  fuzz_check_text (g_strdup (oqc_chamber_get_identity (chamber)));
  fuzz_check (oqc_chamber_set (chamber, &(OqcClimate){ 60, 90 }, &error), &error);
  if (fuzz_check (oqc_chamber_read (chamber, &state, &error), &error))
    {
      g_assert_true (isfinite (state.measured.temperature_c) || state.alarm[0] != '\0');
      fuzz_check_text (g_strdup (state.alarm));
    }
  fuzz_check (oqc_chamber_stop (chamber, &error), &error);
}

static void
talk_to_light_meter (OqcHost *host, const OqcFixture *fixture)
{
  GError *error = NULL;
  g_autoptr (OqcPr670) meter = oqc_pr670_open (host, &fixture->light.connection, &error);
  OqcLight light = { 0 };

  if (!fuzz_check (meter != NULL, &error))
    return;
  fuzz_check_text (g_strdup (oqc_pr670_get_identity (meter)));
  for (guint i = 0; i < 2; i++)
    if (fuzz_check (oqc_pr670_measure (meter, &light, NULL, &error), &error))
      g_assert_true (light.too_dark || (isfinite (light.luminance) && light.luminance >= 0));
}

#define SUPPLY(model)                                                                              \
  {                                                                                                \
    talk_to_supply, { .supply_model = (model), .supply_transport = "tcp" }                         \
  }
#define METER(model)                                                                               \
  {                                                                                                \
    talk_to_meter, { .meter_model = (model), .meter_transport = "tcp" }                            \
  }

static Device instruments[] = {
  SUPPLY ("DP832"), SUPPLY ("E36312A"), SUPPLY ("HMC8043"), SUPPLY ("SPD3303X"),
  SUPPLY ("2230"),  METER ("34461A"),   METER ("34465A"),   METER ("DM3058"),
  METER ("DM3068"), METER ("SDM3055"),  METER ("DMM6500"),
};

static Device chambers[] = {
  { talk_to_chamber, { .chamber = "espec" } },
  { talk_to_chamber, { .chamber = "espec-serial" } },
  { talk_to_chamber, { .chamber = "f4" } },
  { talk_to_chamber, { .chamber = "f4t" } },
  { talk_to_chamber, { .chamber = "f4t-cascade" } },
};

static Device light_meters[] = {
  { talk_to_light_meter, { .light_meter = "PR-670" } },
  { talk_to_light_meter, { .light_meter = "PR-655" } },
};

static OqcVirtualBench *
new_bench (Device *device)
{
  device->setup.module = "TW-OL069S1";
  return oqc_virtual_bench_new (&device->setup, NULL);
}

static void
read_fixture (Device *device)
{
  g_autoptr (OqcVirtualBench) bench = new_bench (device);
  g_autofree char *text = oqc_virtual_bench_dup_fixture_text (bench);

  device->fixture = oqc_fixture_new_from_text ("fixture", text, NULL);
}

static void
record (Device *devices, guint n_devices)
{
  for (guint i = 0; i < n_devices; i++)
    {
      g_autoptr (OqcVirtualBench) bench = new_bench (&devices[i]);
      g_autoptr (GString) tape = g_string_append_c (g_string_new (NULL), (char) i);
      g_autoptr (OqcHost) host = tape_new_recorder (oqc_virtual_bench_new_host (bench), tape);

      read_fixture (&devices[i]);
      devices[i].talk (host, devices[i].fixture);
      fuzz_add_seed (tape->str, tape->len);
    }
}

static OqcHost *
new_player (const GString *input)
{
  return tape_new_player (input->str + 1, MAX (input->len, 1) - 1, input->str[0] & ENDLESS);
}

static void
replay (const Device *devices, guint n_devices, const GString *input)
{
  const Device *device = &devices[(guchar) input->str[0] % ENDLESS % n_devices];
  g_autoptr (OqcHost) host = new_player (input);

  device->talk (host, device->fixture);
}

#define DEFINE_TARGET(symbol, name, devices)                                                       \
  static void seed_##symbol (void) { record (devices, G_N_ELEMENTS (devices)); }                   \
  static void run_##symbol (const GString *input)                                                  \
  {                                                                                                \
    replay (devices, G_N_ELEMENTS (devices), input);                                               \
  }                                                                                                \
  const FuzzTarget fuzz_##symbol = { name, 4096, seed_##symbol, run_##symbol }

DEFINE_TARGET (scpi, "scpi", instruments);
DEFINE_TARGET (chamber, "chamber", chambers);
DEFINE_TARGET (light_meter, "light-meter", light_meters);

static void
seed_usbtmc (void)
{
  /* A reply in one transfer, one in two parts, one that goes on after its header, and a recovery.
   */
  static const char tape[] = "\0\2\0\0\0\4\0\0\0\1\0\0\0001.5\n" TAPE_MARK
                             "\2\0\0\0\2\0\0\0\0\0\0\0001.\0\0" TAPE_MARK TAPE_MARK
                             "\2\0\0\0\4\0\0\0\1\0\0\00025" TAPE_MARK "0\n" TAPE_MARK
                             "short" TAPE_MARK "\1\1" TAPE_MARK TAPE_MARK "\2\1" TAPE_MARK TAPE_MARK
                             "\1\0" TAPE_MARK "\1" TAPE_MARK "\2\0" TAPE_MARK "\1\0";

  fuzz_add_seed (tape, sizeof tape - 1);
}

static void
run_usbtmc (const GString *input)
{
  g_autoptr (OqcHost) host = new_player (input);
  g_autoptr (OqcUsbtmc) usbtmc = oqc_usbtmc_open (host, "1", NULL);
  GError *error = NULL;

  for (guint i = 0; i < 4; i++)
    {
      fuzz_check (oqc_usbtmc_write (usbtmc, "READ?\n", 1000, &error), &error);

      g_autoptr (GString) reply = oqc_usbtmc_read (usbtmc, 1000, &error);

      if (fuzz_check (reply != NULL, &error))
        g_assert_cmpuint (reply->len, <=, OQC_USBTMC_LONGEST_REPLY);
    }
}

const FuzzTarget fuzz_usbtmc = { "usbtmc", 8192, seed_usbtmc, run_usbtmc };

static void
seed_dialect (void)
{
  for (gsize i = 0; i < G_N_ELEMENTS (instruments); i++)
    read_fixture (&instruments[i]);
  fuzz_add_seed_files ("hw/instrument/dialects", "*.ini");
}

/* The input stands in for the shipped dialect of the twin that its "models" name. */
static void
run_dialect (const GString *input)
{
  const char *models = strstr (input->str, "\nmodels");
  g_autofree char *line =
      models != NULL ? g_strndup (models, strcspn (models + 1, "\n") + 1) : NULL;
  Device *device = &instruments[0];

  g_free (fuzz_write_file ("instruments/input.ini", input));
  for (gsize i = 0; line != NULL && i < G_N_ELEMENTS (instruments); i++)
    {
      const OqcVirtualSetup *setup = &instruments[i].setup;

      if (strstr (line, setup->supply_model != NULL ? setup->supply_model : setup->meter_model)
          != NULL)
        device = &instruments[i];
    }

  g_autoptr (OqcVirtualBench) bench = new_bench (device);
  g_autoptr (OqcHost) host = oqc_virtual_bench_new_host (bench);

  device->talk (host, device->fixture);
}

const FuzzTarget fuzz_dialect = { "dialect", 4096, seed_dialect, run_dialect, TRUE };
