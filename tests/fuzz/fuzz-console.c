/* Console lines, on the in-process virtual bench. */
#include "tests/fuzz/fuzz.h"

#include "app/lab/oqc-console.h"
#include "hw/config/oqc-quantity.h"

#define LONGEST_WAIT_NS (600 * OQC_S)

static const struct
{
  const char *part, *bus, *supply;
} sockets[] = {
  { "TW-OL069S1", "i2c", "pump" },
  { "RB132-2896GSWHG01", "spi4" },
  { "RGS15128128WR000", "8080" },
};

static void
seed_console (void)
{
  static const char *const scripts[] = {
    "power up\nshow lit=30\nmeasure icc\ncontrast 0x10\nstatus\nsleep\nwake\npower down\n",
    "power up\nset vdd 3 V\nsend 81 7F A7\nmeasure luminance\nmeasure ram\nwait 1s\nquit\n",
    ("power up\nsend 20 01\nsend 2E\nsend A1\nsend D5 80\nsend AE\nsend AF\nshow row=3\nset vcc "
     "12\n"),
    "power up\nstep all-on\nstep idd-sleep\nstep ram\nstep luminance\nmeasure contrast-ratio\n",
    "help\nsteps\n# comment\npower up\nstep icc\nmeasure vcc\nmeasure power\n",
    "chamber set 25 50\nchamber wait 5min\nchamber read\nmeasure temperature\nchamber off\n",
    "run A\nrecord x 1.5 mA\nrecord y last\n",
  };

  for (gsize i = 0; i < G_N_ELEMENTS (scripts) * G_N_ELEMENTS (sockets); i++)
    {
      g_autofree char *seed = g_strdup_printf ("%zu%s", i % G_N_ELEMENTS (sockets),
                                               scripts[i / G_N_ELEMENTS (sockets)]);

      fuzz_add_seed (seed, -1);
    }
}

/* A year on the modelled clock is rightly slow. */
static gboolean
is_long_wait (const char *line)
{
  g_autofree char *valid = g_strstrip (g_utf8_make_valid (line, -1));
  const char *time = strpbrk (valid, "+-.0123456789");
  gint64 time_ns = 0;

  return oqc_console_is_wait (line) && time != NULL && oqc_quantity_parse_time (time, &time_ns)
         && time_ns > LONGEST_WAIT_NS;
}

static void
run_lines (OqcConsole *console, GStrv lines)
{
  GError *error = NULL;

  for (GStrv line = lines; *line != NULL; line++)
    if (!oqc_console_is_blank (*line) && !is_long_wait (*line))
      {
        JsonObject *answer = oqc_console_run (console, *line, NULL, &error);

        /* The bench's monitor has seen the interlock let something through. */
        if (error != NULL && strstr (error->message, "a rule of the datasheet broken") != NULL)
          g_error ("%s", error->message);
        fuzz_check (json_object_get_boolean_member (answer, "ok"), &error);
        fuzz_check_json (answer);
      }
  oqc_console_power_down (console, &error);
  g_assert_no_error (error);
}

/* Connecting takes far longer than a script, so each socket's console serves all inputs. */
static OqcConsole *
get_console (guint socket)
{
  static OqcConsole *consoles[G_N_ELEMENTS (sockets)];

  if (consoles[socket] == NULL)
    {
      g_autoptr (OqcProfile) profile = oqc_profile_load (sockets[socket].part, sockets[socket].bus,
                                                         sockets[socket].supply, NULL);
      g_autofree char *database = g_canonicalize_filename ("console.db", NULL);

      consoles[socket] =
          oqc_console_new (oqc_equipment_new ("virtual", NULL), profile, database, "Fuzzer", NULL);
    }
  return consoles[socket];
}

/* The first byte chooses the module. */
static void
run_console (const GString *input)
{
  if (input->len == 0 || fuzz_names_a_file (input))
    return;

  OqcConsole *console = get_console ((guchar) input->str[0] % G_N_ELEMENTS (sockets));
  g_auto (GStrv) lines = g_strsplit (input->str + 1, "\n", -1);
  GError *error = NULL;

  fuzz_check (oqc_console_rehearse (console, "script", (const char *const *) lines, &error),
              &error);
  run_lines (console, lines);
  if (strcasestr (input->str + 1, "chamber") != NULL)
    run_lines (console, (char *[]){ "chamber off", NULL });
}

const FuzzTarget fuzz_console = { "console", 512, seed_console, run_console };
