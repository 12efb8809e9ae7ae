/* What a profile says of a whole lot: the room that it is inspected in, and its packing. */
#include "sequences/oqc-profile-private.h"

#include "hw/config/oqc-quantity.h"

#include <math.h>

#define MOST_PER_HOLDER 10000

typedef struct
{
  const char *min_key, *max_key;
  const char *unit, *other_spelling;
  double least, most;
} Condition;

static double
read_limit (OqcConfig *config, const Condition *condition, const char *key)
{
  const char *text = oqc_config_get_text_or (config, "conditions", key, "none");
  double value = NAN;

  if (g_ascii_strcasecmp (text, "none") == 0)
    return NAN;
  if (!(oqc_quantity_parse (text, condition->unit, &value)
        || oqc_quantity_parse (text, condition->other_spelling, &value))
      || value < condition->least || value > condition->most)
    oqc_config_fail (config, "conditions", key,
                     "is '%s'; write it like '25 %s', from %.0f to %.0f, or 'none'", text,
                     condition->unit, condition->least, condition->most);
  return value;
}

static void
read_range (OqcConfig *config, const Condition *condition, double *min, double *max)
{
  *min = read_limit (config, condition, condition->min_key);
  *max = read_limit (config, condition, condition->max_key);
  if (*min >= *max)
    oqc_config_fail (config, "conditions", condition->max_key, "must be above %s",
                     condition->min_key);
}

static guint
read_count (OqcConfig *config, const char *key)
{
  return oqc_config_has (config, "packing", key)
             ? oqc_config_get_uint (config, "packing", key, 0, MOST_PER_HOLDER)
             : 0;
}

void
oqc_profile_read_lot (OqcProfile *self, OqcConfig *config)
{
  static const Condition temperature = {
    "min-temperature", "max-temperature", "°C", "C", -50, 100
  };
  static const Condition humidity = { "min-humidity", "max-humidity", "%", "%RH", 0, 100 };
  const char *other = oqc_config_get_text_or (config, "conditions", "other", "");

  read_range (config, &temperature, &self->conditions.min_c, &self->conditions.max_c);
  read_range (config, &humidity, &self->conditions.min_rh, &self->conditions.max_rh);
  self->conditions.other = *other != '\0' ? g_strdup (other) : NULL;

  self->packing.per_tray = read_count (config, "per-tray");
  self->packing.trays_per_box = read_count (config, "trays-per-box");
  self->packing.tray_columns = read_count (config, "tray-columns");
  if (self->packing.tray_columns > self->packing.per_tray)
    oqc_config_fail (config, "packing", "tray-columns",
                     "is more than per-tray; give the pockets in one row of a tray");
}
