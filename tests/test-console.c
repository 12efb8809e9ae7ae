/* The console in process, with the virtual bench's monitor as judge: the console turns whatever the
 * monitor reports into an error of the equipment, which no line may cause. */
#include "app/lab/oqc-console.h"
#include "hw/fixture/oqc-interlock.h"
#include "tests/oqc-test-rig.h"

#define N_RANDOM_LINES 500

typedef struct
{
  const char *module, *bus, *supply;
} Socket;

static const Socket sockets[] = {
  { TW, "i2c", "external" }, { TW, "i2c", "pump" }, { N042, "spi4", "external" },
  { N042, "spi4", "pump" },  { RB, "8080" },        { RGS, "spi4" },
  { AOC, "6800" },
};

typedef struct
{
  OqcEquipment *equipment;
  OqcProfile *profile;
  OqcConsole *console;
  JsonObject *answer;
} Desk;

static Desk *
desk_new (const Socket *socket, const char *fault)
{
  Desk *self = g_new0 (Desk, 1);
  g_autoptr (GError) error = NULL;

  self->equipment = oqc_equipment_new ("virtual", NULL);
  self->profile = oqc_profile_load (socket->module, socket->bus, socket->supply, NULL);
  if (fault != NULL)
    oqc_equipment_plant_fault (self->equipment, 1, fault, NULL);
  self->console = oqc_console_new (self->equipment, self->profile, NULL, NULL, &error);
  g_assert_no_error (error);
  return self;
}

static void
desk_free (Desk *self)
{
  g_autoptr (GError) error = NULL;

  oqc_console_power_down (self->console, &error);
  g_assert_no_error (error);
  g_clear_pointer (&self->answer, json_object_unref);
  oqc_console_free (self->console);
  oqc_profile_unref (self->profile);
  oqc_equipment_free (self->equipment);
  g_free (self);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Desk, desk_free)

/* Returns: "ok", or the kind of its error. */
static const char *
try_line (Desk *self, const char *line)
{
  g_clear_pointer (&self->answer, json_object_unref);
  self->answer = oqc_console_run (self->console, line, NULL, NULL);
  return json_object_get_string_member_with_default (self->answer, "kind", "ok");
}

static const char *
get_error (Desk *self)
{
  return json_object_get_string_member_with_default (self->answer, "error", "");
}

/* @lines has semicolons between them. Returns: the last one's value, if any. */
static double
say (Desk *self, const char *lines)
{
  g_auto (GStrv) each = g_strsplit (lines, ";", -1);

  for (GStrv line = each; *line != NULL; line++)
    if (!g_str_equal (try_line (self, *line), "ok"))
      g_error ("'%s' failed: %s", *line, get_error (self));
  return json_object_get_double_member_with_default (self->answer, "value", 0);
}

static void
assert_fails (Desk *self, const char *line, const char *kind, const char *message)
{
  const char *found = try_line (self, line);

  test_assert_like (get_error (self), message);
  g_assert_cmpstr (found, ==, kind);
}

static gboolean
ask_status (Desk *self, const char *flag)
{
  say (self, "status");
  return json_object_get_boolean_member (self->answer, flag);
}

#define assert_near(value, expected, share)                                                        \
  G_STMT_START                                                                                     \
  {                                                                                                \
    double found = (value);                                                                        \
    g_assert_cmpfloat_with_epsilon (found, expected, (expected) * (share));                        \
  }                                                                                                \
  G_STMT_END

#define PICK(dice, list) ((list)[g_rand_int_range (dice, 0, G_N_ELEMENTS (list))])

