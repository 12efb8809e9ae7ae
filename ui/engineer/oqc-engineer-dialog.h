/* The one dialog in which people sign for an action. Nobody stays signed in after it. */
#pragma once

#include "app/model/review/oqc-engineer-action.h"

#include <gtk/gtk.h>

/* Called once the action is in the records; never if the dialog is cancelled. */
typedef void (*OqcEngineerDoneFunc) (gpointer data);

/* Modal; an action that asks nothing is done without showing it.
 * @db_path is as oqc_records_open() takes it, and @action is copied. The dialog goes with
 * @parent, so @data may be any widget that stays in it. @done is nullable. */
void oqc_engineer_dialog_present (GtkWindow *parent, const char *db_path,
                                  const OqcEngineerAction *action, OqcEngineerDoneFunc done,
                                  gpointer data);
