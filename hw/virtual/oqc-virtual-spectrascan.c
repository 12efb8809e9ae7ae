#include "hw/virtual/oqc-virtual-spectrascan.h"

#include "hw/virtual/oqc-virtual-spectrascan-reports.h"

#include <math.h>
#include <string.h>

#define WAKE_WORD "PHOTO"
#define MAX_INPUT_LENGTH 256
#define COMMAND_NS (20 * OQC_MS)
#define CALCULATION_NS (150 * OQC_MS)
#define NITS_PER_FOOTLAMBERT 3.4262591

/* Adaptive exposure aims at this product of cd/m2 and ms. The real one waits longer in the dark. */
#define ADAPTIVE_DOSE 3000.0
#define SATURATING_DOSE (10 * ADAPTIVE_DOSE)
#define MAX_ADAPTIVE_MS 1500

#define GAIN_ERROR 0.01
#define COLOUR_ERROR 0.0008
#define SYNCED_NOISE 0.002
#define FLICKER_NOISE 0.01

/* The ids are those of Linux's example serial device: the maker's are not known. */
const OqcVirtualSpectrascanModel oqc_virtual_pr655 = {
  .name = "PR-655",
  .identity = { 0x0525, 0xA4A7, 0x0100, "Photo Research", "PR-655 SpectraScan", "VIRTUAL-PR-655" },
  .floor = 0.68,
  .min_exposure_ms = 3,
  .max_exposure_ms = 6000,
  .step_nm = 4,
};

const OqcVirtualSpectrascanModel oqc_virtual_pr670 = {
  .name = "PR-670",
  .identity = { 0x0525, 0xA4A7, 0x0100, "Photo Research", "PR-670 SpectraScan", "VIRTUAL-PR-670" },
  .floor = 0.034,
  .min_exposure_ms = 6,
  .max_exposure_ms = 30000,
  .step_nm = 2,
  .has_apertures = TRUE,
};

enum
{
  STATUS_OVERLOAD = -2,
  STATUS_TOO_DARK = -8,
  STATUS_BAD_COMMAND = -1000,
  STATUS_NO_DATA = -2000,
};

typedef enum
{
  APERTURE,
  UNITS,
  EXPOSURE,
  SPEED,
  CYCLES,
  OBSERVER,
  SMART_DARK,
  SYNC,
  SENSITIVITY,
  SYNC_HERTZ,
  N_SETTINGS
} Setting;

static const struct
{
  char letter;
  int initial, min, max;
  int refusal;
  gboolean needs_apertures;
} settings[N_SETTINGS] = {
  [APERTURE] = { 'F', 0, 0, 3, -1008, TRUE },    [UNITS] = { 'U', 0, 0, 1, -1009 },
  [EXPOSURE] = { 'E', 0, 0, G_MAXINT, -1010 },   [SPEED] = { 'G', 0, 0, 3, -1011, TRUE },
  [CYCLES] = { 'N', 1, 1, 99, -1012 },           [OBSERVER] = { 'O', 2, 2, 10, -1015 },
  [SMART_DARK] = { 'D', 0, 0, 1, -1017, TRUE },  [SYNC] = { 'S', 0, 0, 3, -1019 },
  [SENSITIVITY] = { 'H', 0, 0, 1, -1026, TRUE }, [SYNC_HERTZ] = { 'K', 60, 20, 400, -1023 },
};

typedef struct _Spectrascan Spectrascan;
typedef void (*Stage) (Spectrascan *self);

struct _Spectrascan
{
  OqcVirtualStream stream;
  const OqcVirtualSpectrascanModel *model;
  OqcVirtualBench *bench;
  const OqcInstrumentTroubles *troubles;
  GRand *noise;
  double gain, x_error, y_error;

  gboolean remote;
  guint letters_heard; /* of the wake word */
  GString *input;
  int values[N_SETTINGS];

  gint64 now_ns, due_ns;
  Stage stage; /* what happens at due_ns */
  int code;    /* of the report under way */
  int status;  /* of the last measurement */
  int exposure_ms;
  OqcVirtualLight light;
};

static void
wait_then (Spectrascan *self, gint64 duration_ns, Stage stage)
{
  self->due_ns = self->now_ns + duration_ns;
  self->stage = stage;
}

static void
send_line (Spectrascan *self, const char *text)
{
  GString *output = self->stream.output;
  gsize start = output->len;

  if (self->troubles->silent)
    return;
  g_string_append_printf (output, "%s\r\n", text);
  if (self->troubles->garbled)
    output->str[start + strlen (text) / 2] = '\xBF';
}

static void
send_refusal (Spectrascan *self, int status)
{
  g_autofree char *text = g_strdup_printf ("%05d", status);

  send_line (self, text);
}