/* Mostly a real opcode with its number of arguments, or nothing would get as far as the bench. */
static void
append_command (GString *line, const OqcController *controller, GRand *dice)
{
  static const guint8 telling[] = { 0x00, 0x00, 0x01, 0x02, 0x07, 0x0F, 0x10, 0x12, 0x14, 0x16,
                                    0x3F, 0x40, 0x7F, 0x80, 0x95, 0xAE, 0xAF, 0xB0, 0xFF };
  const OqcOpcodeRange *range =
      &controller->opcodes[g_rand_int_range (dice, 0, controller->n_opcodes)];
  gboolean wild = g_rand_int_range (dice, 0, 12) == 0;
  guint n_arguments = wild ? (guint) g_rand_int_range (dice, 0, 3) : range->n_arguments;

  g_string_append_printf (line, " %02X",
                          wild ? g_rand_int_range (dice, 0, 256)
                               : g_rand_int_range (dice, range->first, range->last + 1));
  for (guint i = 0; i < n_arguments; i++)
    g_string_append_printf (line, " %02X",
                            g_rand_boolean (dice) ? PICK (dice, telling)
                                                  : g_rand_int_range (dice, 0, 256));
}

static char *
draw_line (const OqcProfile *profile, GRand *dice)
{
  static const char *const plain[] = {
    "power down",  "sleep",       "wake",           "wake",           "show all-on",
    "show lit=30", "measure icc", "measure idd",    "measure vcc",    "measure ram",
    "send AE",     "send AF",     "send AE AF",     "send AB 00",     "send AB 01 AF",
    "send 8D 14",  "send 8D 10",  "send FD 16",     "send 2F",        "send 9F",
    "send 2E",     "send 9E",     "send 20 00",     "send A5",        "send A8 0F",
    "wait 1ms",    "wait 6min",   "chamber set 85", "chamber set 70", "chamber off",
  };
  static const char *const rails[] = { "vdd", "vci", "vddio", "vcc", "vbat" };
  const OqcModuleSpec *module = &profile->module;
  const OqcRailSpec *spec = &module->rails[g_rand_int_range (dice, 0, OQC_N_FED_RAILS)];
  const double volts[] = { spec->min_v, spec->max_v,
                           g_rand_double_range (dice, spec->min_v - 0.3, spec->max_v + 0.3) };
  const OqcStep *step = profile->steps->pdata[g_rand_int_range (dice, 0, profile->steps->len)];
  int kind = g_rand_int_range (dice, 0, 100);
  GString *line = g_string_new (NULL);

  if (kind < 35)
    g_string_append (line, PICK (dice, plain));
  else if (kind < 55)
    g_string_append_printf (line, "set %s %.3f",
                            spec->name != NULL && kind < 51 ? spec->name : PICK (dice, rails),
                            PICK (dice, volts));
  else if (kind < 60)
    g_string_append_printf (line, "contrast %d",
                            g_rand_int_range (dice, -1, 258) >> (kind % 2 * 4));
  else if (kind < 63)
    g_string_append_printf (line, "step %s", step->name);
  else
    {
      g_string_append (line, "send");
      for (int i = g_rand_int_range (dice, 1, 4); i > 0; i--)
        append_command (line, module->controller, dice);
    }
  /* Now and then, bytes that are no text at all. */
  while (g_rand_int_range (dice, 0, 15) == 0)
    line->str[g_rand_int_range (dice, 0, line->len)] = (char) g_rand_int_range (dice, 1, 256);
  return g_string_free (line, FALSE);
}

