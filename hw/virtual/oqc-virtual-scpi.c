#include "hw/virtual/oqc-virtual-scpi.h"

#include "hw/virtual/oqc-virtual-scpi-syntax.h"

#include <math.h>
#include <string.h>

#define MAX_ERRORS 20
#define STATUS_ERROR_QUEUE 0x04
#define STATUS_MESSAGE_AVAILABLE 0x10
#define EVENT_OPERATION_COMPLETE 0x01

typedef struct
{
  OqcScpiFunc func; /* NULL if the header is undefined */
  OqcScpiCall call;
  guint max_arguments, time_ms;
  gboolean opens_message, closes_message;
} Job;

static void
job_free (gpointer data)
{
  g_strfreev (((Job *) data)->call.arguments);
  g_free (data);
}

static const char *
describe_error (int error)
{
  static const struct
  {
    OqcScpiError error;
    const char *text;
  } texts[] = {
    { OQC_SCPI_DATA_TYPE, "Data type error" },
    { OQC_SCPI_PARAMETER_NOT_ALLOWED, "Parameter not allowed" },
    { OQC_SCPI_MISSING_PARAMETER, "Missing parameter" },
    { OQC_SCPI_UNDEFINED_HEADER, "Undefined header" },
    { OQC_SCPI_SUFFIX_OUT_OF_RANGE, "Header suffix out of range" },
    { OQC_SCPI_SETTINGS_CONFLICT, "Settings conflict" },
    { OQC_SCPI_OUT_OF_RANGE, "Data out of range" },
    { OQC_SCPI_ILLEGAL_VALUE, "Illegal parameter value" },
    { OQC_SCPI_DATA_STALE, "Data corrupt or stale" },
    { OQC_SCPI_QUEUE_OVERFLOW, "Queue overflow" },
    { OQC_SCPI_QUERY_INTERRUPTED, "Query INTERRUPTED" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (texts); i++)
    if (texts[i].error == error)
      return texts[i].text;
  return "No error";
}

gboolean
oqc_virtual_scpi_fail (OqcVirtualScpi *self, OqcScpiError error)
{
  /* Errors -1xx to -4xx set the event bits 5 to 2. */
  self->event_status |= 0x40 >> (-error / 100);
  if (self->errors.length == MAX_ERRORS)
    {
      g_queue_pop_tail (&self->errors);
      error = OQC_SCPI_QUEUE_OVERFLOW;
    }
  g_queue_push_tail (&self->errors, GINT_TO_POINTER (error));
  return FALSE;
}

void
oqc_virtual_scpi_reply (OqcVirtualScpi *self, const char *format, ...)
{
  va_list arguments;

  if (self->reply->len > 0)
    g_string_append_c (self->reply, ';');
  va_start (arguments, format);
  g_string_append_vprintf (self->reply, format, arguments);
  va_end (arguments);
}

static void
reply_integer (OqcVirtualScpi *self, int value)
{
  oqc_virtual_scpi_reply (self, self->class->signed_integers ? "%+d" : "%d", value);
}

guint8
oqc_virtual_scpi_get_status_byte (OqcVirtualScpi *self)
{
  return (self->errors.length > 0 ? STATUS_ERROR_QUEUE : 0)
         | (self->output->len > 0 ? STATUS_MESSAGE_AVAILABLE : 0);
}

void
oqc_virtual_scpi_accept (OqcVirtualScpi *self, const OqcScpiCall *call)
{
}

static void
query_identity (OqcVirtualScpi *self, const OqcScpiCall *call)
{
  const OqcVirtualScpiClass *class = self->class;

  oqc_virtual_scpi_reply (self, "%s,%s,%s,%s", class->maker, class->model, class->identity.serial,
                          class->firmware);
}

static void
reset (OqcVirtualScpi *self, const OqcScpiCall *call)
{
  self->class->reset (self);
}

static void
clear_status (OqcVirtualScpi *self, const OqcScpiCall *call)
{
  g_queue_clear (&self->errors);
  self->event_status = 0;
}

static void
note_complete (OqcVirtualScpi *self, const OqcScpiCall *call)
{
  self->event_status |= EVENT_OPERATION_COMPLETE;
}

static void
query_complete (OqcVirtualScpi *self, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (self, "1");
}

static void
query_events (OqcVirtualScpi *self, const OqcScpiCall *call)
{
  reply_integer (self, self->event_status);
  self->event_status = 0;
}

static void
query_status (OqcVirtualScpi *self, const OqcScpiCall *call)
{
  reply_integer (self, oqc_virtual_scpi_get_status_byte (self));
}

static void
query_error (OqcVirtualScpi *self, const OqcScpiCall *call)
{
  int error = GPOINTER_TO_INT (g_queue_pop_head (&self->errors));

  reply_integer (self, error);
  g_string_append_printf (self->reply, ",\"%s\"", describe_error (error));
}

static const OqcScpiCommand common_commands[] = {
  { ":*IDN", NULL, query_identity },
  { ":*RST", reset },
  { ":*CLS", clear_status },
  { ":*OPC", note_complete, query_complete },
  { ":*WAI", oqc_virtual_scpi_accept },
  { ":*ESR", NULL, query_events },
  { ":*STB", NULL, query_status },
  { ":SYSTem:ERRor[:NEXT]", NULL, query_error },
  { NULL },
};

static void
find_command (Job *job, const OqcScpiCommand *commands, const char *header, gboolean is_query)
{
  for (const OqcScpiCommand *each = commands; job->func == NULL && each->header != NULL; each++)
    if (oqc_virtual_scpi_match_header (each->header, header, &job->call.suffix))
      {
        job->func = is_query ? each->query : each->set;
        job->call.tag = each->tag;
        job->max_arguments = each->max_arguments;
        job->time_ms = each->time_ms;
      }
}

/* @path is where a header without a leading colon starts from, and is moved on. */
static Job *
parse_command (OqcVirtualScpi *self, const char *text, GString *path)
{
  Job *job = g_new0 (Job, 1);
  gsize length = strcspn (text, " \t");
  gboolean is_query = length > 0 && text[length - 1] == '?';
  g_autoptr (GString) header = g_string_new (*text == ':' ? "" : *text == '*' ? ":" : path->str);

  g_string_append_len (header, text, length - is_query);
  if (*text != '*')
    g_string_truncate (g_string_assign (path, header->str),
                       strrchr (header->str, ':') - header->str + 1);

  job->call.arguments = g_strsplit (text + length, ",", -1);
  job->call.n_arguments = g_strv_length (job->call.arguments);
  for (guint i = 0; i < job->call.n_arguments; i++)
    g_strstrip (job->call.arguments[i]);

  job->call.suffix = OQC_SCPI_NO_SUFFIX;
  find_command (job, self->class->commands, header->str, is_query);
  find_command (job, common_commands, header->str, is_query);
  return job;
}

static void
begin_next_job (OqcVirtualScpi *self)
{
  const Job *job = g_queue_peek_head (&self->waiting);

  self->due_ns = OQC_NEVER;
  if (job == NULL)
    return;
  if (job->opens_message && self->output->len > 0)
    {
      g_string_truncate (self->output, 0);
      oqc_virtual_scpi_fail (self, OQC_SCPI_QUERY_INTERRUPTED);
    }
  self->due_ns =
      self->now_ns + (job->time_ms != 0 ? job->time_ms : self->class->command_ms) * OQC_MS;
}

static void
queue_message (OqcVirtualScpi *self, const char *message)
{
  g_auto (GStrv) commands = g_strsplit (message, ";", -1);
  g_autoptr (GString) path = g_string_new (":");
  Job *last = NULL;

  /* What follows an undefined header is not parsed. */
  for (guint i = 0; commands[i] != NULL && (last == NULL || last->func != NULL); i++)
    if (*g_strstrip (commands[i]) != '\0')
      {
        Job *job = parse_command (self, commands[i], path);

        job->opens_message = last == NULL;
        g_queue_push_tail (&self->waiting, job);
        last = job;
      }
  if (last != NULL)
    last->closes_message = TRUE;
}

void
oqc_virtual_scpi_receive (OqcVirtualScpi *self, const char *messages)
{
  g_auto (GStrv) lines = g_strsplit (messages, "\n", -1);
  gboolean was_idle = g_queue_is_empty (&self->waiting);

  if (self->troubles->silent)
    return;
  for (guint i = 0; lines[i] != NULL; i++)
    queue_message (self, lines[i]);
  if (was_idle)
    begin_next_job (self);
}

static void
finish_message (OqcVirtualScpi *self)
{
  if (self->reply->len == 0)
    return;
  /* Late enough that a number still begins like one. */
  if (self->troubles->garbled)
    self->reply->str[MIN (self->reply->len / 2, 2)] = '\xBF';
  g_string_append_printf (self->output, "%s\n", self->reply->str);
  g_string_truncate (self->reply, 0);
}

void
oqc_virtual_scpi_continue (OqcVirtualScpi *self, gint64 duration_ns, OqcScpiFunc stage)
{
  self->due_ns = self->now_ns + duration_ns;
  self->next_stage = stage;
}

void
oqc_virtual_scpi_run (OqcVirtualScpi *self, gint64 time_ns)
{
  self->now_ns = time_ns;
  while (self->due_ns <= time_ns)
    {
      Job *job = g_queue_peek_head (&self->waiting);
      OqcScpiFunc stage = self->next_stage != NULL ? self->next_stage : job->func;

      self->next_stage = NULL;
      if (stage == NULL)
        oqc_virtual_scpi_fail (self, OQC_SCPI_UNDEFINED_HEADER);
      else if (job->call.n_arguments > job->max_arguments)
        oqc_virtual_scpi_fail (self, OQC_SCPI_PARAMETER_NOT_ALLOWED);
      else
        stage (self, &job->call);
      if (self->next_stage != NULL)
        continue;

      if (job->closes_message)
        finish_message (self);
      job_free (g_queue_pop_head (&self->waiting));
      begin_next_job (self);
    }
}

void
oqc_virtual_scpi_clear (OqcVirtualScpi *self)
{
  g_queue_clear_full (&self->waiting, job_free);
  g_string_truncate (self->reply, 0);
  g_string_truncate (self->output, 0);
  self->next_stage = NULL;
  self->due_ns = OQC_NEVER;
}

OqcVirtualScpi *
oqc_virtual_scpi_new (const OqcVirtualScpiClass *class, OqcVirtualCircuit *circuit,
                      OqcInstrumentTroubles *troubles, guint32 seed)
{
  OqcVirtualScpi *self = g_malloc0 (class->size);

  self->class = class;
  self->circuit = circuit;
  self->troubles = troubles;
  self->noise = g_rand_new_with_seed (seed ^ class->identity.product);
  self->output = g_string_new (NULL);
  self->reply = g_string_new (NULL);
  self->due_ns = OQC_NEVER;
  class->init (self);
  class->reset (self);
  return self;
}

void
oqc_virtual_scpi_free (OqcVirtualScpi *self)
{
  oqc_virtual_scpi_clear (self);
  g_queue_clear (&self->errors);
  g_string_free (self->reply, TRUE);
  g_string_free (self->output, TRUE);
  g_rand_free (self->noise);
  g_free (self);
}

/* Returns: what @suffix multiplies by, or NAN if it is not @unit. */
static double
get_multiplier (const char *suffix, const char *unit)
{
  if (*suffix == '\0' || g_ascii_strcasecmp (suffix, unit) == 0)
    return 1;
  if (*unit == '\0' || g_ascii_strcasecmp (suffix + 1, unit) != 0)
    return NAN;
  return g_ascii_tolower (*suffix) == 'm' ? 1e-3 : g_ascii_tolower (*suffix) == 'u' ? 1e-6 : NAN;
}

gboolean
oqc_virtual_scpi_parse_number (OqcVirtualScpi *self, const char *text, const char *unit, double min,
                               double max, double *out)
{
  char *end;
  double value;

  if (text == NULL)
    return oqc_virtual_scpi_fail (self, OQC_SCPI_MISSING_PARAMETER);
  if (oqc_virtual_scpi_is_keyword (text, "MINimum")
      || oqc_virtual_scpi_is_keyword (text, "MAXimum"))
    {
      *out = oqc_virtual_scpi_is_keyword (text, "MINimum") ? min : max;
      return TRUE;
    }

  value = g_ascii_strtod (text, &end);
  value *= get_multiplier (end + strspn (end, " "), unit);
  if (end == text || !isfinite (value))
    return oqc_virtual_scpi_fail (self, OQC_SCPI_DATA_TYPE);
  if (value < min || value > max)
    return oqc_virtual_scpi_fail (self, OQC_SCPI_OUT_OF_RANGE);
  *out = value;
  return TRUE;
}

gboolean
oqc_virtual_scpi_parse_switch (OqcVirtualScpi *self, const char *text, gboolean *out)
{
  gboolean on = oqc_virtual_scpi_is_keyword (text, "ON") || oqc_virtual_scpi_is_keyword (text, "1");

  if (text == NULL)
    return oqc_virtual_scpi_fail (self, OQC_SCPI_MISSING_PARAMETER);
  if (!on && !oqc_virtual_scpi_is_keyword (text, "OFF") && !oqc_virtual_scpi_is_keyword (text, "0"))
    return oqc_virtual_scpi_fail (self, OQC_SCPI_ILLEGAL_VALUE);
  *out = on;
  return TRUE;
}
