#include "hw/config/oqc-config.h"
#include "hw/config/oqc-quantity.h"
#include "sequences/oqc-run.h"
#include "tests/oqc-test-rig.h"

#include <math.h>

#define HEAD "[module]\npart = MINE\nextends = TW-OL069S1\n"

static void
write_profile (const char *part, const char *text, gssize length)
{
  g_autofree char *name = g_strconcat ("modules/", part, ".ini", NULL);

  g_assert_true (g_file_set_contents (test_make_path (name), text, length, NULL));
}

static OqcProfile *
load (const char *part, const char *supply)
{
  g_autoptr (GError) error = NULL;
  OqcProfile *profile = oqc_profile_load (part, NULL, supply, &error);

  g_assert_no_error (error);
  return profile;
}

static const OqcStep *
find_step (const OqcProfile *profile, const char *name)
{
  for (guint i = 0; i < profile->steps->len; i++)
    if (g_str_equal (((OqcStep *) profile->steps->pdata[i])->name, name))
      return profile->steps->pdata[i];
  g_assert_not_reached ();
}

static void
assert_says (const GError *error, const char *pattern)
{
  g_assert_error (error, OQC_CONFIG_ERROR, OQC_CONFIG_ERROR_INVALID);
  test_assert_like (error->message, pattern);
}

static void
test_shipped_limits_are_the_datasheets (void)
{
  const struct
  {
    const char *part, *supply, *step;
    double max;
  } limits[] = {
    { "TW-OL069S1", "external", "vcc", 7.5 },
    { "TW-OL069S1", "external", "idd", 300e-6 },
    { "TW-OL069S1", "external", "icc", 15e-3 },
    { "TW-OL069S1", "external", "idd-sleep", 5e-6 },
    { "TW-OL069S1", "external", "icc-sleep", 10e-6 },
    { "TW-OL069S1", "pump", "ibat", 28e-3 },
    { "TW-OL069S1", "pump", "vbat", 4.2 },
    { "RB132-2896GSWHG01", NULL, "vcc", 15.5 },
    { "RB132-2896GSWHG01", NULL, "ici", 120e-6 },
    { "RB132-2896GSWHG01", NULL, "icc", 30e-3 },
    { "RB132-2896GSWHG01", NULL, "ici-sleep", 5e-6 },
    { "RB132-2896GSWHG01", NULL, "icc-sleep", 10e-6 },
    { "N042-7240TSWPG01-H16", "external", "vcc", 9.5 },
    { "N042-7240TSWPG01-H16", "external", "idd-sleep", 10e-6 },
    { "AOC12896A0-1.27W", NULL, "vcc", 12.5 },
    { "AOC12896A0-1.27W", NULL, "ici", 400e-6 },
    { "AOC12896A0-1.27W", NULL, "icc-30", 10.8e-3 },
    { "AOC12896A0-1.27W", NULL, "icc-50", 17.4e-3 },
    { "AOC12896A0-1.27W", NULL, "ici-sleep", 50e-6 },
    { "AOC12896A0-1.27W", NULL, "blue-y", 0.20 },
    { "RGS15128128WR000", NULL, "power", 0.510 },
    { "RGS15128128WR000", NULL, "icc-standby", 4e-3 },
    { "RGS15128128WR000", NULL, "power-standby", 0.060 },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (limits); i++)
    {
      g_autoptr (OqcProfile) profile = load (limits[i].part, limits[i].supply);

      g_assert_cmpfloat_with_epsilon (find_step (profile, limits[i].step)->max / limits[i].max, 1,
                                      1e-12);
    }
}

