/* The PR-655 and PR-670. */
#include "tests/virtual/rig.h"
#include "tests/virtual/talk.h"

#define assert_says(talk, command, expected)                                                       \
  g_assert_cmpstr (command_meter (talk, command), ==, expected)

static const char *
command_meter (Talk *talk, const char *command)
{
  g_autofree char *line = g_strconcat (command, "\r", NULL);

  talk_write (talk, line);
  return talk_listen (talk);
}

static void
wake (Talk *talk)
{
  for (const char *letter = "PHOTO"; *letter != '\0'; letter++)
    talk_write (talk, (char[]){ *letter, '\0' });
  g_assert_cmpstr (talk_listen (talk), ==, " REMOTE MODE");
}

static double
read_field (Talk *talk, const char *command, guint index)
{
  g_auto (GStrv) fields = g_strsplit (command_meter (talk, command), ",", -1);

  g_assert_cmpstr (fields[0], ==, "00000");
  g_assert_cmpuint (g_strv_length (fields), >, index);
  return g_ascii_strtod (fields[index], NULL);
}

static void
test_remote_mode (void)
{
  g_autoptr (Talk) talk = talk_new (&(OqcVirtualSetup){ .light_meter = "PR-655" }, "light-meter");

  talk_write (talk, "PHOTO");
  assert_says (talk, "D111", NULL);
  wake (talk);
  assert_says (talk, "D111", "00000,PR-655");
  assert_says (talk, "D110", "00000,VIRTUAL-PR-655");
  assert_says (talk, "PHOTO", "-1000");
  assert_says (talk, "D1", "-2000");
  talk_write (talk, "Q");
  assert_says (talk, "D111", NULL);
}

static void
test_set_up (void)
{
  g_autoptr (Talk) talk = talk_new (&(OqcVirtualSetup){ .light_meter = "PR-655" }, "light-meter");

  wake (talk);
  assert_says (talk, "SU1", "0000");
  assert_says (talk, "SE500", "0000");
  assert_says (talk, "SO10", "0000");
  assert_says (talk, "SE6001", "-1010");
  assert_says (talk, "SN0", "-1012");
  assert_says (talk, "SS2", "-1019");
  assert_says (talk, "SF1", "-1000");
  assert_says (talk, "D601", "00000,0,-1,-1,-1,0,1,1,500,0,1,10,0,0,0,60.00");
  talk_write (talk, "Q");
  wake (talk);
  assert_says (talk, "D601", "00000,0,-1,-1,-1,0,0,0,0,0,1,2,0,0,0,60.00");
}

static void
test_measuring (void)
{
  g_autoptr (Rig) rig = rig_new_running (TW, NULL, NULL);
  Talk talk = { rig->bench, rig->host };
  g_autoptr (OqcStream) stream = talk_open (&talk, "light-meter", 9600, NULL);
  OqcVirtualLight light;
  double first, lit_ms;

  talk.stream = stream;
  rig_show (rig, picture_all_on);
  light = oqc_virtual_bench_measure_light (rig->bench);
  wake (&talk);
  g_assert_cmpfloat_with_epsilon (read_field (&talk, "M1", 2) * 3.426 / light.luminance, 1, 0.025);
  assert_says (&talk, "SU1", "0000");
  first = read_field (&talk, "M1", 2);
  g_assert_cmpfloat_with_epsilon (first / light.luminance, 1, 0.025);
  g_assert_cmpfloat_with_epsilon (read_field (&talk, "D1", 3), light.x, 0.0015);
  g_assert_cmpfloat_with_epsilon (read_field (&talk, "D1", 4), light.y, 0.0015);
  g_assert_cmpfloat (read_field (&talk, "D2", 3), ==, first);
  g_assert_cmpfloat_with_epsilon (read_field (&talk, "D3", 4),
                                  9 * light.y / (3 - 2 * light.x + 12 * light.y), 0.002);
  g_assert_cmpfloat_with_epsilon (read_field (&talk, "D4", 3), 6200, 800);
  g_assert_cmpfloat (read_field (&talk, "M1", 2), !=, first);
  lit_ms = read_field (&talk, "D13", 2);

  assert_says (&talk, "SE2000", "0000");
  assert_says (&talk, "M1", "-0002");
  assert_says (&talk, "SE0", "0000");
  rig_show (rig, picture_all_off);
  assert_says (&talk, "M1", "-0008");
  g_assert_cmpfloat (read_field (&talk, "D13", 2), >, 10 * lit_ms);
}

static void
test_troubles (void)
{
  g_autoptr (Talk) talk = talk_new (&(OqcVirtualSetup){ 0 }, "light-meter");

  wake (talk);
  talk_set_trouble (talk, "light-meter-garbled", TRUE);
  assert_says (talk, "D111", "00000,\277R-670");
  talk_set_trouble (talk, "light-meter-silent", TRUE);
  assert_says (talk, "D111", NULL);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/light-meter/remote-mode", test_remote_mode);
  g_test_add_func ("/light-meter/set-up", test_set_up);
  g_test_add_func ("/light-meter/measuring", test_measuring);
  g_test_add_func ("/light-meter/troubles", test_troubles);
  return g_test_run ();
}
