#include "hw/fixture/oqc-fixture-check.h"
#include "tests/oqc-test-rig.h"

/* Returns: (transfer full): every check that did not pass, a line each. */
static char *
check (TestRig *rig)
{
  const double leakage_a[OQC_N_FED_RAILS] = { 1e-6, 1e-6, 1e-6 };
  g_autoptr (GPtrArray) checks = oqc_check_list_new ();
  g_autoptr (GError) error = NULL;
  GString *faults = g_string_new (NULL);

  oqc_fixture_check_run (rig->interlock, leakage_a, checks, NULL, &error);
  for (guint i = 0; i < checks->len; i++)
    {
      const OqcCheck *one = checks->pdata[i];

      if (one->status != OQC_CHECK_PASSED)
        g_string_append_printf (faults, "%s: %s\n", one->title, one->detail);
    }
  if (error != NULL)
    g_string_append_printf (faults, "ERROR %s\n", error->message);
  test_rig_assert_rails_off (rig);
  return g_string_free (faults, FALSE);
}

static const OqcVirtualSetup sockets[] = {
  { TW, "i2c", "external" },
  { N042, "spi4", "pump" },
  { RB, "8080" },
  { AOC, "spi3" },
  { AOC, "spi4", .adapter = "FT4232H" },
};

static void
test_a_sound_fixture_passes (void)
{
  for (gsize i = 0; i < G_N_ELEMENTS (sockets); i++)
    {
      g_autoptr (TestRig) rig = test_rig_open (&sockets[i]);

      test_rig_seat (rig, "absent");

      g_autofree char *faults = check (rig);

      g_assert_cmpstr (faults, ==, "");
    }
}

static void
test_a_forgotten_module_comes_to_no_harm (void)
{
  for (gsize i = 0; i < G_N_ELEMENTS (sockets); i++)
    {
      g_autoptr (TestRig) rig = test_rig_open (&sockets[i]);
      g_autofree char *faults = check (rig);

      test_assert_like (faults, "*take the module out*");
      test_rig_assert_safe (rig);
    }
}

static void
test_an_acknowledge_gives_a_module_away (void)
{
  g_autoptr (TestRig) rig = test_rig_new (&sockets[0]);

  rig->fixture->rails[OQC_RAIL_DISPLAY].relays[OQC_VOLTAGE].pin = 0;
  test_rig_connect (rig);

  g_autofree char *faults = check (rig);

  test_assert_like (faults, "*I2C is silent: something acknowledges*");
  test_rig_assert_safe (rig);
}

static void
test_each_fault_names_its_wire (void)
{
  const char *const cases[][2] = {
    { "logic-switch-stuck-closed", "VDD switch opens: *switch on C0*" },
    { "logic-switch-stuck-open", "VDD comes up: *no current flows; look at the switch on C0*" },
    { "logic-voltage-relay-dead", "VDD comes up: *voltage relay on C2*" },
    { "logic-current-relay-dead", "VDD current reaches the meter: *relay on C5*" },
    { "meter-fuse-blown", "VDD current reaches the meter: *fuse*" },
    { "rails-bridged", "VDD reaches no other pin: *bridge*" },
    { "sda-stuck-low", "The bus lines move: SDA stays low*short to ground*" },
    { "sda-loop-open", "The bus lines move: *join its pins D1 and D2*" },
    { "display-switch-stuck-closed", "VCC switch opens: *switch on C1*" },
    { "display-switch-stuck-open", "VCC comes up: *switch on C1*supply channel 2*" },
    { "display-voltage-relay-dead", "VCC comes up: *voltage relay on C3*" },
    { "display-current-relay-dead", "VCC current reaches the meter: *relay on C6*" },
    { "display-rail-short", "VCC comes up: *short from its pin to ground*" },
    { "display-rail-leak", "VCC does not leak: *clean the socket board*" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (TestRig) rig = test_rig_open (&sockets[0]);

      test_rig_seat (rig, "absent");
      test_rig_set_trouble (rig, cases[i][0], TRUE);

      g_autofree char *faults = check (rig);

      test_assert_like (faults, cases[i][1]);
    }
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/fixture-check/sound", test_a_sound_fixture_passes);
  g_test_add_func ("/fixture-check/forgotten-module", test_a_forgotten_module_comes_to_no_harm);
  g_test_add_func ("/fixture-check/acknowledge", test_an_acknowledge_gives_a_module_away);
  g_test_add_func ("/fixture-check/faults", test_each_fault_names_its_wire);
  return g_test_run ();
}