static void
test_extending_and_storing (void)
{
  write_profile ("MINE", HEAD "[step icc]\nmax = 12 mA\n[bus i2c]\nclock = 1 MHz\n", -1);

  g_autoptr (OqcProfile) mine = load ("mine", NULL);
  g_autoptr (OqcProfile) stored = oqc_profile_new_from_text (mine->text, "i2c", "external", NULL);

  g_assert_cmpstr (stored->part, ==, "MINE");
  g_assert_cmpstr (stored->virtual_twin, ==, "TW-OL069S1");
  g_assert_cmpfloat (find_step (stored, "icc")->max, ==, 0.012);
  g_assert_cmpfloat (find_step (stored, "icc")->min, ==, 0.004);
  test_assert_like (find_step (stored, "icc")->source, "changed by this site, from max: section*");
  g_assert_cmpstr (find_step (stored, "vcc")->source, ==, "section 3.2");
  g_assert_cmpfloat (stored->module.bus.clock_hz, ==, 400e3);
}

static void
test_a_site_overrides_a_shipped_part (gconstpointer file_name)
{
  const char *text = "[module]\npart = TW-OL069S1\nextends = TW-OL069S1\n[step icc]\nmax = 13 mA";
  g_autoptr (GError) error = NULL;

  g_assert_true (g_file_set_contents (test_make_path (file_name), text, -1, NULL));

  g_autoptr (OqcProfile) profile = oqc_profile_load ("TW-OL069S1", NULL, NULL, &error);

  if (strstr (file_name, "strict") != NULL)
    assert_says (error, "*strict.ini:2: *rename the file TW-OL069S1.ini*");
  else
    g_assert_cmpfloat (find_step (profile, "icc")->max, ==, 0.013);
}

static void
test_saved_by_notepad (void)
{
  const char *text = "\xef\xbb\xbf[module] \r\npart=MINE\r\nextends = TW-OL069S1 \r\n"
                     "[Step  idd]\r\n\tMax =\u00A0250\u3000µA  # was 300\r\n";
  const char *const encodings[] = { "UTF-8", "UTF-16LE", "UTF-16BE" };

  for (gsize i = 0; i < G_N_ELEMENTS (encodings); i++)
    {
      gsize length = 0;
      g_autofree char *bytes = g_convert (text, -1, encodings[i], "UTF-8", NULL, &length, NULL);

      write_profile ("MINE", bytes, length);

      g_autoptr (OqcProfile) profile = load ("MINE", NULL);

      g_assert_cmpfloat (find_step (profile, "idd")->max, ==, 0.00025);
    }
}

