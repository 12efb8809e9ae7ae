#include "hw/instrument/oqc-pr670.h"

#include "hw/config/oqc-config.h"
#include "hw/config/oqc-quantity.h"
#include "hw/instrument/oqc-lines.h"

#include <string.h>

#define CHARACTER_PAUSE_NS (50 * OQC_MS)
#define MODE_PAUSE_NS (500 * OQC_MS)
#define COMMAND_TIMEOUT_MS 5000
/* Its longest exposure, once for the light and once for the dark. */
#define MEASURE_TIMEOUT_MS 70000
#define CANCEL_SLICE_MS 100
#define MOST_STALE_LINES 8
#define STATUS_TOO_DARK (-8)

/* Unverified; the fixture file can correct each figure. */
static const struct
{
  const char *model;
  OqcLightAccuracy accuracy;
} models[] = {
  { "PR-655", { 0.02, 0.0015, 0.68 } },
  { "PR-670", { 0.02, 0.0015, 0.034 } },
};

struct _OqcPr670
{
  OqcHost *host;
  OqcLines *lines;
  char *label;
  char *identity;
  OqcLightAccuracy accuracy;
  gboolean synced;    /* it is set to lock on to the display's frame rate */
  gboolean reply_due; /* to a measurement that was given up on */
};

/* It loses characters that come together. */
static gboolean
type (OqcPr670 *self, const char *text, gint64 pause_ns, GError **error)
{
  for (const char *at = text; *at != '\0'; at++)
    {
      self->host->sleep_ns (self->host, at > text ? pause_ns : 0);
      if (!oqc_lines_write (self->lines, (const char[]){ *at, '\0' }, COMMAND_TIMEOUT_MS, error))
        return FALSE;
    }
  return TRUE;
}

static char *
receive (OqcPr670 *self, guint timeout_ms, GCancellable *cancellable, GError **error)
{
  gint64 deadline_ns = self->host->now_ns (self->host) + timeout_ms * OQC_MS;

  while (!g_cancellable_set_error_if_cancelled (cancellable, error))
    {
      g_autoptr (GError) cause = NULL;
      GString *line = oqc_lines_read (self->lines, CANCEL_SLICE_MS, &cause);

      if (line != NULL)
        {
          self->reply_due = FALSE;
          return oqc_lines_clean (line);
        }
      if (!g_error_matches (cause, OQC_HW_ERROR, OQC_HW_ERROR_TIMEOUT)
          || self->host->now_ns (self->host) > deadline_ns)
        {
          g_propagate_error (error, g_steal_pointer (&cause));
          break;
        }
    }
  return NULL;
}

static gboolean
refuse (const char *command, const char *reply, GError **error)
{
  g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_BAD_REPLY, "it answered %s with '%.60s'", command,
               reply);
  return FALSE;
}

/* Returns: (transfer full): the reply, whose first field is @out_status. */
static char *
ask (OqcPr670 *self, const char *command, guint timeout_ms, gint64 *out_status,
     GCancellable *cancellable, GError **error)
{
  g_autofree char *line = g_strconcat (command, "\r", NULL);

  if (self->reply_due)
    g_free (receive (self, MEASURE_TIMEOUT_MS, cancellable, error));
  if (self->reply_due || !type (self, line, CHARACTER_PAUSE_NS, error))
    return NULL;
  self->reply_due = TRUE;

  g_autofree char *reply = receive (self, timeout_ms, cancellable, error);
  char *end = NULL;

  if (reply == NULL)
    return NULL;
  *out_status = g_ascii_strtoll (reply, &end, 10);
  return (end != reply && (*end == '\0' || *end == ',')) || refuse (command, reply, error)
             ? g_steal_pointer (&reply)
             : NULL;
}

/* Returns: (transfer full): what follows the status, which must be good. */
static char *
command (OqcPr670 *self, const char *text, GError **error)
{
  gint64 status = 0;
  g_autofree char *reply = ask (self, text, COMMAND_TIMEOUT_MS, &status, NULL, error);

  if (reply == NULL || !(status == 0 || refuse (text, reply, error)))
    return NULL;
  return g_strstrip (g_strdup (strchr (reply, ',') != NULL ? strchr (reply, ',') + 1 : ""));
}

/* It listens for PHOTO only outside remote mode, which Q leaves. */
static gboolean
enter_remote_mode (OqcPr670 *self, GError **error)
{
  if (!type (self, "Q", 0, error))
    return FALSE;
  self->host->sleep_ns (self->host, MODE_PAUSE_NS);
  if (!type (self, "PHOTO", 2 * CHARACTER_PAUSE_NS, error))
    return FALSE;

  g_autofree char *reply = NULL;

  for (guint n_stale = 0; n_stale <= MOST_STALE_LINES; n_stale++)
    {
      /* One that has said anything is not silent, so what it said is the error. */
      char *next = receive (self, COMMAND_TIMEOUT_MS, NULL, reply == NULL ? error : NULL);

      if (next == NULL)
        break;
      g_free (reply);
      reply = next;
      if (strstr (reply, "REMOTE MODE") != NULL)
        return TRUE;
    }
  return reply != NULL && refuse ("PHOTO", reply, error);
}

