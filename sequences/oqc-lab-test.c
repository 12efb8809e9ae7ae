#include "sequences/oqc-lab-test.h"

#include "hw/config/oqc-quantity.h"
#include "hw/fixture/oqc-fixture.h"
#include "pattern-library/oqc-pattern.h"

#include <math.h>

#define FILE_FORMAT 1
#define SHARED "lab"
#define MINUTE (60 * OQC_S)
#define HOUR (60 * MINUTE)
#define MOST_CYCLES 10000
#define MOST_READOUTS 10000

const char *const oqc_lab_kind_names[] = {
  "operation", "storage", "shock", "manual", "lifetime", NULL,
};

static void
test_clear (gpointer data)
{
  OqcLabTest *self = data;

  g_free (self->name);
  g_free (self->title);
  g_free (self->source);
  g_free (self->pattern);
  g_strfreev (self->instructions);
  g_strfreev (self->disregarded);
}

void
oqc_lab_test_unref (OqcLabTest *self)
{
  g_atomic_rc_box_release_full (self, test_clear);
}

typedef struct
{
  OqcConfig *config;
  const char *section;
} Reader;

/* These may also stand in [lab], for every test that does not have them itself. */
static const char *const shared_keys[] = {
  "source",         "samples",  "recovery", "appearance", "min-luminance",      "tolerance",
  "current-within", "readouts", "pattern",  "refresh",    "humidity-tolerance", NULL,
};

static const char *
find_section (const Reader *reader, const char *key)
{
  return !oqc_config_has (reader->config, reader->section, key)
                 && g_strv_contains (shared_keys, key)
                 && oqc_config_has (reader->config, SHARED, key)
             ? SHARED
             : reader->section;
}

/* A NULL @fallback makes the key required. */
static const char *
read_text (const Reader *reader, const char *key, const char *fallback)
{
  const char *section = find_section (reader, key);

  return fallback != NULL ? oqc_config_get_text_or (reader->config, section, key, fallback)
                          : oqc_config_get_text (reader->config, section, key);
}

static double
read_number (const Reader *reader, const char *key, const OqcConfigScale *scale,
             const char *fallback)
{
  const char *section = find_section (reader, key);
  gboolean given = oqc_config_has (reader->config, section, key);
  double value = oqc_config_get_scaled (reader->config, section, key, scale);

  if (!isnan (value) || g_strcmp0 (fallback, "none") == 0)
    return value;
  if (fallback == NULL)
    oqc_config_fail (reader->config, section, key, "is needed; write it like '25 %s'", scale->unit);
  else if (given)
    oqc_config_fail (reader->config, section, key, "cannot be none; write it like '%s'", fallback);
  else
    oqc_quantity_parse (fallback, scale->unit, &value);
  return value;
}

static gint64
read_time (const Reader *reader, const char *key, const char *fallback, gboolean may_be_none)
{
  const char *text = read_text (reader, key, fallback);
  gint64 time_ns = 0;

  if (may_be_none && g_ascii_strcasecmp (text, "none") == 0)
    return 0;
  if (!oqc_quantity_parse_time (text, &time_ns) || time_ns < OQC_S)
    oqc_config_fail (reader->config, find_section (reader, key), key,
                     "is '%s'; write it like '30 min' or '240 h', from 1 s to a year%s", text,
                     may_be_none ? ", or 'none'" : "");
  return MAX (time_ns, OQC_S);
}

