#pragma once

#include "app/model/oqc-unit-model.h"

/* For as long as @unit exists, Escape stops it in every window, dialog, menu and text field of the
 * program. The key then goes on to do what it does there. */
void oqc_stop_key_install (OqcUnitModel *unit);