static void
append_set_up (Spectrascan *self, GString *text)
{
  const int *values = self->values;

  g_string_append_printf (text, ",0,-1,-1,-1,%d,%d,%d,%d,%d,%d,%d,%d,%d,%d,%d.00", values[APERTURE],
                          values[UNITS], values[EXPOSURE] != 0, values[EXPOSURE], values[SPEED],
                          values[CYCLES], values[OBSERVER], values[SMART_DARK], values[SYNC],
                          values[SENSITIVITY], values[SYNC_HERTZ]);
}

/* Returns: its status. */
static int
append_report (Spectrascan *self, GString *text)
{
  OqcVirtualLight light = self->light;

  switch (self->code)
    {
    case 0:
      return self->status;
    case 13:
      g_string_append_printf (text, ",Normal,%d msec", self->exposure_ms);
      return self->status == STATUS_NO_DATA ? STATUS_NO_DATA : 0;
    case 110:
      g_string_append_printf (text, ",%s", self->model->identity.serial);
      return 0;
    case 111:
      g_string_append_printf (text, ",%s", self->model->name);
      return 0;
    case 114:
      g_string_append (text, ",2.22D");
      return 0;
    case 115:
      g_string_append (text, ",0");
      return 0;
    case 601:
      append_set_up (self, text);
      return 0;
    default:
      if (self->values[UNITS] == 0)
        light.luminance /= NITS_PER_FOOTLAMBERT;
      return oqc_virtual_spectrascan_report (text, self->code, &light, self->model->step_nm)
                 ? self->status
                 : STATUS_NO_DATA;
    }
}

static void
send_report (Spectrascan *self)
{
  g_autoptr (GString) text = g_string_new ("00000");
  int status = append_report (self, text);

  if (status == 0)
    send_line (self, text->str);
  else
    send_refusal (self, status);
}

static double
draw (Spectrascan *self, double most)
{
  return most * g_rand_double_range (self->noise, -1, 1);
}

static void
end_exposure (Spectrascan *self)
{
  OqcVirtualLight last = oqc_virtual_bench_measure_light (self->bench);
  /* A picture that changed meanwhile spoils the reading. */
  double luminance = (self->light.luminance + last.luminance) / 2;
  double dose = luminance * self->exposure_ms;
  double floor = self->model->floor * MAX (1, (double) MAX_ADAPTIVE_MS / self->exposure_ms);
  double averaging = 1 / sqrt (self->values[CYCLES]);
  double scatter = self->values[SYNC] != 0 ? SYNCED_NOISE : FLICKER_NOISE;

  self->status = luminance < floor ? STATUS_TOO_DARK : dose > SATURATING_DOSE ? STATUS_OVERLOAD : 0;
  if (self->status == 0)
    {
      double grain = averaging * (1e-4 + 2e-3 * floor / luminance);

      if (last.luminance > self->light.luminance)
        self->light = last;
      self->light.luminance = luminance * (self->gain + draw (self, scatter * averaging));
      self->light.luminance += draw (self, 0.02 * floor * averaging);
      self->light.x += self->x_error + draw (self, grain);
      self->light.y += self->y_error + draw (self, grain);
    }
  else
    self->light = (OqcVirtualLight){ 0, 1.0 / 3, 1.0 / 3 };

  /* It exposes as long again with its shutter closed. */
  wait_then (self, self->exposure_ms * OQC_MS * self->values[CYCLES] + CALCULATION_NS, send_report);
}

static void
begin_exposure (Spectrascan *self)
{
  self->light = oqc_virtual_bench_measure_light (self->bench);
  self->exposure_ms = self->values[EXPOSURE];
  if (self->exposure_ms == 0)
    self->exposure_ms = lround (CLAMP (ADAPTIVE_DOSE / MAX (self->light.luminance, 1),
                                       self->model->min_exposure_ms, MAX_ADAPTIVE_MS));
  wait_then (self, self->exposure_ms * OQC_MS * self->values[CYCLES], end_exposure);
}

static gboolean
is_allowed (Spectrascan *self, Setting setting, int value)
{
  if (setting == EXPOSURE)
    return value == 0
           || (value >= self->model->min_exposure_ms && value <= self->model->max_exposure_ms);
  if (setting == OBSERVER)
    return value == 2 || value == 10;
  return setting != SYNC || value != 2;
}

/* @text is what follows the S. Returns: the status. */
static int
set_up (Spectrascan *self, const char *text)
{
  gint64 value;

  for (Setting i = 0; i < N_SETTINGS; i++)
    if (*text == settings[i].letter && (self->model->has_apertures || !settings[i].needs_apertures))
      {
        if (!g_ascii_string_to_signed (text + 1, 10, settings[i].min, settings[i].max, &value, NULL)
            || !is_allowed (self, i, value))
          return settings[i].refusal;
        self->values[i] = value;
        return 0;
      }
  return STATUS_BAD_COMMAND;
}

