#include "hw/instrument/oqc-scpi.h"

#include "hw/config/oqc-quantity.h"

#include <string.h>

#define DEFAULT_TIMEOUT_NS (2 * OQC_S)
#define DEEPEST_ERROR_QUEUE 32
#define NEXT_ERROR "SYST:ERR?"

struct _OqcScpi
{
  OqcLink *link;
  OqcConfig *dialect;
  char *label;
  char *identity;
  char *begun; /* the last message of the latest command */
  char *asked; /* a query whose reply has not been fetched, or NULL */
  gboolean started;
};

/* Another message would interrupt that query, or be answered by its reply. */
static void
drop_unfetched_reply (OqcScpi *self)
{
  g_autofree char *query = g_steal_pointer (&self->asked);

  if (query != NULL)
    g_free (oqc_link_receive (self->link, query, NULL));
}

/* Empties the queue, so that an old error is never blamed on a later command.
 * @out_first: (transfer full): the first error, or NULL. */
static gboolean
read_error_queue (OqcScpi *self, char **out_first, GError **error)
{
  drop_unfetched_reply (self);
  for (guint i = 0; i < DEEPEST_ERROR_QUEUE; i++)
    {
      g_autofree char *reply = oqc_link_send (self->link, NEXT_ERROR, error)
                                   ? oqc_link_receive (self->link, NEXT_ERROR, error)
                                   : NULL;
      char *end = NULL;

      if (reply == NULL)
        return FALSE;

      gint64 code = g_ascii_strtoll (reply, &end, 10);

      if (end == reply || (*end != ',' && *end != ' '))
        return oqc_link_refuse_reply (self->link, NEXT_ERROR, reply, error);
      if (code == 0)
        break;
      if (*out_first == NULL)
        *out_first = g_steal_pointer (&reply);
    }
  return TRUE;
}

static gboolean
check_error_queue (OqcScpi *self, const char *after, GError **error)
{
  g_autofree char *first = NULL;

  if (!read_error_queue (self, &first, error))
    return FALSE;
  if (first != NULL)
    g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_INSTRUMENT, "after %s it reports %.80s", after,
                 first);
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

  g_string_replace (text, "{channel}", channel, 0);
  g_string_replace (text, "{value}", value, 0);

  g_auto (GStrv) messages = oqc_config_split (text->str, "|");

  drop_unfetched_reply (self);
  for (GStrv message = messages; *message != NULL; message++)
    {
      if (!oqc_link_send (self->link, *message, error))
        return NULL;
      last = *message;
    }
  return g_strdup (last != NULL ? last : "");
}

gboolean
oqc_scpi_begin (OqcScpi *self, const char *name, OqcScpiArguments arguments, GError **error)
{
  g_free (self->begun);
  self->begun = send_entry (self, name, arguments, error);
  return self->begun != NULL || oqc_hw_error_blame (error, self->label);
}

gboolean
oqc_scpi_finish (OqcScpi *self, GError **error)
{
  return check_error_queue (self, self->begun, error) || oqc_hw_error_blame (error, self->label);
}

gboolean
oqc_scpi_command (OqcScpi *self, const char *name, OqcScpiArguments arguments, GError **error)
{
  return oqc_scpi_begin (self, name, arguments, error) && oqc_scpi_finish (self, error);
}

gboolean
oqc_scpi_ask (OqcScpi *self, const char *name, OqcScpiArguments arguments, GError **error)
{
  self->asked = send_entry (self, name, arguments, error);
  return self->asked != NULL || oqc_hw_error_blame (error, self->label);
}

static gboolean
ask_unless_asked (OqcScpi *self, const char *name, OqcScpiArguments arguments, GError **error)
{
  return self->asked != NULL || oqc_scpi_ask (self, name, arguments, error);
}

