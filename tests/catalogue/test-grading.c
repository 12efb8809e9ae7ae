/* Every figure here is from a datasheet's inspection section, not from a profile. */
#include "hw/config/oqc-config.h"
#include "sequences/oqc-profile.h"
#include "tests/oqc-test-rig.h"

#define ANY 9000 /* micrometres, for a size that has no limit */
#define IGNORED G_MAXUINT
#define COPIES 5

/* One size of a flaw crosses a limit. A unit may have so many flaws on each side of it. */
typedef struct
{
  const char *defect;
  char size;
  int limit_um;
  char other_size; /* for a and b, the limit is on their mean, and other_um is b */
  int other_um;
  guint up_to_limit, beyond;
} Boundary;

typedef struct
{
  const char *flaws;
  const char *verdict; /* the class in which the unit is defective, or "" */
} Case;

/* Each list ends with an empty entry. */
typedef struct
{
  const Boundary *boundaries;
  const Case *cases;
  const char *major_lit, *minor_lit;
} Sheet;

typedef struct
{
  const char *part;
  const Sheet *sheet;
} Module;

/* Section 6.3, which four datasheets have in common. */
static const Sheet common_sheet = {
  (const Boundary[]){
      { "scratch", 'w', 100, 'l', 2000, IGNORED, 1 },
      { "scratch", 'w', 100, 'l', ANY, IGNORED, 0 },
      { "scratch", 'l', 2000, 'w', 101, 1, 0 },
      { "scratch", 'l', 2000, 'w', 1500, 1, 0 },
      { "spot", 'a', 100, 'b', 100, IGNORED, 1 },
      { "spot", 'a', 100, 'b', 30, IGNORED, 1 },
      { "spot", 'a', 250, 'b', 250, 1, 0 },
      { "spot", 'a', 250, 'b', 100, 1, 0 },
      { "bubble", 'a', 500, 'b', 500, IGNORED, 0 },
      { "bubble", 'a', 500, 'b', 70, IGNORED, 0 },
      { "chip", 'x', 6000, 'y', 1000, IGNORED, 0 },
      { "chip", 'x', 6000, 'y', 1, IGNORED, 0 },
      { "chip", 'y', 1000, 'x', 6000, IGNORED, 0 },
      { "chip", 'y', 1000, 'x', 1, IGNORED, 0 },
      { NULL },
  },
  (const Case[]){
      { "crack", "minor" },
      { "crack:outside", "minor" },
      { "exposed-copper", "minor" },
      { "trace-damage", "minor" },
      { "contamination", "minor" },
      { "fingerprint", "minor" },
      { "probe-mark ink-mark film-mark", "" },
      { "scratch", "minor" },
      { "bubble:a=0.1,b=0.1,visible", "minor" },
      { "scratch:w=0.2,l=3,outside", "minor" },
      { "scratch:w=0.2,l=1 scratch:w=0.1,l=1 spot:a=0.2,b=0.2 spot:a=0.1,b=0.1", "" },
      { "scratch:w=0.2,l=1 scratch:w=0.1,l=1 spot:a=0.2,b=0.2 scratch:w=0.11,l=2", "minor" },
      { NULL },
  },
  "no-display missing-line bright-line pixel-short dark-pixel wrong-display non-uniform",
  "",
};