static void
test_broken_profiles_name_line_and_remedy (void)
{
  const char *const cases[][2] = {
    { "[step icc]\nmx = 12 mA", "*MINE.ini:5: [step icc] mx has no effect*check the spelling*" },
    { "[step icc]\nmax = 12", "*MINE.ini:5: *its unit*" },
    { "[step icc]\nmax = 12 mV", "*MINE.ini:5: *its unit*" },
    { "[step icc]\nmax = 1,5 mA", "*MINE.ini:5: *'1,5 mA'*" },
    { "[step icc]\nmax = 1 mA", "*MINE.ini:5: *above min*" },
    { "[step icc]\nmax = 9 mA\nmax = 8 mA", "*MINE.ini:6: *twice*line 5*" },
    { "[step icc]\nmax 12 mA", "*MINE.ini:5: cannot read this line*" },
    { "[step icc]\ntitle = caf\xe9", "*MINE.ini:5: *UTF-8*" },
    { "[step icc]\nabove = ink-mark", "*MINE.ini:5: *not acceptable*" },
    { "[step extra]\nkind = pattern", "*MINE.ini:5: [step extra] kind has no effect*" },
    { "[step all-on]\npattern = row=16", "*MINE.ini:5: *0 to 15*" },
    { "[test]\novercurrent = crack", "*MINE.ini:5: *major defect*" },
    { "[test @pump]\nsteps = idd cosmetic", "*MINE.ini:5: *cosmetic steps first*" },
    { "[test @external]\nsteps = vcc-pump", "*only with supply pump*" },
    { "[rail display]\nnominal = 7.3 V",
      "*MINE.ini:5: *no effect, as [rail display @external] comes before*" },
    { "[rail display @pump]\nnominal = 7.25 V", "*MINE.ini:4: *out of order*" },
    { "[rail logic]\nabsolute-max = 6 V\nmax = 5.5 V\nnominal = 5 V", "*above the 4 V*" },
    { "[rail logic]\ncurrent-limit = 3 A", "*at most 500 mA*" },
    { "[commands @external]\ninit = AE 81 AF 8D 10 AF", "*unsafe at 'send init': AF would*" },
    { "[commands @external]\ninit = AE 81", "*MINE.ini:5: *81 is cut short*" },
    { "[commands @external]\ninit = AE FD 12", "*MINE.ini:5: *FD, is no SSD1306 command*" },
    { "[power]\nup = on display, on logic", "*MINE.ini:5: *unsafe at 'on display'*" },
    { "[power]\ndown = send display-off, off logic", "*MINE.ini:5: *unsafe at 'off logic'*" },
    { "[power]\ndown = off display, off logic", "*MINE.ini:5: *send AE first*" },
    { "[power]\ndown = send display-off, off display", "*MINE.ini:5: *leaves a rail on*" },
    { "[defect chip]\nignore = z <= 1", "*MINE.ini:5: *write it like*" },
    { "[defect chip]\nignore-if = outsde", "*MINE.ini:5: *use outside, contact*" },
    { "[defect bubble]\nignore-if = visible", "*MINE.ini:5: *only one*" },
    { "[conditions]\nmax-temperature = 82 F", "*MINE.ini:5: *write it like*" },
    { "[conditions]\nmax-temperature = 10 C", "*MINE.ini:5: *above min-temperature*" },
    { "[conditions]\nmax-humidity = 170 %", "*MINE.ini:5: *from 0 to 100*" },
    { "[packing]\ntray-columns = 55", "*MINE.ini:5: *more than per-tray*" },
    { "[step icc]\nmax = 80 mA", "*MINE.ini:5: *beyond the current-limit*" },
    { "[step vcc-pump]\nmax = 17 V", "*MINE.ini:5: *absolute maximum*" },
    { "[step all-on]\npattern = red", "*MINE.ini:5: *needs a colour module*" },
    { "[step all-on]\npattern = none.png", "*MINE.ini:5: *beside the profile*" },
    { "[step icc]\nbefore = display-off\nafter = wake", "*MINE.ini:5: *leaves the display off*" },
    { "[test @pump]\nsteps = luminance", "*MINE.ini:5: *could pass a dead module*" },
    { "[power]\nup = on logic, on io", "*MINE.ini:5: *no such rail*" },
    { "buses = 8080", "*MINE.ini:4: *cannot drive an SSD1306*" },
    { "format = 2", "*MINE.ini:4: *update OQC Station*" },
    { "controller = SH1106", "*MINE.ini:4: *one of SSD1306*" },
    { "height = 12", "*MINE.ini:4: *multiple of 8*" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *text = g_strconcat (HEAD, cases[i][0], "\n", NULL);
      g_autoptr (GError) error = NULL;

      write_profile ("MINE", text, -1);
      g_assert_null (oqc_profile_load ("MINE", NULL, NULL, &error));
      assert_says (error, cases[i][1]);
    }
}

static void
test_a_circle_of_profiles (void)
{
  g_autoptr (GError) error = NULL;

  write_profile ("A", "[module]\npart = A\nextends = B\n", -1);
  write_profile ("B", "[module]\npart = B\nextends = A\n", -1);
  g_assert_null (oqc_profile_load ("A", NULL, NULL, &error));
  assert_says (error, "*circle*");
}

static void
test_packing_and_conditions_are_the_datasheets (void)
{
  const struct
  {
    const char *part;
    guint per_box, filled_trays;
    double celsius, celsius_margin, rh, rh_margin;
  } cases[] = {
    { "AOC12896A0-1.27W", 600, 15, 23, 5, 55, 15 },
    { "N042-7240TSWPG01-H16", 1350, 15, 23, 5, 55, 15 },
    { "RB132-2896GSWHG01", 600, 15, 23, 5, 55, 15 },
    { "RGS15128128WR000", 600, 20, 25, 5, 50, 10 },
    { "TW-OL069S1", 810, 15, 23, 5, 55, 15 },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (OqcProfile) profile = load (cases[i].part, NULL);

      g_assert_cmpuint (profile->packing.trays_per_box, ==, cases[i].filled_trays);
      g_assert_cmpuint (profile->packing.per_tray, ==, cases[i].per_box / cases[i].filled_trays);
      g_assert_cmpfloat (profile->conditions.min_c, ==, cases[i].celsius - cases[i].celsius_margin);
      g_assert_cmpfloat (profile->conditions.max_c, ==, cases[i].celsius + cases[i].celsius_margin);
      g_assert_cmpfloat (profile->conditions.min_rh, ==, cases[i].rh - cases[i].rh_margin);
      g_assert_cmpfloat (profile->conditions.max_rh, ==, cases[i].rh + cases[i].rh_margin);
      test_assert_like (profile->conditions.other, "*eyes at 30 cm*");
    }
}

/* Lots opened before a profile had these sections store it without them. */
static void
test_packing_and_conditions_are_optional (void)
{
  g_autoptr (OqcProfile) shipped = load ("TW-OL069S1", NULL);
  g_autoptr (GString) text = g_string_new (shipped->text);

  g_string_replace (text, "[conditions]", "[unread]", 1);
  g_string_replace (text, "[packing]", "[unread]", 1);

  g_autoptr (OqcProfile) stored = oqc_profile_new_from_text (text->str, NULL, NULL, NULL);

  g_assert_true (isnan (stored->conditions.min_c) && isnan (stored->conditions.max_rh));
  g_assert_null (stored->conditions.other);
  g_assert_cmpuint (stored->packing.per_tray, ==, 0);

  write_profile ("MINE",
                 HEAD "[conditions]\nmin-humidity = none\nmax-temperature = 30 C\n"
                      "[packing]\ntray-columns = 6\n",
                 -1);

  g_autoptr (OqcProfile) mine = load ("MINE", NULL);

  g_assert_true (isnan (mine->conditions.min_rh));
  g_assert_cmpfloat (mine->conditions.max_c, ==, 30);
  g_assert_cmpuint (mine->packing.tray_columns, ==, 6);
}

static void
test_quantities (void)
{
  const struct
  {
    double value;
    const char *text;
  } cases[] = { { 0, "0 A" },           { 0.015, "15 mA" },
                { 0.00099996, "1 mA" }, { 1.2344e-6, "1.234 µA" },
                { -3e-8, "-30 nA" },    { 1, "1 A" } };
  const char *const not_numbers[] = { "", "nan", "inf", "0x10", "1e999", "1.2.3", "1 2", "1,5" };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *text = oqc_quantity_format (cases[i].value, "A");

      g_assert_cmpstr (text, ==, cases[i].text);
    }
  for (gsize i = 0; i < G_N_ELEMENTS (not_numbers); i++)
    g_assert_false (oqc_quantity_parse_number (not_numbers[i], &(double){ 0 }));
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/profile/shipped-limits", test_shipped_limits_are_the_datasheets);
  g_test_add_func ("/profile/extending", test_extending_and_storing);
  g_test_add_data_func ("/profile/override/plain", "modules/TW-OL069S1.ini",
                        test_a_site_overrides_a_shipped_part);
  g_test_add_data_func ("/profile/override/notepad", "modules/tw-ol069s1.INI.txt",
                        test_a_site_overrides_a_shipped_part);
  g_test_add_data_func ("/profile/override/misnamed", "modules/strict.ini",
                        test_a_site_overrides_a_shipped_part);
  g_test_add_func ("/profile/notepad", test_saved_by_notepad);
  g_test_add_func ("/profile/broken", test_broken_profiles_name_line_and_remedy);
  g_test_add_func ("/profile/circle", test_a_circle_of_profiles);
  g_test_add_func ("/profile/lot/shipped", test_packing_and_conditions_are_the_datasheets);
  g_test_add_func ("/profile/lot/optional", test_packing_and_conditions_are_optional);
  g_test_add_func ("/quantity/text", test_quantities);
  return g_test_run ();
}
