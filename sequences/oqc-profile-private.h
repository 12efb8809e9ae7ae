/* The parts of a profile's parser. Each notes its mistakes in @config. */
#pragma once

#include "hw/config/oqc-config.h"
#include "sequences/oqc-profile.h"

/* The hardware: controller, window, bus, rails and power sequences. */
void oqc_profile_read_module (OqcProfile *self, OqcConfig *config);
/* The judging: classes, defects and steps. Needs the module, free of mistakes. */
void oqc_profile_read_steps (OqcProfile *self, OqcConfig *config);

/* Lays the files of @part into @config, what it extends first.
 * Returns: (transfer full): their texts, joined. */
char *oqc_profile_add_files (OqcConfig *config, const char *part, GError **error);