/* Section 13 of RGS15128128WR000. */
static const Sheet rgs_sheet = {
  (const Boundary[]){
      { "glass-scratch", 'w', 30, 'l', 1000, IGNORED, 1 },
      { "glass-scratch", 'w', 30, 'l', ANY, IGNORED, 0 },
      { "glass-scratch", 'w', 50, 'l', 1000, 1, 0 },
      { "glass-scratch", 'l', 1000, 'w', 40, 1, 0 },
      { "scratch", 'w', 30, 'l', 1000, IGNORED, 1 },
      { "scratch", 'w', 30, 'l', ANY, IGNORED, 0 },
      { "scratch", 'w', 50, 'l', 1000, 1, 0 },
      { "scratch", 'l', 1000, 'w', 40, 1, 0 },
      { "fibre", 'w', 30, 'l', 1000, IGNORED, 3 },
      { "fibre", 'w', 30, 'l', ANY, IGNORED, 0 },
      { "fibre", 'w', 50, 'l', 1000, 3, 0 },
      { "fibre", 'l', 1000, 'w', 40, 3, 0 },
      { "bubble", 'a', 200, 'b', 130, IGNORED, 2 },
      { "bubble", 'a', 500, 'b', 300, 2, 0 },
      { "spot-scratch", 'a', 200, 'b', 130, IGNORED, 2 },
      { "spot-scratch", 'a', 500, 'b', 300, 2, 0 },
      { "spot", 'a', 100, 'b', 70, IGNORED, 1 },
      { "spot", 'a', 150, 'b', 100, 1, 1 },
      { "spot", 'a', 200, 'b', 100, 1, 0 },
      { "chip", 'x', 3000, 'y', 1000, IGNORED, 0 },
      { "chip", 'x', 3000, 'y', 1, IGNORED, 0 },
      { "chip", 'y', 1000, 'x', 1, IGNORED, 0 },
      { "corner-chip", 'x', 1500, 'y', 2000, IGNORED, 0 },
      { "corner-chip", 'x', 1500, 'y', 1, IGNORED, 0 },
      { "corner-chip", 'y', 2000, 'x', 1, IGNORED, 0 },
      { NULL },
  },
  (const Case[]){
      { "crack", "major" },
      { "crack:outside", "major" },
      { "dimension", "major" },
      { "bad-cut", "minor" },
      { "stain", "minor" },
      { "trace-damage", "minor" },
      { "contamination", "minor" },
      { "chip:x=0.1,y=0.1,contact", "minor" },
      { "corner-chip:contact", "minor" },
      { "chip:x=4,y=1,outside", "minor" },
      { "scratch:w=1,l=9,outside glass-scratch:outside spot-scratch:outside outside", "" },
      { "spot:outside,a=2,b=2 bubble:a=2,b=2,outside fibre:w=1,l=9,outside", "" },
      { "scratch:w=0.04,l=1,outside scratch:w=0.04,l=1", "" },
      { "scratch:w=0.04,l=1 glass-scratch:w=0.04,l=1 fibre:w=0.04,l=1", "" },
      { "bubble:a=0.5,b=0.5 bubble:a=0.5,b=0.5 spot-scratch:a=0.5,b=0.5", "" },
      /* The two bands of spots meet at 0.15 mm, and neither lends its count to the other. */
      { "spot:a=0.15,b=0.15 spot:a=0.151,b=0.15 spot:a=0.1,b=0.1", "" },
      { "spot:a=0.15,b=0.15 spot:a=0.149,b=0.15", "minor" },
      { "spot:a=0.151,b=0.15 spot:a=0.2,b=0.2", "minor" },
      { "spot:a=0.15,b=0.15 spot:a=0.2,b=0.2 spot:a=0.11,b=0.1", "minor" },
      { NULL },
  },
  "no-display missing-line bright-line pixel-short wrong-display non-uniform",
  "dark-pixel pixel-size spot fibre",
};

static const Module modules[] = {
  { "AOC12896A0-1.27W", &common_sheet },  { "N042-7240TSWPG01-H16", &common_sheet },
  { "RB132-2896GSWHG01", &common_sheet }, { "TW-OL069S1", &common_sheet },
  { "RGS15128128WR000", &rgs_sheet },
};

static OqcProfile *
load (const char *part)
{
  g_autoptr (GError) error = NULL;
  OqcProfile *profile = oqc_profile_load (part, NULL, NULL, &error);

  g_assert_no_error (error);
  return profile;
}

static const OqcFinding *
add_flaw (const OqcProfile *profile, OqcStage stage, const char *flaw, GPtrArray *findings)
{
  g_autoptr (GError) error = NULL;

  oqc_defect_grade (profile->defects, stage, "", (const char *const[]){ flaw, NULL }, findings,
                    &error);
  g_assert_no_error (error);
  return findings->pdata[findings->len - 1];
}

static void
assert_verdict (const OqcProfile *profile, OqcStage stage, GStrv flaws, const char *expected)
{
  g_autoptr (GPtrArray) findings = oqc_finding_list_new ();
  g_autofree char *all = g_strjoinv (" ", flaws);
  const char *verdict = "";

  g_assert_true (
      oqc_defect_grade (profile->defects, stage, "", (const char *const *) flaws, findings, NULL));
  g_assert_cmpuint (findings->len, ==, g_strv_length (flaws));
  for (guint i = 0; i < findings->len; i++)
    if (((OqcFinding *) findings->pdata[i])->defect_class != NULL)
      verdict = ((OqcFinding *) findings->pdata[i])->defect_class;
  if (!g_str_equal (verdict, expected))
    g_test_fail_printf ("%s is '%s', not '%s'", all, verdict, expected);
}

static void
test_boundaries (gconstpointer data)
{
  const Module *module = data;
  g_autoptr (OqcProfile) profile = load (module->part);

  for (const Boundary *at = module->sheet->boundaries; at->defect != NULL; at++)
    for (int offset = -1; offset <= 1; offset++)
      {
        int size = (at->size == 'a' ? 2 * at->limit_um - at->other_um : at->limit_um) + offset;
        guint allowed = offset <= 0 ? at->up_to_limit : at->beyond;
        g_autofree char *flaw =
            g_strdup_printf ("%s:%c=%d.%03d,%c=%d.%03d", at->defect, at->size, size / 1000,
                             size % 1000, at->other_size, at->other_um / 1000, at->other_um % 1000);
        char *flaws[COPIES + 1] = { NULL };

        for (guint count = 1; count <= COPIES; count++)
          {
            flaws[count - 1] = flaw;
            assert_verdict (profile, OQC_STAGE_COSMETIC, flaws, count > allowed ? "minor" : "");
          }
      }
}

