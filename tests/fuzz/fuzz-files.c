/* The files that people write, and the words that they type. */
#include "tests/fuzz/fuzz.h"

#include "app/files/oqc-numeral.h"
#include "app/files/oqc-serial-list.h"
#include "app/station/oqc-intake.h"
#include "app/station/oqc-label.h"
#include "app/trend/oqc-study-report.h"
#include "db/oqc-store.h"
#include "hw/config/oqc-quantity.h"
#include "hw/fixture/oqc-fixture.h"
#include "hw/virtual/oqc-virtual-bench.h"
#include "pattern-library/oqc-pattern.h"
#include "sequences/oqc-inspector.h"
#include "sequences/oqc-lab-test.h"

#include <math.h>

/* Each study, and a serial list. */
#define N_TABLE_USES (OQC_STUDY_GRR + 2)

/* Returns: (transfer full) (nullable): @input as the product decodes a file of settings. */
static GString *
decode (const GString *input, char **out_path)
{
  GError *error = NULL;

  *out_path = fuzz_write_file ("input.ini", input);

  g_autofree char *text = oqc_text_file_read (*out_path, &error);

  if (!fuzz_check (text != NULL, &error))
    return NULL;
  fuzz_check_text (g_strdup (text));
  return g_string_new (text);
}

static void
check_lab_tests (const GPtrArray *tests)
{
  for (guint i = 0; i < tests->len; i++)
    {
      fuzz_check_text (oqc_lab_test_describe (tests->pdata[i]));
      fuzz_check_text (oqc_lab_test_describe_criteria (tests->pdata[i]));
      g_assert_cmpint (oqc_lab_test_get_exposure_ns (tests->pdata[i]), >=, 0);
    }
}

static void
seed_profile (void)
{
  g_auto (GStrv) parts = oqc_profile_list_parts ();
  g_autofree char *end = oqc_text_file_read (SOURCE_ROOT "/tests/fuzz/profile-end.ini", NULL);

  for (GStrv part = parts; *part != NULL; part++)
    {
      g_autoptr (OqcProfile) profile = oqc_profile_load (*part, NULL, NULL, NULL);
      g_autofree char *text =
          g_strdup_printf ("%.*s\n%s", (int) (strstr (profile->text, "\n[test") - profile->text),
                           profile->text, end);
      GError *error = NULL;
      g_autoptr (OqcProfile) sound = oqc_profile_new_from_text (text, NULL, NULL, &error);

      g_assert_no_error (error);
      g_assert_nonnull (sound);
      fuzz_add_key_file_seed (text);
    }
  fuzz_add_seed_files ("tests/released", "profile-*.ini");
}

static void
run_profile (const GString *input)
{
  g_autofree char *path = NULL;
  g_autoptr (GString) text = decode (input, &path);
  GError *error = NULL;

  if (text == NULL)
    return;

  /* A whole profile goes the way of a stored one, which is quicker and opens no picture. */
  gboolean as_file = strstr (text->str, "extends") != NULL && !fuzz_names_a_file (text);
  const char *supply = input->len % 2 == 1 && strstr (text->str, "@pump") != NULL ? "pump" : NULL;
  g_autoptr (OqcProfile) profile =
      as_file ? oqc_profile_load_file (path, &error)
              : oqc_profile_new_from_text (text->str, NULL, supply, &error);

  if (!fuzz_check (profile != NULL, &error))
    return;
  check_lab_tests (profile->lab_tests);
  for (guint i = 0; i < profile->defects->len; i++)
    {
      fuzz_check_text (oqc_defect_dup_form (profile->defects->pdata[i]));
      g_strfreev (oqc_defect_list_rules (profile->defects->pdata[i]));
    }

  /* What a lot stores must load again. */
  g_autoptr (OqcProfile) again =
      as_file ? oqc_profile_new_from_text (profile->text, NULL, NULL, &error) : NULL;

  g_assert_no_error (error);
  g_assert_true (again == NULL || again->steps->len == profile->steps->len);
}

const FuzzTarget fuzz_profile = { "profile", 8192, seed_profile, run_profile, TRUE };