static void
obey_line (Spectrascan *self)
{
  gsize length = strcspn (self->input->str, "\r\n");
  g_autofree char *line = g_ascii_strup (self->input->str, length);
  int status = STATUS_BAD_COMMAND;
  guint64 code;

  g_string_erase (self->input, 0, length + 1);
  if ((*line == 'M' || *line == 'D')
      && g_ascii_string_to_unsigned (line + 1, 10, 0, 999, &code, NULL))
    {
      self->code = code;
      wait_then (self, 0, *line == 'M' ? begin_exposure : send_report);
      return;
    }
  if (*line == 'S')
    status = set_up (self, line + 1);
  if (status == 0)
    send_line (self, "0000");
  else
    send_refusal (self, status);
}

/* Remote mode starts from the panel's set-up, which is in footlamberts. */
static void
enter_remote_mode (Spectrascan *self)
{
  for (Setting i = 0; i < N_SETTINGS; i++)
    self->values[i] = settings[i].initial;
  self->remote = TRUE;
  send_line (self, " REMOTE MODE");
}

static void
look_for_command (Spectrascan *self)
{
  GString *input = self->input;

  g_string_erase (input, 0, strspn (input->str, "\r\n"));
  if (*input->str == 'Q')
    {
      /* It needs no end of line, and has no answer. */
      self->remote = FALSE;
      g_string_truncate (input, 0);
    }
  else if (strpbrk (input->str, "\r\n") != NULL)
    wait_then (self, COMMAND_NS, obey_line);
}

static void
listen_for_wake_word (Spectrascan *self, const guint8 *data, gsize length)
{
  if (length == 1 && *data == (guint8) WAKE_WORD[self->letters_heard])
    self->letters_heard++;
  else
    self->letters_heard = length == 1 && *data == WAKE_WORD[0];
  if (self->letters_heard == strlen (WAKE_WORD))
    {
      self->letters_heard = 0;
      enter_remote_mode (self);
    }
}

static void
spectrascan_take (OqcVirtualStream *stream, const guint8 *data, gsize length)
{
  Spectrascan *self = (Spectrascan *) stream;

  if (self->troubles->silent)
    return;
  if (!self->remote)
    {
      listen_for_wake_word (self, data, length);
      return;
    }
  for (gsize i = 0; i < length; i++)
    {
      /* A full buffer still takes the end of its line. */
      gsize room = MAX_INPUT_LENGTH + (data[i] == '\r' || data[i] == '\n');

      if (data[i] != '\0' && self->input->len < room)
        g_string_append_c (self->input, data[i]);
    }
  if (self->stage == NULL)
    look_for_command (self);
}

static void
spectrascan_run (OqcVirtualStream *stream, gint64 time_ns)
{
  Spectrascan *self = (Spectrascan *) stream;

  self->now_ns = time_ns;
  while (self->stage != NULL && self->due_ns <= time_ns)
    {
      Stage stage = self->stage;

      self->stage = NULL;
      stage (self);
      if (self->stage == NULL)
        look_for_command (self);
    }
}

static gint64
spectrascan_get_due (OqcVirtualStream *stream)
{
  Spectrascan *self = (Spectrascan *) stream;

  return self->stage != NULL ? self->due_ns : OQC_NEVER;
}

static void
spectrascan_free (OqcVirtualStream *stream)
{
  Spectrascan *self = (Spectrascan *) stream;

  g_string_free (stream->output, TRUE);
  g_string_free (self->input, TRUE);
  g_rand_free (self->noise);
  g_free (self);
}

static const OqcVirtualStreamClass spectrascan_class = {
  .run = spectrascan_run,
  .get_due = spectrascan_get_due,
  .take = spectrascan_take,
  .free = spectrascan_free,
};

OqcVirtualStream *
oqc_virtual_spectrascan_new (const OqcVirtualSpectrascanModel *model, OqcVirtualBench *bench,
                             const OqcInstrumentTroubles *troubles, guint32 seed)
{
  Spectrascan *self = g_new0 (Spectrascan, 1);

  self->stream.class = &spectrascan_class;
  self->stream.identity = &model->identity;
  self->stream.output = g_string_new (NULL);
  self->model = model;
  self->bench = bench;
  self->troubles = troubles;
  self->noise = g_rand_new_with_seed (seed ^ model->identity.product);
  self->gain = 1 + draw (self, GAIN_ERROR);
  self->x_error = draw (self, COLOUR_ERROR);
  self->y_error = draw (self, COLOUR_ERROR);
  self->input = g_string_new (NULL);
  self->status = STATUS_NO_DATA;
  self->light = (OqcVirtualLight){ 0, 1.0 / 3, 1.0 / 3 };
  return &self->stream;
}
