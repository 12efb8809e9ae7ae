#include "hw/instrument/oqc-link.h"

#include "hw/config/oqc-config.h"
#include "hw/instrument/oqc-lines.h"
#include "hw/instrument/oqc-usbtmc.h"

#define IDENTIFY "*IDN?"
/* Until the model is known, slow enough for any. */
#define FIRST_TIMEOUT_MS 2000
#define FIRST_PAUSE_NS (100 * OQC_MS)
#define MOST_STALE_LINES 8
#define QUOTED_BYTES 60

struct _OqcLink
{
  OqcHost *host;
  OqcUsbtmc *usbtmc; /* one of these two */
  OqcLines *lines;
  OqcIdentity identity;
  char *identity_reply;
  guint timeout_ms;
  gint64 pause_ns;
  gboolean answering;
  gboolean out_of_step; /* a reply that was given up on may still come down the stream */
};

static gboolean
write_message (OqcLink *self, const char *message, GError **error)
{
  g_autofree char *line = g_strconcat (message, "\n", NULL);

  self->answering = self->usbtmc != NULL
                        ? oqc_usbtmc_write (self->usbtmc, line, self->timeout_ms, error)
                        : oqc_lines_write (self->lines, line, self->timeout_ms, error);
  if (self->answering)
    self->host->sleep_ns (self->host, self->pause_ns);
  else
    g_prefix_error (error, "at %s, ", message);
  return self->answering;
}

static char *
read_reply (OqcLink *self, const char *query, GError **error)
{
  GString *reply = self->usbtmc != NULL ? oqc_usbtmc_read (self->usbtmc, self->timeout_ms, error)
                                        : oqc_lines_read (self->lines, self->timeout_ms, error);

  self->answering = reply != NULL;
  if (reply != NULL)
    return oqc_lines_clean (reply);
  self->out_of_step = self->lines != NULL;
  g_prefix_error (error, "at %s, ", query);
  return NULL;
}

char *
oqc_link_receive (OqcLink *self, const char *query, GError **error)
{
  char *reply = read_reply (self, query, error);

  /* An instrument that was slow has been asked who it is more than once, and answers each time. */
  for (guint i = 0;
       i < MOST_STALE_LINES && self->lines != NULL && g_strcmp0 (reply, self->identity_reply) == 0;
       i++)
    {
      g_free (reply);
      reply = read_reply (self, query, error);
    }
  return reply;
}

gboolean
oqc_link_refuse_reply (OqcLink *self, const char *query, const char *reply, GError **error)
{
  self->out_of_step = self->lines != NULL;
  g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_BAD_REPLY, "it answered %s with '%.*s'", query,
               QUOTED_BYTES, reply);
  return FALSE;
}

static gboolean
is_identity (OqcLink *self, const char *reply)
{
  g_auto (GStrv) fields = oqc_config_split (reply, ",");

  if (self->identity_reply != NULL)
    return g_str_equal (reply, self->identity_reply);
  if (g_strv_length (fields) < 4 || g_strv_length (fields) > 5)
    return FALSE;
  self->identity_reply = g_strdup (reply);
  self->identity =
      (OqcIdentity){ g_strdup (fields[0]), g_strdup (fields[1]), g_strdup (fields[2]) };
  return TRUE;
}

/* A stream has no abort. But an instrument answers in order, so all that comes before its identity
 * is stale. */
static gboolean
identify (OqcLink *self, GError **error)
{
  if (!write_message (self, IDENTIFY, error))
    return FALSE;
  for (guint n_stale = 0;; n_stale++)
    {
      g_autofree char *reply = read_reply (self, IDENTIFY, error);

      if (reply == NULL)
        return FALSE;
      if (is_identity (self, reply))
        break;
      if (self->lines == NULL || n_stale == MOST_STALE_LINES)
        return oqc_link_refuse_reply (self, IDENTIFY, reply, error);
    }
  self->out_of_step = FALSE;
  return TRUE;
}

gboolean
oqc_link_send (OqcLink *self, const char *message, GError **error)
{
  /* A command goes out even while replies are astray: it may be the one that switches a rail off.
   */
  if (self->out_of_step && strchr (message, '?') != NULL && !identify (self, error))
    return FALSE;
  return write_message (self, message, error);
}

OqcLink *
oqc_link_open (OqcHost *host, const OqcConnection *connection, GError **error)
{
  g_autoptr (OqcLink) self = g_new0 (OqcLink, 1);

  self->host = host;
  self->timeout_ms = FIRST_TIMEOUT_MS;
  self->pause_ns = FIRST_PAUSE_NS;
  if (connection->address != NULL || connection->port != NULL)
    self->lines = oqc_lines_open (host, connection, error);
  else
    self->usbtmc = oqc_usbtmc_open (host, connection->serial, error);
  if (self->lines == NULL && self->usbtmc == NULL)
    return NULL;

  /* The first try may meet what an earlier program left behind, and its failure clears that. */
  if (!identify (self, NULL) && !identify (self, error))
    return NULL;

  if (self->lines != NULL && g_ascii_strcasecmp (self->identity.serial, connection->serial) != 0)
    {
      g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_NOT_FOUND,
                   "not found: in its place is the %s %s", self->identity.model,
                   self->identity.serial);
      return NULL;
    }
  return g_steal_pointer (&self);
}

void
oqc_link_free (OqcLink *self)
{
  g_clear_pointer (&self->usbtmc, oqc_usbtmc_free);
  g_clear_pointer (&self->lines, oqc_lines_free);
  g_free (self->identity.maker);
  g_free (self->identity.model);
  g_free (self->identity.serial);
  g_free (self->identity_reply);
  g_free (self);
}

const OqcIdentity *
oqc_link_get_identity (OqcLink *self)
{
  return &self->identity;
}

void
oqc_link_set_timing (OqcLink *self, gint64 timeout_ns, gint64 pause_ns)
{
  self->timeout_ms = MAX (timeout_ns / OQC_MS, 1);
  self->pause_ns = pause_ns;
}

gboolean
oqc_link_is_answering (OqcLink *self)
{
  return self->answering;
}
