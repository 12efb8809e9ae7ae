#pragma once

#include "app/model/oqc-station-model.h"

/* For as long as @station exists, Escape stops its unit and its bench in every window, dialog, menu
 * and text field of the program. The key then goes on to do what it does there. */
void oqc_stop_key_install (OqcStationModel *station);
