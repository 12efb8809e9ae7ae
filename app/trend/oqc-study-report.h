/* A study for people and for programs; docs/statistics.md lists the fields. */
#pragma once

#include "app/trend/oqc-study.h"

#include <json-glib/json-glib.h>

/* Each returns (transfer full). */
char *oqc_study_to_text (const OqcStudy *self);
JsonObject *oqc_study_to_json (const OqcStudy *self);
