#include "db/sync/oqc-server.h"

#include <errno.h>
#include <string.h>

#define CONNECT_S 15
#define SILENCE_S 120
#define MOST_ARGUMENTS 4

G_DEFINE_QUARK (oqc_sync_error, oqc_sync_error)

struct _OqcServer
{
  PGconn *connection;
  GCancellable *cancellable;
  char *service;
  int patience_s;
};

static gboolean
fail (OqcServer *self, OqcSyncError code, const char *cause, GError **error)
{
  g_autofree char *valid = g_utf8_make_valid (cause, -1);
  g_autofree char *line = g_strndup (valid, strcspn (valid, "\n"));

  g_set_error (error, OQC_SYNC_ERROR, code, "the server of service '%s' %s: %s%s", self->service,
               code == OQC_SYNC_ERROR_REFUSED ? "refused" : "cannot be used", line,
               code == OQC_SYNC_ERROR_REFUSED
                   ? ""
                   : "; check ~/.pg_service.conf, ~/.pgpass and the network");
  return FALSE;
}

static gboolean
fail_to_reach (OqcServer *self, GError **error)
{
  return fail (self, OQC_SYNC_ERROR_UNREACHABLE, PQerrorMessage (self->connection), error);
}

static gboolean
wait_for (OqcServer *self, GIOCondition condition, GError **error)
{
  GPollFD files[2] = { { PQsocket (self->connection), condition } };
  gboolean can_cancel = g_cancellable_make_pollfd (self->cancellable, &files[1]);
  int n_ready = 0;

  do
    n_ready = g_poll (files, can_cancel ? 2 : 1, self->patience_s * 1000);
  while (n_ready < 0 && errno == EINTR);
  if (can_cancel)
    g_cancellable_release_fd (self->cancellable);
  return !g_cancellable_set_error_if_cancelled (self->cancellable, error)
         && (n_ready > 0 || fail (self, OQC_SYNC_ERROR_UNREACHABLE, "it does not answer", error));
}

static void
ignore_notice (void *data, const char *message)
{
}

static gboolean
finish_connecting (OqcServer *self, GError **error)
{
  PostgresPollingStatusType state =
      PQstatus (self->connection) == CONNECTION_BAD ? PGRES_POLLING_FAILED : PGRES_POLLING_WRITING;

  for (; state == PGRES_POLLING_READING || state == PGRES_POLLING_WRITING;
       state = PQconnectPoll (self->connection))
    if (!wait_for (self, state == PGRES_POLLING_READING ? G_IO_IN : G_IO_OUT, error))
      return FALSE;
  return (state == PGRES_POLLING_OK && PQsetnonblocking (self->connection, 1) == 0)
         || fail_to_reach (self, error);
}

OqcServer *
oqc_server_connect (const char *service, GCancellable *cancellable, GError **error)
{
  static const char *const keys[] = { "service", "client_encoding", "fallback_application_name",
                                      NULL };

  /* Not repeated in the message, as it may be a connection string with a password. */
  if (!g_regex_match_simple ("\\A[\\w.-]{1,80}\\z", service, G_REGEX_RAW, 0))
    {
      g_set_error_literal (error, OQC_SYNC_ERROR, OQC_SYNC_ERROR_SERVICE,
                           "that is no name of a service; give the name of a [section] of "
                           "~/.pg_service.conf, and put the host and user there");
      return NULL;
    }

  g_autoptr (OqcServer) self = g_new (OqcServer, 1);

  *self = (OqcServer){ PQconnectStartParams (
                           keys, (const char *const[]){ service, "UTF8", "oqc", NULL }, FALSE),
                       cancellable, g_strdup (service), CONNECT_S };
  PQsetNoticeProcessor (self->connection, ignore_notice, NULL);
  if (!finish_connecting (self, error))
    return NULL;
  self->patience_s = SILENCE_S;

  /* Whatever the server's own settings, values come back exact, and a commit is on its disk. */
  g_autoptr (PGresult) done = oqc_server_ask (
      self, error,
      "SET extra_float_digits = 3; SET bytea_output = hex; SET synchronous_commit = on;"
      " SET search_path = pg_catalog, pg_temp",
      NULL);

  return done != NULL ? g_steal_pointer (&self) : NULL;
}

void
oqc_server_free (OqcServer *self)
{
  PQfinish (self->connection);
  g_free (self->service);
  g_free (self);
}

static gboolean
await_result (OqcServer *self, GError **error)
{
  for (;;)
    {
      int is_sending = PQflush (self->connection);

      if (is_sending < 0)
        return fail_to_reach (self, error);
      if (!is_sending && !PQisBusy (self->connection))
        return TRUE;
      if (!wait_for (self, is_sending ? G_IO_IN | G_IO_OUT : G_IO_IN, error))
        return FALSE;
      if (!PQconsumeInput (self->connection))
        return fail_to_reach (self, error);
    }
}

static gboolean
check_result (OqcServer *self, const PGresult *result, GError **error)
{
  const char *state = PQresultErrorField (result, PG_DIAG_SQLSTATE);
  const char *cause = PQresultErrorField (result, PG_DIAG_MESSAGE_PRIMARY);

  if (PQresultStatus (result) == PGRES_TUPLES_OK || PQresultStatus (result) == PGRES_COMMAND_OK)
    return TRUE;
  if (state == NULL || cause == NULL)
    return fail_to_reach (self, error);

  /* Class 08 is the connection, and 57 a shutdown. */
  gboolean is_passing = g_str_has_prefix (state, "08") || g_str_has_prefix (state, "57");
  const char *hint = PQresultErrorField (result, PG_DIAG_MESSAGE_HINT);
  g_autofree char *text =
      g_strjoin ("; ", cause,
                 is_passing     ? NULL
                 : hint != NULL ? hint
                                : "ask whoever runs it, or see 'Sync' in the manual",
                 NULL);

  return fail (self, is_passing ? OQC_SYNC_ERROR_UNREACHABLE : OQC_SYNC_ERROR_REFUSED, text, error);
}

PGresult *
oqc_server_ask (OqcServer *self, GError **error, const char *sql, ...)
{
  const char *values[MOST_ARGUMENTS] = { NULL };
  g_autoptr (PGresult) last = NULL;
  va_list arguments;
  int count = 0;

  va_start (arguments, sql);
  while (count < MOST_ARGUMENTS && (values[count] = va_arg (arguments, const char *)) != NULL)
    count++;
  va_end (arguments);

  if (!(count > 0 ? PQsendQueryParams (self->connection, sql, count, NULL, values, NULL, NULL, 0)
                  : PQsendQuery (self->connection, sql)))
    {
      fail_to_reach (self, error);
      return NULL;
    }
  while (await_result (self, error))
    {
      PGresult *next = PQgetResult (self->connection);

      if (next == NULL)
        return check_result (self, last, error) ? g_steal_pointer (&last) : NULL;
      PQclear (last);
      last = next;
    }
  return NULL;
}

const char *
oqc_server_text (const PGresult *rows, int row, int column)
{
  return PQgetisnull (rows, row, column) ? NULL : PQgetvalue (rows, row, column);
}

gint64
oqc_server_number (const PGresult *rows, int row, int column)
{
  return g_ascii_strtoll (PQgetvalue (rows, row, column), NULL, 10);
}