/* With -m thorough, other seeds and many more lines. */
static void
test_random_lines (gconstpointer data)
{
  const Socket *socket = data;
  g_autoptr (Desk) desk = desk_new (socket, NULL);
  g_autoptr (GRand) dice =
      g_rand_new_with_seed (g_test_thorough () ? g_test_rand_int () : socket - sockets);
  guint n_lines = N_RANDOM_LINES * (g_test_thorough () ? 25 : 1), n_done = 0, n_refused = 0;

  for (guint i = 0; i < n_lines; i++)
    {
      gboolean powered = ask_status (desk, "powered");
      g_autofree char *line = !powered && g_rand_boolean (dice) ? g_strdup ("power up")
                                                                : draw_line (desk->profile, dice);
      const char *kind = try_line (desk, line);

      if (g_test_verbose ())
        g_test_message ("%s: %s %s", line, kind, get_error (desk));
      n_done += powered && g_str_equal (kind, "ok");
      if (g_str_equal (kind, "refused"))
        {
          n_refused++;
          g_assert_cmpint (ask_status (desk, "powered"), ==, powered);
        }
      /* Raw commands can make a good module draw more than its supply's limit. */
      else if (g_str_equal (kind, "module"))
        test_assert_like (get_error (desk), "* draws the supply's limit of *");
      else if (!g_str_equal (kind, "ok"))
        g_error ("line %u, '%s': %s", i, line, get_error (desk));
      if (!ask_status (desk, "powered") || ask_status (desk, "asleep"))
        {
          g_autoptr (OqcFrame) glass = oqc_equipment_look (desk->equipment);

          g_assert_cmpuint (oqc_frame_count_lit (glass), ==, 0);
        }
    }
  g_assert_cmpuint (n_done, >, n_lines / 8);
  g_assert_cmpuint (n_refused, >, n_lines / 8);
}

/* Random lines would take long to meet every argument of every command. */
static void
test_every_argument (gconstpointer data)
{
  g_autoptr (Desk) desk = desk_new (data, NULL);
  const OqcController *controller = desk->profile->module.controller;

  say (desk, "power up; sleep");
  for (const OqcOpcodeRange *range = controller->opcodes;
       range < controller->opcodes + controller->n_opcodes; range++)
    for (guint opcode = range->first; opcode <= range->last && range->n_arguments == 1; opcode++)
      {
        guint n_done = 0;

        for (guint value = 0; value <= 0xFF; value++)
          {
            g_autofree char *line = g_strdup_printf ("send %02X %02X", opcode, value);
            const char *kind = try_line (desk, line);

            if (g_str_equal (kind, "ok"))
              n_done++;
            else
              g_assert_cmpstr (kind, ==, "refused");
          }
        g_assert_cmpuint (n_done, >, 0);
      }
}

static void
test_raw_commands (void)
{
  g_autoptr (Desk) desk = desk_new (&(Socket){ RB, "spi4" }, NULL);
  g_autoptr (Desk) external = desk_new (&(Socket){ TW }, NULL);
  double full = say (desk, "power up; show all-on; measure icc");

  assert_fails (desk, "send 81 10 E3", "refused", "byte 3, E3, is no SSD1327 command*");
  assert_fails (desk, "send 81 10 81", "refused", "*cut short*");
  assert_fails (desk, "send 81 10 A8 01", "refused", "*does not define A8 01*");
  assert_fails (desk, "send FD 16", "refused", "*would lock*");
  assert_fails (desk, "send AB 00", "refused", "*send AE first");
  assert_near (say (desk, "measure icc"), full, 0.005);

  say (desk, "send 0x81,0xAE");
  g_assert_false (ask_status (desk, "asleep"));
  g_assert_cmpint (
      json_object_get_int_member (json_object_get_object_member (desk->answer, "contrast"), "set"),
      ==, 0xAE);
  say (desk, "send AE");
  g_assert_true (ask_status (desk, "asleep"));
  assert_near (say (desk, "sleep; measure ici"), 1e-6, 0.2);
  assert_fails (desk, "send AF", "refused", "*send AB 01 first");
  assert_near (say (desk, "send AB 01 81 DF AF 2F; measure icc"), full, 0.002);
  g_assert_false (ask_status (desk, "asleep"));
  assert_fails (desk, "show all-on", "refused", "*send 2E first");

  say (external, "power up");
  assert_fails (external, "send 8D 14", "refused", "*charge pump against the external VCC*");
}

