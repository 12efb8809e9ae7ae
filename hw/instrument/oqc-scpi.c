#include "hw/instrument/oqc-scpi.h"

#include "hw/config/oqc-quantity.h"
#include "hw/instrument/oqc-usbtmc.h"

#include <string.h>

#define DEFAULT_TIMEOUT_NS (2 * OQC_S)
#define DEEPEST_ERROR_QUEUE 32
#define QUOTED_BYTES 60

struct _OqcScpi
{
  OqcUsbtmc *link;
  OqcConfig *dialect;
  char *label;
  char *identity;
  guint timeout_ms;
  gboolean answering; /* its last transfer worked */
};

static gboolean
send_message (OqcScpi *self, const char *message, GError **error)
{
  g_autofree char *line = g_strconcat (message, "\n", NULL);

  self->answering = oqc_usbtmc_write (self->link, line, self->timeout_ms, error);
  if (!self->answering)
    g_prefix_error (error, "at %s, ", message);
  return self->answering;
}

/* Returns: (transfer full): trimmed, and with ? for any byte that is not printable ASCII. */
static char *
receive_reply (OqcScpi *self, const char *query, GError **error)
{
  GString *reply = oqc_usbtmc_read (self->link, self->timeout_ms, error);

  self->answering = reply != NULL;
  if (reply == NULL)
    {
      g_prefix_error (error, "at %s, ", query);
      return NULL;
    }
  while (reply->len > 0 && strchr ("\r\n ", reply->str[reply->len - 1]) != NULL)
    g_string_truncate (reply, reply->len - 1);
  for (gsize i = 0; i < reply->len; i++)
    if (!g_ascii_isprint (reply->str[i]))
      reply->str[i] = '?';
  return g_strchug (g_string_free (reply, FALSE));
}

static char *
ask (OqcScpi *self, const char *query, GError **error)
{
  return send_message (self, query, error) ? receive_reply (self, query, error) : NULL;
}

static gboolean
refuse_reply (const char *query, const char *reply, GError **error)
{
  g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_BAD_REPLY, "it answered %s with '%.*s'", query,
               QUOTED_BYTES, reply);
  return FALSE;
}

/* Empties the queue, so that an old error is never blamed on a later command. */
static gboolean
check_error_queue (OqcScpi *self, const char *after, GError **error)
{
  g_autofree char *first = NULL;

  for (guint i = 0; i < DEEPEST_ERROR_QUEUE; i++)
    {
      g_autofree char *reply = ask (self, "SYST:ERR?", error);
      char *end = NULL;

      if (reply == NULL)
        return FALSE;

      gint64 code = g_ascii_strtoll (reply, &end, 10);

      if (end == reply || (*end != ',' && *end != ' '))
        return refuse_reply ("SYST:ERR?", reply, error);
      if (code == 0)
        break;
      if (first == NULL)
        first = g_steal_pointer (&reply);
    }
  if (first != NULL)
    g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_INSTRUMENT, "after %s it reports %.*s", after,
                 QUOTED_BYTES, first);
  return first == NULL;
}

/* Returns: (transfer full): the last of the entry's messages, once all are sent. */
static char *
send_entry (OqcScpi *self, const char *name, OqcScpiArguments arguments, GError **error)
{
  g_autoptr (GString) text = g_string_new (oqc_config_get_text (self->dialect, "commands", name));
  g_autofree char *channel = g_strdup_printf ("%u", arguments.channel);
  g_autofree char *value = oqc_quantity_format_number (arguments.value);
  char *last = NULL;

  if (!oqc_config_check (self->dialect, error))
    return NULL;
  g_string_replace (text, "{channel}", channel, 0);
  g_string_replace (text, "{value}", value, 0);

  g_auto (GStrv) messages = oqc_config_split (text->str, "|");

  for (GStrv message = messages; *message != NULL; message++)
    {
      if (!send_message (self, *message, error))
        return NULL;
      last = *message;
    }
  return g_strdup (last != NULL ? last : "");
}

gboolean
oqc_scpi_command (OqcScpi *self, const char *name, OqcScpiArguments arguments, GError **error)
{
  g_autofree char *sent = send_entry (self, name, arguments, error);

  return (sent != NULL && check_error_queue (self, sent, error))
         || oqc_hw_error_blame (error, self->label);
}