static void
seed_fixture (void)
{
  static const OqcVirtualSetup setups[] = {
    { "TW-OL069S1", .supply = "pump", .chamber = "espec-serial", .supply_transport = "tcp" },
    { "RB132-2896GSWHG01", .bus = "spi4", .adapter = "FT4232H", .n_sockets = 2, .chamber = "f4" },
    { "RGS15128128WR000", .bus = "8080", .chamber = "f4t", .meter_transport = "serial" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (setups); i++)
    {
      GError *error = NULL;
      g_autoptr (OqcVirtualBench) bench = oqc_virtual_bench_new (&setups[i], &error);

      g_assert_no_error (error);

      g_autofree char *text = oqc_virtual_bench_dup_fixture_text (bench);

      fuzz_add_seed (text, -1);
    }
  fuzz_add_seed_files ("tests/released", "fixture-*.ini");
}

static void
run_fixture (const GString *input)
{
  g_autofree char *path = fuzz_write_file ("input.ini", input);
  GError *error = NULL;
  g_autoptr (OqcFixture) fixture = oqc_fixture_load (path, &error);

  if (!fuzz_check (fixture != NULL, &error))
    return;
  fuzz_check_text (g_strdup (fixture->name));
  oqc_fixture_is_simulated (fixture);
  g_assert_true (fixture->n_sockets >= 1 && fixture->n_sockets <= OQC_MOST_SOCKETS);
}

const FuzzTarget fuzz_fixture = { "fixture", 8192, seed_fixture, run_fixture, TRUE };

/* The tests of the shipped profiles, each as a file of its own. */
static void
seed_lab_test (void)
{
  g_auto (GStrv) parts = oqc_profile_list_parts ();

  for (GStrv part = parts; *part != NULL; part++)
    {
      g_autoptr (OqcProfile) profile = oqc_profile_load (*part, NULL, NULL, NULL);
      g_auto (GStrv) sections = g_strsplit (profile->text, "\n[", -1);
      const char *shared = "lab]";

      for (GStrv section = sections; *section != NULL; section++)
        if (g_str_has_prefix (*section, "lab]"))
          shared = *section;
        else if (g_str_has_prefix (*section, "lab-test "))
          {
            g_autofree char *text = g_strdup_printf ("[%s\nformat = 1\n[%s", shared, *section);

            fuzz_add_seed (text, -1);
          }
    }
  fuzz_add_seed ("[lab]\nformat = 1\n[lab-test life]\ntitle = Life\nkind = lifetime\nsamples = 2\n"
                 "temperature = 25 \260C\nduration = 1000 h\nreadout = 24 h\n",
                 -1);
}

static void
run_lab_test (const GString *input)
{
  g_autofree char *path = NULL;
  g_autoptr (GString) text = decode (input, &path);
  GError *error = NULL;
  g_autoptr (GPtrArray) tests = text != NULL ? oqc_lab_tests_parse (path, text->str, &error) : NULL;

  if (text != NULL && fuzz_check (tests != NULL, &error))
    check_lab_tests (tests);
}

const FuzzTarget fuzz_lab_test = { "lab-test", 2048, seed_lab_test, run_lab_test, TRUE };

static void
seed_table (void)
{
  static const char utf16[] = "\xff\xfeS\0N\0\r\0\n\0A\0001\0\r\0\n\0A\0002\0";

  static const char *const tables[] = {
    "Packing list\r\n\r\nNo,Serial number\r\n1,=\"0012\"\r\n2,'0013\r\n3,\"A\"\"1\"\r\n",
    "\xd0\xf2\xc1\xd0\xba\xc5\nA1\nA2\n",
    "sep=;\nsample;icc;phase\n;mA;\n1;7,5;1\n1;7,25;1\n2;1.234,5;2\n2;7;2\n",
    "subgroup\tx1\tx2\tx3\n1\t74.03\t74.0\t73.9\n2\t74.1\t\t74.2\n3.0\t1.5E+01\t2\t3\n",
    "lot|defective|inspected\nA|1|80\nB|0|125\nC|3|80\n",
    "lot,result\nA,pass\nA,fail\nB,OK\nB,NG\nTotal,4\n",
    ("part,operator,trial,value\n1,A,1,1.0\n1,A,2,1.1\n2,A,1,2.0\n2,A,2,2.2\n"
     "1,B,1,1.2\n1,B,2,1.1\n2,B,1,2.1\n2,B,2,2.0\n"),
    "part,operator,1,2\n1,A,1.0,1.1\n2,A,2.0,2.2\n1,B,1.2,1.1\n2,B,2.1,2.0\n",
    ("lot,lot_verdict,sample,counts,outcome,simulated,icc_A,icc_min_A,icc_max_A\n"
     "L,open,1,yes,pass,yes,0.01,0.004,0.015\nL,open,2,yes,fail,yes,0.02,0.004,0.015\n"),
    "value\n４９,６\n49,7\n−1\n",
  };

  for (gsize i = 0; i < G_N_ELEMENTS (tables); i++)
    for (int blanks = 0; blanks < N_TABLE_USES; blanks++)
      {
        g_autofree char *padded = g_strdup_printf ("%s%*s", tables[i], blanks, "");

        fuzz_add_seed (padded, -1);
      }
  fuzz_add_seed (utf16, sizeof utf16);
}

static void
run_table (const GString *input)
{
  g_autofree char *path = fuzz_write_file ("input.csv", input);
  GError *error = NULL;
  /* One reading for each input; its length chooses which. */
  guint use = input->len % N_TABLE_USES;

  if (use > OQC_STUDY_GRR)
    {
      g_auto (GStrv) serials = oqc_serial_list_read (path, NULL, &error);

      if (fuzz_check (serials != NULL, &error))
        fuzz_check_text (g_strjoinv ("\n", serials));
      return;
    }

  g_autoptr (OqcStudy) study = oqc_study_run (&(OqcStudyRequest){ use, path }, &error);

  if (!fuzz_check (study != NULL, &error))
    return;
  fuzz_check_text (oqc_study_to_text (study));
  fuzz_check_json (oqc_study_to_json (study));
}

const FuzzTarget fuzz_table = { "table", 1024, seed_table, run_table };

static void
seed_lot_list (void)
{
  static const char *const lists[] = {
    "lot,part,size\nL1,TW-OL069S1,400\nL2,tw-ol069s1,\"1,200\"\n",
    ("Delivery 7\r\n\r\nBatch;PN;Qty (pcs);Vendor;Inspector;Bus;Supply;Standard\r\n"
     "=\"007\";N042-7240TSWPG01-H16;1.350;Acme;Ann;spi4;pump;100\r\n"),
    "批号\t型号\t数量\t供应商\n甲1\tRGS15128128WR000\t600\t乙\n",
    "\xc5\xfa\xba\xc5,part,size\nA,TW-OL069S1,9\n",
    "lot,part,size\nA,TW-OL069S1,9\na,TW-OL069S1,1.000\n",
  };

  for (gsize i = 0; i < G_N_ELEMENTS (lists); i++)
    fuzz_add_seed (lists[i], -1);
}

/* Its lots are taken back, so that each input finds the database empty. */
static void
run_lot_list (const GString *input)
{
  static OqcRecords *records;
  g_autofree char *path = fuzz_write_file ("input.csv", input);
  GError *error = NULL;

  if (records == NULL)
    records = oqc_records_open ("lots.db", NULL);
  g_assert_true (oqc_store_begin (oqc_records_get_store (records), NULL));

  g_autoptr (GPtrArray) lots = oqc_intake_import (records, NULL, path, NULL, "Fuzzer", &error);

  oqc_store_end (oqc_records_get_store (records), FALSE, NULL);
  if (!fuzz_check (lots != NULL, &error))
    return;
  g_assert_cmpuint (lots->len, >, 0);
  for (guint i = 0; i < lots->len; i++)
    fuzz_check_text (g_strdup (((OqcLotSummary *) lots->pdata[i])->name));
}

const FuzzTarget fuzz_lot_list = { "lot-list", 512, seed_lot_list, run_lot_list };

static void
seed_words (void)
{
  static const char *const words[] = {
    "scratch:w=0.2,l=1.5 spot:a=0.3,b=0.1,outside bubble:a=0.6,b=0.5 chip:x=7,y=0.5 crack",
    "missing-row=5",
    "dark-pixel=3,4",
    "icc=40",
    "flaw=spot:a=0.3,b=0.1",
    "sleep-leak=20",
    "300 µA",
    "2.5 h",
    "1 234,5",
    "120 0.31 0.33",
    "lit=30",
    "checkerboard",
    "王小明"
  };

  for (gsize i = 0; i < G_N_ELEMENTS (words); i++)
    fuzz_add_seed (words[i], -1);
}

static void
grade_flaws (const OqcProfile *profile, const char *text)
{
  g_auto (GStrv) flaws = oqc_config_split (text, " \t");
  g_autoptr (GPtrArray) findings = oqc_finding_list_new ();
  GError *error = NULL;

  fuzz_check (oqc_defect_check_measured (profile->defects, (const char *const *) flaws, &error),
              &error);
  fuzz_check (oqc_defect_grade (profile->defects, OQC_STAGE_COSMETIC, "look",
                                (const char *const *) flaws, findings, &error),
              &error);
  for (guint i = 0; i < findings->len; i++)
    fuzz_check_text (oqc_finding_describe (findings->pdata[i]));
}

static void
run_words (const GString *input)
{
  static OqcProfile *profile;
  static OqcVirtualBench *bench;
  /* As the prompts and the option parser pass it on. */
  g_autofree char *text = g_utf8_make_valid (input->str, -1);
  GError *error = NULL;
  double value = 0;
  gint64 time_ns = 0;

  if (profile == NULL)
    {
      profile = oqc_profile_load ("TW-OL069S1", NULL, NULL, NULL);
      bench = oqc_virtual_bench_new (&(OqcVirtualSetup){ profile->part }, NULL);
    }
  grade_flaws (profile, text);
  fuzz_check (oqc_virtual_bench_seat (bench, (const char *const[]){ text, NULL }, 1, &error),
              &error);
  fuzz_check (oqc_inspector_parse_light (text, input->len % 2, &(OqcLight){ 0 }, &error), &error);
  if (oqc_quantity_parse (text, "A", &value) || oqc_numeral_parse (input->str, ',', &value))
    {
      g_assert_true (isfinite (value));
      fuzz_check_text (oqc_quantity_format (value, "A"));
    }
  if (oqc_quantity_parse_time (text, &time_ns))
    g_assert_cmpint (time_ns, >=, 0);

  g_autoptr (OqcFrame) frame = oqc_pattern_draw (text, &profile->module.window.format, &error);

  fuzz_check (frame != NULL, &error);

  char *label = oqc_label_clean (input->str, "the name", &error);

  if (fuzz_check (label != NULL, &error))
    fuzz_check_text (label);
}

const FuzzTarget fuzz_words = { "words", 256, seed_words, run_words };