static void
test_overload (void)
{
  g_autoptr (Desk) desk = desk_new (&(Socket){ AOC }, NULL);

  desk->profile->module.rails[OQC_RAIL_DISPLAY].current_limit_a = 0.035;
  say (desk, "power up; show all-on; send C1 FF FF FF; wait 1s; send AE AF; wait 1s");
  assert_fails (desk, "measure icc", "module", "VCC draws the supply's limit*");
}

static void
test_voltages (void)
{
  g_autoptr (Desk) desk = desk_new (&(Socket){ AOC }, NULL);
  g_autoptr (Desk) pump = desk_new (&(Socket){ TW, NULL, "pump" }, NULL);

  assert_near (say (desk, "power up; show all-on; set vcc 11.5"), 11.5, 0.001);
  assert_near (say (desk, "step icc-sleep"), 2e-6, 0.1);
  assert_fails (desk, "step vcc", "refused", "*after 'set', use 'measure'");
  assert_near (say (desk, "wait 10min; set vcc 12500 mV; wait 10min; measure vcc"), 12.5, 0.004);
  assert_fails (desk, "set vcc 12.51", "refused", "*outside the operating limits of VCC*");
  assert_fails (desk, "set vddio 2.8", "refused", "VDDIO would be at 2.8 V with VCI at 2.8 V*");
  assert_near (say (desk, "set vci 3.5; set vddio 3.4"), 3.4, 0.01);
  assert_fails (desk, "set vci 3.3", "refused", "VDDIO would be at 3.4 V*");
  assert_near (say (desk, "sleep; measure ici; power down; power up; measure vci"), 2.8, 0.01);
  assert_near (say (desk, "measure vcc"), 12, 0.004);

  assert_near (say (pump, "power up; set vdd 1.65; set vbat 4.2"), 4.2, 0.01);
  assert_fails (pump, "set vcc 7.3", "refused", "*charge pump's output cannot be set*");
}

static void
test_measurements (void)
{
  g_autoptr (Desk) desk = desk_new (&(Socket){ RGS, "8080" }, NULL);
  g_autoptr (Desk) faulty = desk_new (&(Socket){ RGS, "8080" }, "ram-bit");
  double full = say (desk, "power up; show all-on; wait 30s; measure icc");

  assert_near (say (desk, "measure power"), 15 * full, 0.01);
  assert_near (say (desk, "measure cie-x"), 0.27, 0.04);
  assert_near (say (desk, "measure cie-y"), 0.29, 0.04);
  g_assert_cmpfloat (say (desk, "measure contrast-ratio"), >, 2000);
  assert_near (say (desk, "measure icc"), full, 0.003);
  g_assert_cmpfloat (say (desk, "measure ram"), ==, 0);
  g_assert_cmpfloat (say (faulty, "power up; measure ram"), ==, 1);

  assert_near (say (desk, "step icc-standby"), 3e-3, 0.1);
  g_assert_cmpstr (json_object_get_string_member (desk->answer, "status"), ==, "pass");
  assert_near (say (desk, "step icc-sleep; step all-on; wait 30s; measure icc"), full, 0.003);
  g_assert_false (oqc_console_has_failed_step (desk->console));
  say (desk, "contrast 200; step icc");
  g_assert_cmpstr (json_object_get_string_member (desk->answer, "status"), ==, "fail");
  g_assert_true (oqc_console_has_failed_step (desk->console));
}

static void
test_chamber (void)
{
  g_autoptr (Desk) desk = desk_new (&(Socket){ RB }, NULL);

  assert_fails (desk, "chamber set 86", "refused", "*beyond the storage rating*");
  assert_fails (desk, "chamber wait 1h", "refused", "*'chamber set' first");
  say (desk, "chamber set 85 °C");
  assert_fails (desk, "power up", "refused", "*beyond the operating rating*");
  assert_fails (desk, "chamber wait 1min", "equipment", "*did not reach its set point in 1min*");
  assert_near (say (desk, "chamber wait 2h; measure temperature"), 85, 0.03);
  say (desk, "chamber set 60 90");
  assert_fails (desk, "power up", "refused", "the chamber's air is at 8?.? °C*");
  assert_near (say (desk, "chamber wait 3h; power up; measure humidity"), 90, 0.06);
  assert_fails (desk, "chamber set 71", "refused", "*beyond the operating rating*");
  say (desk, "chamber set 70; wait 3h; chamber off");
  g_assert_true (json_object_get_boolean_member (desk->answer, "stopped"));
  say (desk, "chamber read");
  g_assert_false (json_object_get_boolean_member (desk->answer, "running"));
}