static void
read_air (OqcLabTest *self, const Reader *reader)
{
  static const OqcConfigScale kelvin = { "K", "°C", 0.1, 10 }, points = { "%", "%RH", 0.5, 20 };
  static const OqcConfigScale humidity = { "%", "%RH", 5, 100 };

  self->tolerance_k = read_number (reader, "tolerance", &kelvin, "2 K");
  self->recovery_ns = read_time (reader, "recovery", "2 h", TRUE);
  if (self->kind != OQC_LAB_SHOCK)
    {
      self->temperature_c = read_number (reader, "temperature", &oqc_celsius, NULL);
      self->humidity_rh = read_number (reader, "humidity", &humidity, "none");
      self->tolerance_rh = read_number (reader, "humidity-tolerance", &points, "5 %");
      self->duration_ns = read_time (reader, "duration", NULL, FALSE);
      return;
    }
  self->cold_c = read_number (reader, "cold", &oqc_celsius, NULL);
  self->temperature_c = read_number (reader, "hot", &oqc_celsius, NULL);
  self->duration_ns = read_time (reader, "dwell", NULL, FALSE);
  self->transit_ns = read_time (reader, "transit", "none", TRUE);
  self->cycles = oqc_config_get_uint (reader->config, reader->section, "cycles", 1, MOST_CYCLES);
  if (self->cold_c + 2 * self->tolerance_k >= self->temperature_c)
    oqc_config_fail (reader->config, reader->section, "hot",
                     "must be above cold, by more than twice the tolerance");
  if (self->duration_ns > 24 * HOUR)
    oqc_config_fail (reader->config, reader->section, "dwell", "is over 24 h; shorten it");
}

static void
read_operation (OqcLabTest *self, const Reader *reader)
{
  self->pattern = g_strdup (read_text (reader, "pattern", "checkerboard"));
  self->refresh_ns = read_time (reader, "refresh", "4 h", FALSE);
  self->readout_ns = read_time (reader, "readouts", "24 h", FALSE);
  /* A run has to be resumable from the database alone. */
  if (oqc_pattern_is_file (self->pattern))
    oqc_config_fail (reader->config, find_section (reader, "pattern"), "pattern",
                     "is a file; name a pattern, such as checkerboard");
  if (self->duration_ns / self->readout_ns > MOST_READOUTS)
    oqc_config_fail (reader->config, find_section (reader, "readouts"), "readouts",
                     "would be over %d; take them less often", MOST_READOUTS);
}

static OqcLabTest *
read_test (OqcConfig *config, const char *name)
{
  static const OqcConfigScale percent = { "%", "%", 1, 100 };
  g_autofree char *section = g_strconcat ("lab-test ", name, NULL);
  const Reader reader = { config, section };
  const char *source = read_text (&reader, "source", "");
  const char *samples_in = find_section (&reader, "samples");
  OqcLabTest *self = g_atomic_rc_box_new (OqcLabTest);

  *self = (OqcLabTest){
    .name = g_strdup (name),
    .title = g_strdup (read_text (&reader, "title", NULL)),
    .source = *source != '\0' ? g_strdup (source) : NULL,
    .kind = oqc_config_get_choice (config, section, "kind", oqc_lab_kind_names),
    .samples = oqc_config_has (config, samples_in, "samples")
                   ? oqc_config_get_uint (config, samples_in, "samples", 1, OQC_MOST_SOCKETS)
                   : 1,
    .temperature_c = NAN,
    .cold_c = NAN,
    .humidity_rh = NAN,
    .judges_appearance =
        oqc_config_get_flag (config, find_section (&reader, "appearance"), "appearance"),
    .disregarded = oqc_config_split (read_text (&reader, "disregard", ""), ", "),
    .min_luminance = read_number (&reader, "min-luminance", &percent, "none") / 100,
    .current_within = read_number (&reader, "current-within", &percent, "none") / 100,
  };
  if (self->kind == OQC_LAB_MANUAL)
    self->instructions = oqc_config_get_list (config, section, "instructions", ";");
  else
    read_air (self, &reader);
  if (oqc_lab_test_is_powered (self))
    read_operation (self, &reader);
  return self;
}

GPtrArray *
oqc_lab_tests_read (OqcConfig *config)
{
  g_auto (GStrv) names = oqc_config_list_sections (config, "lab-test");
  GPtrArray *tests = g_ptr_array_new_with_free_func ((GDestroyNotify) oqc_lab_test_unref);

  /* One that no test falls back on is no misspelling. */
  for (const char *const *key = shared_keys; *key != NULL; key++)
    oqc_config_has (config, SHARED, *key);
  for (GStrv name = names; *name != NULL; name++)
    g_ptr_array_add (tests, read_test (config, *name));
  return tests;
}

