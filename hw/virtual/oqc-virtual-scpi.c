#include "hw/virtual/oqc-virtual-scpi.h"

#include "hw/virtual/oqc-virtual-scpi-common.h"

#include <string.h>

#define MAX_ERRORS 20
#define STATUS_ERROR_QUEUE 0x04
#define STATUS_MESSAGE_AVAILABLE 0x10
#define STATUS_EVENT_SUMMARY 0x20
#define STATUS_SERVICE 0x40

typedef struct
{
  OqcScpiFunc func; /* NULL if the header is undefined */
  OqcScpiCall call;
  guint max_arguments, time_ms;
  char *channel_list; /* nullable */
  char *header;
  gboolean is_query, opens_message, closes_message;
} Job;

static void
job_free (gpointer data)
{
  g_strfreev (((Job *) data)->call.arguments);
  g_free (((Job *) data)->channel_list);
  g_free (((Job *) data)->header);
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
    { OQC_SCPI_INVALID_IN_LOCAL, "Invalid while in local" },
    { OQC_SCPI_SETTINGS_CONFLICT, "Settings conflict" },
    { OQC_SCPI_OUT_OF_RANGE, "Data out of range" },
    { OQC_SCPI_ILLEGAL_VALUE, "Illegal parameter value" },
    { OQC_SCPI_DATA_STALE, "Data corrupt or stale" },
    { OQC_SCPI_QUEUE_OVERFLOW, "Queue overflow" },
    { OQC_SCPI_INPUT_OVERRUN, "Input buffer overrun" },
    { OQC_SCPI_QUERY_INTERRUPTED, "Query INTERRUPTED" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (texts); i++)
    if (texts[i].error == error)
      return texts[i].text;
  return "No error";
}

int
oqc_virtual_scpi_take_error (OqcVirtualScpi *self, const char **out_text)
{
  int error = GPOINTER_TO_INT (g_queue_pop_head (&self->errors));

  *out_text = describe_error (error);
  return error;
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
    g_string_append_c (self->reply, self->separator);
  va_start (arguments, format);
  g_string_append_vprintf (self->reply, format, arguments);
  va_end (arguments);
}

void
oqc_virtual_scpi_reply_integer (OqcVirtualScpi *self, int value)
{
  oqc_virtual_scpi_reply (self, self->class->signed_integers ? "%+d" : "%d", value);
}

gboolean
oqc_virtual_scpi_owes_reply (OqcVirtualScpi *self)
{
  for (const GList *link = self->waiting.head; link != NULL; link = link->next)
    if (((const Job *) link->data)->is_query)
      return TRUE;
  return self->output->len > 0;
}

guint8
oqc_virtual_scpi_get_status_byte (OqcVirtualScpi *self)
{
  guint8 status = (self->errors.length > 0 ? STATUS_ERROR_QUEUE : 0)
                  | (self->output->len > 0 ? STATUS_MESSAGE_AVAILABLE : 0)
                  | (self->event_status & self->enable_masks[0] ? STATUS_EVENT_SUMMARY : 0);

  return status | (status & self->enable_masks[1] ? STATUS_SERVICE : 0);
}

void
oqc_virtual_scpi_accept (OqcVirtualScpi *self, const OqcScpiCall *call)
{
}

static gboolean
ends_with_bound (const OqcScpiCall *call)
{
  const char *last = call->n_arguments > 0 ? call->arguments[call->n_arguments - 1] : NULL;

  return oqc_virtual_scpi_is_keyword (last, "MINimum")
         || oqc_virtual_scpi_is_keyword (last, "MAXimum");
}

static gboolean
find_command (Job *job, const OqcScpiCommand *commands, const char *header, gboolean is_query)
{
  for (const OqcScpiCommand *each = commands; each != NULL && each->header != NULL; each++)
    if ((is_query ? each->query : each->set) != NULL
        && oqc_virtual_scpi_match_header (each->header, header, &job->call.suffix))
      {
        job->func = is_query ? each->query : each->set;
        job->call.tag = each->tag;
        job->max_arguments = each->max_arguments;
        job->time_ms = each->time_ms;
        if (is_query && each->set != NULL && each->max_arguments > 0
            && !ends_with_bound (&job->call))
          job->max_arguments--;
        return TRUE;
      }
  return FALSE;
}

