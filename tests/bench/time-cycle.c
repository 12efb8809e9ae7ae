/* Times a frame and a good unit on the modelled clock. Takes PART BUS SUPPLY, the light meter
 * (none, apart or while-looking), the milliseconds that each look of the operator takes, and the
 * fixture's pin-command-time in ns, or 0 for the reference fixture's. Prints JSON, with what the
 * profile asks for, from which the benchmarks work out the floors. */
#include "tests/oqc-test-rig.h"

#include <json-glib/json-glib.h>

static gint64 look_ns, look_start_ns, looked_ns;
static gboolean is_presented;
static JsonArray *steps;

static gint64
now_ns (TestRig *rig)
{
  return rig->host->now_ns (rig->host);
}

static void
present (gpointer rig, const OqcStep *step, gboolean may_go_back)
{
  is_presented = TRUE;
  look_start_ns = now_ns (rig);
}

static gboolean
judge (gpointer data, const OqcStep *step, OqcAnswer *answer, GCancellable *cancellable,
       GError **error)
{
  TestRig *rig = data;

  if (!is_presented)
    look_start_ns = now_ns (rig);
  is_presented = FALSE;
  rig->host->sleep_ns (rig->host, MAX (look_start_ns + look_ns - now_ns (rig), 0));
  looked_ns += look_ns;
  return TRUE;
}

static const char *
name_kind (const OqcStep *step)
{
  if (oqc_step_is_optical (step))
    return step->kind == OQC_STEP_CONTRAST ? "contrast" : "light";
  if (step->kind == OQC_STEP_RAM)
    return "ram";
  return step->unit != NULL ? step->unit : "look";
}

static void
describe_step (gpointer data, const OqcStep *step, OqcStepResult *result)
{
  TestRig *rig = data;

  if (step->pattern == NULL || result->status != OQC_STATUS_PASS)
    return;

  JsonObject *object = json_object_new ();

  json_object_set_string_member (object, "kind", name_kind (step));
  json_object_set_string_member (object, "pattern", step->pattern);
  json_object_set_string_member (object, "rail", oqc_rail_names[step->rail]);
  json_object_set_boolean_member (object, "asleep", step->asleep);
  json_object_set_boolean_member (object, "own_conditions", step->before != NULL);
  json_object_set_double_member (object, "max", step->max > 0 ? step->max : 0);
  json_object_set_double_member (object, "luminance",
                                 oqc_virtual_bench_measure_light (rig->bench).luminance);
  json_array_add_object_element (steps, object);
}

/* Returns: the seconds that a good unit takes, less the operator's own. */
static double
time_unit (TestRig *rig, gint64 each_look_ns)
{
  const OqcInspector inspector = {
    .judge = judge, .present = present, .step_done = describe_step, .data = rig
  };
  gint64 start_ns = now_ns (rig);

  look_ns = each_look_ns;
  looked_ns = 0;
  g_clear_pointer (&steps, json_array_unref);
  steps = json_array_new ();
  test_rig_seat (rig, NULL);

  g_autoptr (OqcRun) run = oqc_runner_run (rig->interlock, rig->profile, NULL, &inspector, NULL);

  g_assert_cmpstr (run->reason, ==, "");
  test_rig_assert_safe (rig);
  return (now_ns (rig) - start_ns - looked_ns) * 1e-9;
}

typedef struct
{
  gint64 first_ns, last_ns;
} Edges;

static void
note_edge (gpointer data, gint64 time_ns, guint signals)
{
  Edges *edges = data;

  edges->first_ns = MIN (edges->first_ns, time_ns);
  edges->last_ns = time_ns;
}

/* Returns: the seconds from a frame's first edge at the module's pins to its last. */
static double
time_frame_on_wire (const OqcVirtualSetup *setup)
{
  Edges edges = { 0 };
  g_autoptr (TestRig) rig = test_rig_new (setup);
  g_autoptr (OqcFrame) frame = oqc_frame_new (&rig->profile->module.window.format);
  gint64 tick_ns = 0;

  g_strfreev (oqc_virtual_bench_trace (rig->bench, note_edge, &edges, &tick_ns));
  test_rig_connect (rig);
  g_assert_true (oqc_interlock_run (rig->interlock, OQC_SEQUENCE_UP, NULL, NULL));
  edges.first_ns = G_MAXINT64;
  g_assert_true (oqc_interlock_show (rig->interlock, frame, NULL));
  return (edges.last_ns - edges.first_ns) * 1e-9;
}

int
main (int argc, char **argv)
{
  g_return_val_if_fail (argc == 7, 2);

  const OqcVirtualSetup setup = { argv[1], argv[2], argv[3],
                                  .light_meter = g_str_equal (argv[4], "none") ? "none" : NULL };
  g_autoptr (TestRig) rig = test_rig_new (&setup);
  g_autoptr (JsonObject) object = json_object_new ();
  g_autoptr (JsonNode) node = json_node_init_object (json_node_alloc (), object);
  guint n_transfers = 0;

  rig->fixture->light.while_looking = g_str_equal (argv[4], "while-looking");
  if (!g_str_equal (argv[6], "0"))
    rig->fixture->adapters[OQC_ADAPTER_BUS].spec.pin_command_ns =
        g_ascii_strtoll (argv[6], NULL, 10);
  test_rig_connect (rig);
  /* It has a budget and a benchmark of its own. */
  test_rig_drop_line_check (rig);

  json_object_set_double_member (object, "first_unit", time_unit (rig, 0));
  json_object_set_double_member (object, "unit_alone", time_unit (rig, 0));
  json_object_set_double_member (object, "unit",
                                 time_unit (rig, g_ascii_strtoll (argv[5], NULL, 10) * OQC_MS));
  json_object_set_array_member (object, "steps", g_steal_pointer (&steps));
  json_object_set_double_member (object, "frame", test_rig_time_frame (rig, &n_transfers) * 1e-9);
  json_object_set_int_member (object, "frame_transfers", n_transfers);
  json_object_set_double_member (object, "frame_on_wire", time_frame_on_wire (&setup));

  g_autofree char *text = json_to_string (node, FALSE);

  g_print ("%s\n", text);
  return 0;
}