static char *
query_entry (OqcScpi *self, const char *name, OqcScpiArguments arguments, char **out_query,
             GError **error)
{
  g_autoptr (GError) silence = NULL;
  g_autoptr (GError) queued = NULL;

  *out_query = send_entry (self, name, arguments, error);
  if (*out_query == NULL)
    return NULL;

  char *reply = receive_reply (self, *out_query, &silence);

  if (reply != NULL)
    return reply;

  /* A query that the instrument does not know gets no reply; its queue says why. */
  if (g_error_matches (silence, OQC_HW_ERROR, OQC_HW_ERROR_TIMEOUT))
    check_error_queue (self, *out_query, &queued);
  g_propagate_error (error, g_error_matches (queued, OQC_HW_ERROR, OQC_HW_ERROR_INSTRUMENT)
                                ? g_steal_pointer (&queued)
                                : g_steal_pointer (&silence));
  return NULL;
}

gboolean
oqc_scpi_query_number (OqcScpi *self, const char *name, OqcScpiArguments arguments, double *out,
                       GError **error)
{
  g_autofree char *query = NULL;
  g_autofree char *reply = query_entry (self, name, arguments, &query, error);

  if (reply != NULL
      && (oqc_quantity_parse_number (reply, out) || refuse_reply (query, reply, error)))
    return TRUE;
  return oqc_hw_error_blame (error, self->label);
}

static gboolean
is_reply (OqcScpi *self, const char *name, const char *suffix, const char *reply)
{
  g_autofree char *key = g_strconcat (name, suffix, NULL);
  g_auto (GStrv) replies = oqc_config_get_list (self->dialect, "replies", key, ",");

  return g_strv_contains ((const char *const *) replies, reply);
}

gboolean
oqc_scpi_query_flag (OqcScpi *self, const char *name, OqcScpiArguments arguments, gboolean *out,
                     GError **error)
{
  g_autofree char *query = NULL;
  g_autofree char *reply = query_entry (self, name, arguments, &query, error);

  if (reply != NULL)
    {
      *out = is_reply (self, name, "-yes", reply);
      if (*out || is_reply (self, name, "-no", reply) || refuse_reply (query, reply, error))
        return TRUE;
    }
  return oqc_hw_error_blame (error, self->label);
}

static gboolean
identify (OqcScpi *self, OqcInstrumentKind kind, GError **error)
{
  g_autofree char *reply = ask (self, "*IDN?", error);
  g_auto (GStrv) fields = reply != NULL ? oqc_config_split (reply, ",") : NULL;

  if (reply == NULL)
    return FALSE;
  if (g_strv_length (fields) < 4)
    return refuse_reply ("*IDN?", reply, error);
  self->identity = g_strjoin (" ", fields[0], fields[1], fields[2], NULL);
  self->dialect = oqc_dialect_find (kind, fields[0], fields[1], error);
  if (self->dialect == NULL)
    return FALSE;
  self->timeout_ms =
      oqc_config_get_time_or (self->dialect, "instrument", "timeout", DEFAULT_TIMEOUT_NS) / OQC_MS;
  return TRUE;
}

OqcScpi *
oqc_scpi_open (OqcHost *host, const char *serial, OqcInstrumentKind kind, GError **error)
{
  g_autoptr (OqcScpi) self = g_new0 (OqcScpi, 1);

  self->label = g_strdup_printf ("%s %s", oqc_instrument_kind_names[kind], serial);
  self->timeout_ms = DEFAULT_TIMEOUT_NS / OQC_MS;
  self->link = oqc_usbtmc_open (host, serial, error);
  if (self->link == NULL || !identify (self, kind, error))
    {
      oqc_hw_error_blame (error, self->label);
      return NULL;
    }
  return oqc_scpi_command (self, "start", (OqcScpiArguments){ 0 }, error) ? g_steal_pointer (&self)
                                                                          : NULL;
}

void
oqc_scpi_free (OqcScpi *self)
{
  if (self->answering && self->dialect != NULL && oqc_config_has (self->dialect, "commands", "end"))
    g_free (send_entry (self, "end", (OqcScpiArguments){ 0 }, NULL));
  g_clear_pointer (&self->link, oqc_usbtmc_free);
  g_clear_pointer (&self->dialect, oqc_config_free);
  g_free (self->identity);
  g_free (self->label);
  g_free (self);
}

const char *
oqc_scpi_get_identity (OqcScpi *self)
{
  return self->identity;
}

const char *
oqc_scpi_get_label (OqcScpi *self)
{
  return self->label;
}

OqcConfig *
oqc_scpi_get_dialect (OqcScpi *self)
{
  return self->dialect;
}
