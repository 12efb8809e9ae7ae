#include "app/cli/oqc-sign-in.h"

#include "app/cli/oqc-signals.h"

#include <gio/gunixinputstream.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#define MOST_PASSWORD_BYTES 1024

/* Byte by byte, so that no buffer keeps a copy and the next line stays unread. */
static OqcPassword *
read_line (GCancellable *cancellable, GError **error)
{
  g_autoptr (GInputStream) input = g_unix_input_stream_new (STDIN_FILENO, FALSE);
  g_autoptr (OqcPassword) line = g_malloc0 (MOST_PASSWORD_BYTES + 1);
  gssize count = 1;
  gsize length = 0;

  while (length < MOST_PASSWORD_BYTES
         && (count = g_input_stream_read (input, line + length, 1, cancellable, error)) == 1
         && line[length] != '\n')
    length++;
  line[strcspn (line, "\r\n")] = '\0';
  if (count == 0 && length == 0)
    oqc_app_refuse (
        error, "no password came; type it at a terminal, or give it as a line of standard input");
  else if (length == MOST_PASSWORD_BYTES)
    oqc_app_refuse (error, "the password is over %d bytes long; check what standard input is",
                    MOST_PASSWORD_BYTES);
  else if (count >= 0)
    return g_steal_pointer (&line);
  return NULL;
}

static OqcPassword *
read_password (const char *question, const char *name, GError **error)
{
  struct termios saved = { 0 };

  if (tcgetattr (STDIN_FILENO, &saved) != 0)
    return read_line (NULL, error);

  /* Ctrl+C must not leave the terminal without echo. */
  GCancellable *cancellable = oqc_signals_catch ();
  struct termios quiet = saved;

  quiet.c_lflag &= ~ECHO;
  tcsetattr (STDIN_FILENO, TCSAFLUSH, &quiet);
  g_printerr ("%s %s: ", question, name);

  OqcPassword *password = read_line (cancellable, error);

  tcsetattr (STDIN_FILENO, TCSAFLUSH, &saved);
  g_printerr ("\n");
  return password;
}

OqcPassword *
oqc_sign_in_read_new_password (const char *name, GError **error)
{
  g_autoptr (OqcPassword) first = read_password ("New password for", name, error);

  if (first == NULL || !isatty (STDIN_FILENO))
    return g_steal_pointer (&first);

  g_autoptr (OqcPassword) second = read_password ("The same again, for", name, error);

  if (second != NULL
      && (g_str_equal (first, second)
          || oqc_app_refuse (error, "the two passwords differ; try again")))
    return g_steal_pointer (&first);
  return NULL;
}

gboolean
oqc_sign_in_ask (OqcSignIn *self, const OqcOptions *options, GError **error)
{
  g_autoptr (OqcPassword) password = read_password ("Password of", options->engineer, error);

  if (password != NULL)
    self->engineer = oqc_people_sign_in (self->records, options->engineer, password, error);
  return self->engineer != NULL;
}

gboolean
oqc_sign_in_start (OqcSignIn *self, const OqcOptions *options, GError **error)
{
  self->records = oqc_cli_open_to_amend (options, error);
  return self->records != NULL && oqc_sign_in_ask (self, options, error);
}

void
oqc_sign_in_clear (OqcSignIn *self)
{
  g_clear_pointer (&self->engineer, oqc_engineer_free);
  g_clear_pointer (&self->records, oqc_records_free);
}