static void
test_chamber_that_cannot_stop (void)
{
  g_autoptr (Desk) desk = g_new0 (Desk, 1);

  desk->equipment = oqc_equipment_new ("virtual", NULL);
  desk->profile = oqc_profile_load (TW, NULL, NULL, NULL);
  g_assert_true (oqc_equipment_choose_chamber (desk->equipment, "f4-hand-switch", NULL));
  desk->console = oqc_console_new (desk->equipment, desk->profile, NULL, NULL, NULL);
  say (desk, "chamber set 70; wait 30min; chamber off");
  g_assert_false (json_object_get_boolean_member (desk->answer, "stopped"));
  test_assert_like (json_object_get_string_member (desk->answer, "note"), "*off by hand");
  assert_near (say (desk, "wait 30min; measure temperature"), 23, 0.03);
}

static void
test_trouble_during_a_wait (gconstpointer trouble)
{
  g_autoptr (Desk) desk = desk_new (&(Socket){ TW }, NULL);

  say (desk, "chamber set 70; power up; wait 1min");

  gint64 start_ns = oqc_equipment_now_ns (desk->equipment);

  g_assert_true (oqc_equipment_cause_trouble (desk->equipment, trouble, NULL));
  assert_fails (desk, "wait 10h", "equipment", "*chamber*");
  g_assert_cmpint (oqc_equipment_now_ns (desk->equipment) - start_ns, <, 120 * OQC_S);
  g_assert_false (oqc_interlock_is_powered (oqc_equipment_get_interlock (desk->equipment)));
  assert_fails (desk, "power up", "equipment", "*so it stays off*");
}

static void
test_time_tells_on_the_module (void)
{
  g_autoptr (Desk) desk = desk_new (&(Socket){ TW }, "ages=1000");
  g_autoptr (Desk) shorting = desk_new (&(Socket){ TW }, "short-after=1");
  double initial = say (desk, "power up; show all-on; measure luminance");

  g_assert_cmpfloat (say (desk, "wait 10h; power down; power up; show all-on; measure luminance"),
                     <, initial / 2);
  say (shorting, "power up");
  assert_fails (shorting, "wait 2h", "module", "VCC draws the supply's limit*");
  g_assert_false (ask_status (shorting, "powered"));
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  for (gsize i = 0; i < G_N_ELEMENTS (sockets); i++)
    {
      g_autofree char *random = g_strdup_printf ("/console/random-lines/%zu", i);
      g_autofree char *every = g_strdup_printf ("/console/every-argument/%zu", i);

      g_test_add_data_func (random, &sockets[i], test_random_lines);
      g_test_add_data_func (every, &sockets[i], test_every_argument);
    }
  g_test_add_func ("/console/raw-commands", test_raw_commands);
  g_test_add_func ("/console/overload", test_overload);
  g_test_add_func ("/console/voltages", test_voltages);
  g_test_add_func ("/console/measurements", test_measurements);
  g_test_add_func ("/console/chamber", test_chamber);
  g_test_add_func ("/console/chamber-that-cannot-stop", test_chamber_that_cannot_stop);
  g_test_add_data_func ("/console/alarm", "chamber-alarm", test_trouble_during_a_wait);
  g_test_add_data_func ("/console/lost-link", "chamber-silent", test_trouble_during_a_wait);
  g_test_add_func ("/console/time-tells", test_time_tells_on_the_module);
  return g_test_run ();
}
