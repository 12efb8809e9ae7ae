/* Every fault that the window offers for a module is one that the station then finds. */
#include "app/model/oqc-fault-menu.h"
#include "app/station/oqc-virtual-inspector.h"

static void
try_every_choice (OqcProfile *profile)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (OqcEquipment) equipment = oqc_equipment_new ("virtual", NULL);
  const OqcInspector inspector = oqc_virtual_inspector_new (equipment);

  for (guint i = OQC_FAULT_MENU_NONE + 1; oqc_fault_menu_get_title (i, profile) != NULL; i++)
    {
      g_autofree char *fault = oqc_fault_menu_dup_fault (i, profile);
      g_autoptr (OqcRun) run = NULL;

      if (oqc_fault_menu_get_trouble (fault) != NULL)
        continue;
      oqc_equipment_clear_faults (equipment, 0);
      g_assert_true (oqc_equipment_plant_fault (equipment, 1, fault, NULL));
      oqc_equipment_connect (equipment, profile, &error);
      g_assert_no_error (error);
      run = oqc_equipment_run_unit (equipment, 1, 1, NULL, &inspector, NULL);
      if (run->outcome != OQC_OUTCOME_FAIL)
        g_test_fail_printf ("%s with the %s supply: %s (%s)", fault, profile->supply,
                            oqc_outcome_to_string (run->outcome), run->reason);
    }
}

static void
test_part (gconstpointer part)
{
  g_autoptr (OqcProfile) first = oqc_profile_load (part, NULL, NULL, NULL);
  /* Parallel where there is one, which adds the RAM step. */
  const char *last_bus = first->buses[g_strv_length (first->buses) - 1];

  for (char **supply = first->supplies; *supply != NULL; supply++)
    {
      g_autoptr (OqcProfile) profile = oqc_profile_load (part, last_bus, *supply, NULL);

      try_every_choice (profile);
    }
}

int
main (int argc, char **argv)
{
  static const char *const parts[] = {
    "RB132-2896GSWHG01", "RGS15128128WR000",     "AOC12896A0-1.27W",
    "TW-OL069S1",        "N042-7240TSWPG01-H16",
  };

  /* Keeps the user's profiles out; G_TEST_OPTION_ISOLATE_DIRS would leak in GLib 2.74. */
  g_setenv ("XDG_CONFIG_HOME", "/nonexistent", TRUE);
  g_test_init (&argc, &argv, NULL);
  for (guint i = 0; i < G_N_ELEMENTS (parts); i++)
    {
      g_autofree char *path = g_strconcat ("/fault-menu/", parts[i], NULL);

      g_test_add_data_func (path, parts[i], test_part);
    }
  return g_test_run ();
}