static gboolean
identify (OqcPr670 *self, const char *wanted_serial, GError **error)
{
  g_autofree char *model = command (self, "D111", error);
  g_autofree char *serial = model != NULL ? command (self, "D110", error) : NULL;

  if (serial == NULL)
    return FALSE;
  for (gsize i = 0; i < G_N_ELEMENTS (models); i++)
    if (g_str_has_prefix (model, models[i].model)
        && g_ascii_strcasecmp (serial, wanted_serial) == 0)
      {
        self->identity = g_strjoin (" ", "Photo Research", model, serial, NULL);
        self->accuracy = models[i].accuracy;
        return TRUE;
      }
  g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_NOT_FOUND, "not found: in its place is the %s %s",
               model, serial);
  return FALSE;
}

static gboolean
set_up (OqcPr670 *self, GError **error)
{
  /* cd/m², which a reading does not tell from footlamberts; adaptive exposure; one cycle; and the
   * 2 degree observer. */
  static const char *const settings[] = { "SU1", "SE0", "SN1", "SO2" };

  for (gsize i = 0; i < G_N_ELEMENTS (settings); i++)
    {
      g_autofree char *rest = command (self, settings[i], error);

      if (rest == NULL)
        return FALSE;
    }
  return TRUE;
}

OqcPr670 *
oqc_pr670_open (OqcHost *host, const OqcConnection *connection, GError **error)
{
  g_autoptr (OqcPr670) self = g_new0 (OqcPr670, 1);

  self->host = host;
  self->label = g_strdup_printf ("light meter %s", connection->serial);
  self->lines = oqc_lines_open (host, connection, error);
  if (self->lines != NULL && enter_remote_mode (self, error)
      && identify (self, connection->serial, error) && set_up (self, error))
    return g_steal_pointer (&self);
  oqc_hw_error_blame (error, self->label);
  return NULL;
}

void
oqc_pr670_free (OqcPr670 *self)
{
  if (self->lines != NULL)
    type (self, "Q", 0, NULL);
  g_clear_pointer (&self->lines, oqc_lines_free);
  g_free (self->identity);
  g_free (self->label);
  g_free (self);
}

const char *
oqc_pr670_get_identity (OqcPr670 *self)
{
  return self->identity;
}

OqcLightAccuracy
oqc_pr670_get_accuracy (OqcPr670 *self)
{
  return self->accuracy;
}

static gboolean
parse_light (const char *reply, gint64 status, OqcLight *out, GError **error)
{
  g_auto (GStrv) fields = oqc_config_split (reply, ",");

  *out = (OqcLight){ .too_dark = status == STATUS_TOO_DARK };
  if (out->too_dark)
    return TRUE;
  if (status != 0)
    {
      g_set_error (error, OQC_HW_ERROR, OQC_HW_ERROR_UNSUPPORTED,
                   "its measurement ended with status %d; shade it from room light, aim it at the "
                   "glass and try again",
                   (int) status);
      return FALSE;
    }
  return (g_strv_length (fields) == 5 && oqc_quantity_parse_number (fields[2], &out->luminance)
          && oqc_quantity_parse_number (fields[3], &out->x)
          && oqc_quantity_parse_number (fields[4], &out->y))
         || refuse ("M1", reply, error);
}

static char *
measure (OqcPr670 *self, gboolean synced, gint64 *out_status, GCancellable *cancellable,
         GError **error)
{
  g_autofree char *rest =
      synced != self->synced ? command (self, synced ? "SS1" : "SS0", error) : g_strdup ("");

  if (rest == NULL)
    return NULL;
  self->synced = synced;
  return ask (self, "M1", MEASURE_TIMEOUT_MS, out_status, cancellable, error);
}

gboolean
oqc_pr670_measure (OqcPr670 *self, OqcLight *out, GCancellable *cancellable, GError **error)
{
  gint64 status = 0;
  g_autofree char *reply = measure (self, TRUE, &status, cancellable, error);

  /* A dim or dark glass gives it nothing to lock on to. Its long exposure needs no lock. */
  if (reply != NULL && (status == -1 || status == -3 || status == -9 || status == -10))
    {
      g_free (reply);
      reply = measure (self, FALSE, &status, cancellable, error);
    }
  return (reply != NULL && parse_light (reply, status, out, error))
         || oqc_hw_error_blame (error, self->label);
}