static char *
fetch_reply (OqcScpi *self, char **out_query, GError **error)
{
  g_autoptr (GError) silence = NULL;
  g_autoptr (GError) queued = NULL;

  *out_query = g_steal_pointer (&self->asked);

  char *reply = oqc_link_receive (self->link, *out_query, &silence);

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
oqc_scpi_fetch_number (OqcScpi *self, const char *name, OqcScpiArguments arguments, double *out,
                       GError **error)
{
  if (!ask_unless_asked (self, name, arguments, error))
    return FALSE;

  g_autofree char *query = NULL;
  g_autofree char *reply = fetch_reply (self, &query, error);

  if (reply != NULL
      && (oqc_quantity_parse_number (reply, out)
          || oqc_link_refuse_reply (self->link, query, reply, error)))
    return TRUE;
  return oqc_hw_error_blame (error, self->label);
}

gboolean
oqc_scpi_query_number (OqcScpi *self, const char *name, OqcScpiArguments arguments, double *out,
                       GError **error)
{
  return oqc_scpi_ask (self, name, arguments, error)
         && oqc_scpi_fetch_number (self, name, arguments, out, error);
}

typedef struct
{
  GStrv yes, no;
  guint mask; /* 0 for none */
} Replies;

static void
replies_clear (Replies *replies)
{
  g_strfreev (replies->yes);
  g_strfreev (replies->no);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Replies, replies_clear)

/* [replies @2] comes before [replies] for channel 2. */
static Replies
read_replies (OqcScpi *self, const char *name, guint channel)
{
  g_autofree char *variant = g_strdup_printf ("%u", channel);
  g_autofree char *yes = g_strconcat (name, "-yes", NULL);
  g_autofree char *no = g_strconcat (name, "-no", NULL);
  g_autofree char *mask = g_strconcat (name, "-mask", NULL);
  Replies replies = { 0 };

  oqc_config_set_variants (self->dialect, (const char *const[]){ variant, NULL });
  replies.yes = oqc_config_get_list (self->dialect, "replies", yes, ",");
  replies.no = oqc_config_get_list (self->dialect, "replies", no, ",");
  if (oqc_config_has (self->dialect, "replies", mask))
    replies.mask = oqc_config_get_uint (self->dialect, "replies", mask, 1, G_MAXUINT16);
  oqc_config_set_variants (self->dialect, (const char *const[]){ NULL });
  return replies;
}

/* Returns: (transfer full): the masked bits in decimal, or "" if @reply is no whole number. */
static char *
apply_mask (const char *reply, guint mask)
{
  gboolean is_hex = g_ascii_strncasecmp (reply, "0x", 2) == 0;
  gint64 bits = 0;

  return g_ascii_string_to_signed (reply + (is_hex ? 2 : 0), is_hex ? 16 : 10, 0, G_MAXINT, &bits,
                                   NULL)
             ? g_strdup_printf ("%u", (guint) bits & mask)
             : g_strdup ("");
}

gboolean
oqc_scpi_fetch_flag (OqcScpi *self, const char *name, OqcScpiArguments arguments, gboolean *out,
                     GError **error)
{
  if (!ask_unless_asked (self, name, arguments, error))
    return FALSE;

  g_auto (Replies) replies = read_replies (self, name, arguments.channel);
  g_autofree char *query = NULL;
  g_autofree char *reply = fetch_reply (self, &query, error);

  if (reply != NULL)
    {
      g_autofree char *word =
          replies.mask != 0 ? apply_mask (reply, replies.mask) : g_strdup (reply);

      *out = g_strv_contains ((const char *const *) replies.yes, word);
      if (*out || g_strv_contains ((const char *const *) replies.no, word)
          || oqc_link_refuse_reply (self->link, query, reply, error))
        return TRUE;
    }
  return oqc_hw_error_blame (error, self->label);
}

gboolean
oqc_scpi_query_flag (OqcScpi *self, const char *name, OqcScpiArguments arguments, gboolean *out,
                     GError **error)
{
  return oqc_scpi_ask (self, name, arguments, error)
         && oqc_scpi_fetch_flag (self, name, arguments, out, error);
}

void
oqc_scpi_require (OqcScpi *self, const char *name, const char *needed)
{
  const char *text = oqc_config_get_text (self->dialect, "commands", name);
  g_auto (GStrv) placeholders = oqc_config_split (needed, " ");

  for (GStrv placeholder = placeholders; *placeholder != NULL; placeholder++)
    if (strstr (text, *placeholder) == NULL)
      oqc_config_fail (self->dialect, "commands", name, "lacks %s; put it where the number goes",
                       *placeholder);
}

void
oqc_scpi_require_replies (OqcScpi *self, const char *name, guint n_channels)
{
  for (guint channel = 1; channel <= n_channels; channel++)
    {
      Replies replies = read_replies (self, name, channel);

      replies_clear (&replies);
    }
}

gboolean
oqc_scpi_has (OqcScpi *self, const char *name)
{
  return oqc_config_has (self->dialect, "commands", name);
}

OqcScpi *
oqc_scpi_open (OqcHost *host, const OqcConnection *connection, OqcInstrumentKind kind,
               GError **error)
{
  g_autoptr (OqcScpi) self = g_new0 (OqcScpi, 1);

  self->label = g_strdup_printf ("%s %s", oqc_instrument_kind_names[kind], connection->serial);
  self->link = oqc_link_open (host, connection, error);

  const OqcIdentity *identity = self->link != NULL ? oqc_link_get_identity (self->link) : NULL;

  if (identity != NULL)
    self->dialect = oqc_dialect_find (kind, identity->maker, identity->model, error);
  if (self->dialect == NULL)
    {
      oqc_hw_error_blame (error, self->label);
      return NULL;
    }
  self->identity = g_strjoin (" ", identity->maker, identity->model, identity->serial, NULL);
  oqc_link_set_timing (
      self->link,
      oqc_config_get_time_or (self->dialect, "instrument", "timeout", DEFAULT_TIMEOUT_NS),
      oqc_config_get_time_or (self->dialect, "instrument", "pause", 0));
  return g_steal_pointer (&self);
}

gboolean
oqc_scpi_start (OqcScpi *self, GError **error)
{
  gboolean has_check = oqc_scpi_has (self, "is-ready");
  gboolean has_start = oqc_scpi_has (self, "start");
  const char *advice =
      has_check ? oqc_config_get_text (self->dialect, "instrument", "if-not-ready") : NULL;
  g_autofree char *stale = NULL;
  gboolean ready = TRUE;

  oqc_scpi_has (self, "end");
  oqc_scpi_require_replies (self, "is-ready", has_check ? 1 : 0);
  if (!oqc_config_finish (self->dialect, error)
      || (has_check
          && !oqc_scpi_query_flag (self, "is-ready", (OqcScpiArguments){ 0 }, &ready, error)))
    return FALSE;
  if (!ready)
    {
      g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_UNSUPPORTED, "%s: %s", self->label, advice);
      return FALSE;
    }

  /* Errors in the queue are another program's, but some instruments take a query only after the
   * start. So it goes out once to empty the queue, and once to be checked. */
  g_autofree char *sent =
      has_start ? send_entry (self, "start", (OqcScpiArguments){ 0 }, error) : NULL;

  if ((has_start && sent == NULL) || !read_error_queue (self, &stale, error))
    return oqc_hw_error_blame (error, self->label);
  self->started = !has_start || oqc_scpi_command (self, "start", (OqcScpiArguments){ 0 }, error);
  return self->started;
}

void
oqc_scpi_free (OqcScpi *self)
{
  if (self->started && oqc_link_is_answering (self->link) && oqc_scpi_has (self, "end"))
    g_free (send_entry (self, "end", (OqcScpiArguments){ 0 }, NULL));
  g_clear_pointer (&self->link, oqc_link_free);
  g_clear_pointer (&self->dialect, oqc_config_free);
  g_free (self->begun);
  g_free (self->asked);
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
