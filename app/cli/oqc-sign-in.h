/* Passwords at a terminal: asked for without echo, or else read as lines of standard input. */
#pragma once

#include "app/cli/oqc-cli.h"
#include "app/station/oqc-people.h"

typedef struct
{
  OqcRecords *records;
  OqcEngineer *engineer;
} OqcSignIn;

/* Opens the records, and signs in whom --engineer names. */
gboolean oqc_sign_in_start (OqcSignIn *self, const OqcOptions *options, GError **error);
/* The same with self->records open. */
gboolean oqc_sign_in_ask (OqcSignIn *self, const OqcOptions *options, GError **error);
void oqc_sign_in_clear (OqcSignIn *self);

/* At a terminal it asks twice. Returns: (transfer full) */
OqcPassword *oqc_sign_in_read_new_password (const char *name, GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (OqcSignIn, oqc_sign_in_clear)