static void
look_up (OqcVirtualScpi *self, Job *job)
{
  OqcScpiCall *call = &job->call;
  guint last = call->n_arguments - 1;

  if (call->n_arguments > 0 && g_str_has_prefix (call->arguments[last], "(@"))
    {
      job->channel_list = g_steal_pointer (&call->arguments[last]);
      call->n_arguments--;
    }
  if (find_command (job, self->class->listed_commands, job->header, job->is_query))
    return;

  /* To any other command a list is one more argument. */
  if (job->channel_list != NULL)
    call->arguments[call->n_arguments++] = g_steal_pointer (&job->channel_list);
  for (guint i = 0; i < OQC_SCPI_MAX_TABLES; i++)
    if (find_command (job, self->class->tables[i], job->header, job->is_query))
      return;
  for (guint i = 0; self->command_set != NULL && self->command_set[i] != NULL; i++)
    if (find_command (job, self->command_set[i], job->header, job->is_query))
      return;
}

/* @path is where a header without a leading colon starts from, and is moved on. */
static Job *
parse_command (const char *text, GString *path)
{
  Job *job = g_new0 (Job, 1);
  gsize length = strcspn (text, " \t");
  gboolean is_query = length > 0 && text[length - 1] == '?';
  g_autoptr (GString) header = g_string_new (*text == ':' ? "" : *text == '*' ? ":" : path->str);

  g_string_append_len (header, text, length - is_query);
  if (*text != '*')
    g_string_truncate (g_string_assign (path, header->str),
                       strrchr (header->str, ':') - header->str + 1);

  job->header = g_strdup (header->str);
  job->is_query = is_query;
  job->call.arguments = oqc_virtual_scpi_split_arguments (text + length);
  job->call.n_arguments = g_strv_length (job->call.arguments);
  job->call.suffix = OQC_SCPI_NO_SUFFIX;
  return job;
}

static void
begin_next_job (OqcVirtualScpi *self)
{
  Job *job = g_queue_peek_head (&self->waiting);

  self->due_ns = OQC_NEVER;
  if (job == NULL)
    return;
  /* Only now, since the command before it may have changed the command set. */
  look_up (self, job);
  if (job->opens_message && self->output->len > 0 && !self->streams)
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
  gboolean plain = self->class->plain_parser;
  g_auto (GStrv) commands = g_strsplit (message, ";", plain ? 1 : -1);
  g_autoptr (GString) path = g_string_new (":");
  Job *last = NULL;

  if (plain && strchr (message, '\r') != NULL)
    {
      oqc_virtual_scpi_fail (self, OQC_SCPI_UNDEFINED_HEADER);
      return;
    }
  for (guint i = 0; commands[i] != NULL; i++)
    if (*g_strstrip (commands[i]) != '\0')
      {
        Job *job = parse_command (commands[i], path);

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

static void
call_for_each_channel (OqcVirtualScpi *self, Job *job)
{
  g_autoptr (GArray) channels = oqc_virtual_scpi_parse_channel_list (job->channel_list);
  gsize length = self->reply->len;

  if (channels == NULL)
    oqc_virtual_scpi_fail (self, OQC_SCPI_ILLEGAL_VALUE);
  for (guint i = 0; channels != NULL && i < channels->len; i++)
    {
      job->call.suffix = g_array_index (channels, int, i);
      self->separator = self->reply->len > length ? ',' : ';';
      job->func (self, &job->call);
    }
  self->separator = ';';
}

static gboolean
is_allowed_now (OqcVirtualScpi *self, const Job *job)
{
  return self->remote || !self->class->needs_remote || job->is_query || job->header[1] == '*'
         || job->func == oqc_virtual_scpi_set_remote;
}

/* What follows an undefined header is not parsed. */
static void
drop_rest_of_message (OqcVirtualScpi *self, Job *job)
{
  while (!job->closes_message)
    {
      Job *next = g_queue_pop_nth (&self->waiting, 1);

      job->closes_message = next->closes_message;
      job_free (next);
    }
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
        {
          oqc_virtual_scpi_fail (self, OQC_SCPI_UNDEFINED_HEADER);
          drop_rest_of_message (self, job);
        }
      else if (!is_allowed_now (self, job))
        oqc_virtual_scpi_fail (self, OQC_SCPI_INVALID_IN_LOCAL);
      else if (job->call.n_arguments > job->max_arguments)
        oqc_virtual_scpi_fail (self, OQC_SCPI_PARAMETER_NOT_ALLOWED);
      else if (job->channel_list != NULL)
        call_for_each_channel (self, job);
      else
        stage (self, &job->call);
      if (self->next_stage != NULL)
        continue;

      if (job->closes_message)
        finish_message (self);
      job_free (g_queue_pop_head (&self->waiting));
      begin_next_job (self);
    }
  if (self->class->watch != NULL)
    self->class->watch (self);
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
  self->separator = ';';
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