static void
test_cases_in_every_order (gconstpointer data)
{
  const Module *module = data;
  g_autoptr (OqcProfile) profile = load (module->part);

  /* No case has more than four flaws, which have 24 orders. */
  for (const Case *at = module->sheet->cases; at->flaws != NULL; at++)
    for (guint order = 0; order < 24; order++)
      {
        g_auto (GStrv) flaws = g_strsplit (at->flaws, " ", -1);

        for (guint left = g_strv_length (flaws), digits = order; left > 1; digits /= left--)
          {
            char *chosen = flaws[digits % left];

            flaws[digits % left] = flaws[left - 1];
            flaws[left - 1] = chosen;
          }
        assert_verdict (profile, OQC_STAGE_COSMETIC, flaws, at->verdict);
      }
}

static void
test_classes_with_the_display_on (gconstpointer data)
{
  const Module *module = data;
  g_autoptr (OqcProfile) profile = load (module->part);
  g_auto (GStrv) major = oqc_config_split (module->sheet->major_lit, " ");
  g_auto (GStrv) minor = oqc_config_split (module->sheet->minor_lit, " ");
  guint n_lit = 0;

  for (GStrv name = major; *name != NULL; name++)
    assert_verdict (profile, OQC_STAGE_PATTERN, (char *[]){ *name, NULL }, "major");
  for (GStrv name = minor; *name != NULL; name++)
    assert_verdict (profile, OQC_STAGE_PATTERN, (char *[]){ *name, NULL }, "minor");
  for (guint i = 0; i < profile->defects->len; i++)
    {
      const OqcDefect *defect = profile->defects->pdata[i];

      n_lit += defect->stage == OQC_STAGE_PATTERN;
      if (defect->stage == OQC_STAGE_MEASURED)
        g_assert_cmpstr (defect->defect_class, ==, "major");
    }
  g_assert_cmpuint (n_lit, ==, g_strv_length (major) + g_strv_length (minor));
}

static void
test_an_allowance_spans_the_steps (void)
{
  g_autoptr (OqcProfile) profile = load ("RGS15128128WR000");
  g_autoptr (GPtrArray) findings = oqc_finding_list_new ();

  g_assert_null (
      add_flaw (profile, OQC_STAGE_COSMETIC, "spot:a=.12,b=.12", findings)->defect_class);
  g_assert_null (add_flaw (profile, OQC_STAGE_PATTERN, "spot:a=.18,b=.18", findings)->defect_class);
  g_assert_cmpstr (
      add_flaw (profile, OQC_STAGE_PATTERN, "spot:a=.13,b=.13", findings)->defect_class, ==,
      "minor");
}

static void
test_bad_flaws_grade_nothing (void)
{
  g_autoptr (OqcProfile) profile = load ("TW-OL069S1");
  g_autoptr (GPtrArray) findings = oqc_finding_list_new ();
  const char *const flaws[] = {
    "",
    "dent",
    "missing-line",
    "scratch:",
    "scratch:w=1",
    "scratch:w=1,w=1",
    "scratch:w=0,2,l=1",
    "scratch:w=-1,l=1",
    "scratch:w=nan,l=1",
    "scratch:w=1,outside",
    "scratch:outside",
    "scratch:w=0.1,l=1,visible",
    "crack:x=1",
    "crack:",
  };

  add_flaw (profile, OQC_STAGE_COSMETIC, "fingerprint", findings);
  for (gsize i = 0; i < G_N_ELEMENTS (flaws); i++)
    {
      g_autoptr (GError) error = NULL;

      g_assert_false (oqc_defect_grade (profile->defects, OQC_STAGE_COSMETIC, "",
                                        (const char *const[]){ "crack", flaws[i], NULL }, findings,
                                        &error));
      g_assert_error (error, OQC_FLAW_ERROR, OQC_FLAW_ERROR_INVALID);
      g_assert_cmpuint (findings->len, ==, 1);
    }
}

static void
add_test (const Module *module, const char *name, GTestDataFunc test)
{
  g_autofree char *path = g_strdup_printf ("/grade/%s/%s", module->part, name);

  g_test_add_data_func (path, module, test);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  for (gsize i = 0; i < G_N_ELEMENTS (modules); i++)
    {
      add_test (&modules[i], "boundaries", test_boundaries);
      add_test (&modules[i], "cases", test_cases_in_every_order);
      add_test (&modules[i], "lit", test_classes_with_the_display_on);
    }
  g_test_add_func ("/grade/across-steps", test_an_allowance_spans_the_steps);
  g_test_add_func ("/grade/bad-flaws", test_bad_flaws_grade_nothing);
  return g_test_run ();
}