GPtrArray *
oqc_lab_tests_parse (const char *file_name, const char *text, GError **error)
{
  g_autoptr (OqcConfig) config = oqc_config_new ();

  oqc_config_add_text (config, file_name, text, TRUE);
  oqc_config_require_format (config, SHARED, FILE_FORMAT);

  g_autoptr (GPtrArray) tests = oqc_lab_tests_read (config);

  return oqc_config_finish (config, error) ? g_steal_pointer (&tests) : NULL;
}

OqcLabTest *
oqc_lab_tests_find (const GPtrArray *tests, const char *name, GError **error)
{
  g_autoptr (GString) known = g_string_new (NULL);

  for (guint i = 0; i < tests->len; i++)
    {
      OqcLabTest *test = tests->pdata[i];

      if (g_ascii_strcasecmp (test->name, name) == 0)
        return g_atomic_rc_box_acquire (test);
      g_string_append_printf (known, "%s%s", i > 0 ? ", " : "use one of ", test->name);
    }
  g_set_error (error, OQC_CONFIG_ERROR, OQC_CONFIG_ERROR_INVALID, "there is no test '%s'; %s", name,
               known->len > 0 ? known->str : "add a [lab-test NAME], as docs/lab.md shows");
  return NULL;
}

gboolean
oqc_lab_test_is_powered (const OqcLabTest *self)
{
  return self->kind == OQC_LAB_OPERATION || self->kind == OQC_LAB_LIFETIME;
}

guint
oqc_lab_test_count_phases (const OqcLabTest *self)
{
  return self->kind == OQC_LAB_MANUAL  ? g_strv_length (self->instructions)
         : self->kind == OQC_LAB_SHOCK ? 2 * self->cycles
                                       : 1;
}

gint64
oqc_lab_test_get_exposure_ns (const OqcLabTest *self)
{
  return self->duration_ns * oqc_lab_test_count_phases (self);
}

char *
oqc_lab_test_describe (const OqcLabTest *self)
{
  if (self->kind == OQC_LAB_MANUAL)
    return g_strjoinv ("; ", self->instructions);

  g_autofree char *air = oqc_quantity_format_air (self->temperature_c, self->humidity_rh);
  g_autofree char *time = oqc_quantity_format_time ((double) self->duration_ns / OQC_S);

  if (self->kind != OQC_LAB_SHOCK)
    return g_strdup_printf ("%s for %s, %s", air, time,
                            oqc_lab_test_is_powered (self) ? "powered" : "unpowered");

  g_autofree char *cold = oqc_quantity_format_air (self->cold_c, NAN);
  g_autofree char *transit = oqc_quantity_format_time ((double) self->transit_ns / OQC_S);

  return g_strdup_printf ("%u %s of %s at %s and at %s%s%s, unpowered", self->cycles,
                          self->cycles == 1 ? "cycle" : "cycles", time, cold, air,
                          self->transit_ns > 0 ? ", changing within " : "",
                          self->transit_ns > 0 ? transit : "");
}

char *
oqc_lab_test_describe_criteria (const OqcLabTest *self)
{
  GString *text = g_string_new ("The functions work");
  g_autofree char *luminance = oqc_quantity_format (100 * self->min_luminance, "");
  g_autofree char *current = oqc_quantity_format (100 * self->current_within, "");

  if (self->judges_appearance)
    g_string_append (text, "; no visible defect");
  for (GStrv name = self->disregarded; *name != NULL; name++)
    g_string_append_printf (text, "%s%s", name == self->disregarded ? " but " : ", ", *name);
  if (!isnan (self->min_luminance))
    g_string_append_printf (text, "; luminance above %s %% of the baseline", luminance);
  if (!isnan (self->current_within))
    g_string_append_printf (text, "; current within %s %% of the baseline", current);
  return g_string_free (text, FALSE);
}
