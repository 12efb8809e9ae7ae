/* What three-channel bench supplies share: settings, read-back and protection. A model adds its
 * figures, a table of commands and its quirks. */
#pragma once

#include "hw/virtual/oqc-virtual-scpi-common.h"

/* The tags of the commands below. */
typedef enum
{
  OQC_SUPPLY_VOLTS,
  OQC_SUPPLY_AMPS,
  OQC_SUPPLY_WATTS,
  OQC_SUPPLY_ALL,
} OqcSupplyQuantity;

/* Each array of two holds volts, then amps. */
typedef struct
{
  const char *names[3]; /* in commands; the first is the one in replies */
  double max[2], initial[2], max_protection[2];
} OqcSupplyChannel;

/* Errors are the most that a unit has, and a little over half of what its data sheet allows. */
typedef struct
{
  double min, set_step, set_error;
  double read_step, read_offset, read_gain;
} OqcSupplyFigures;

typedef struct
{
  OqcVirtualScpiClass scpi;
  OqcSupplyChannel channels[OQC_N_OUTPUTS];
  OqcSupplyFigures figures[2];
  double low_range_amps; /* under which the current is read back by low_range */
  OqcSupplyFigures low_range;
  double rise_seconds;

  const char *formats[OQC_SUPPLY_ALL];
  gboolean answers_in_words; /* ON and YES, in place of 1 */
  gboolean trip_holds;       /* a tripped output stays off until cleared, and then comes back */
} OqcVirtualSupplyClass;

typedef struct
{
  OqcVirtualScpi scpi;
  guint selected;
  guint tracked; /* mask of the channels that take each other's voltage setting */
  gboolean switched_on[OQC_N_OUTPUTS];
  double max_volts[OQC_N_OUTPUTS];
  double read_offsets[OQC_N_OUTPUTS][2], read_gains[OQC_N_OUTPUTS][2]; /* from -1 to 1 */
} OqcVirtualSupply;

#define OQC_SUPPLY_FIRST_PAIR 0x3U

/* For the class. */
void oqc_virtual_supply_init (OqcVirtualScpi *scpi);
void oqc_virtual_supply_reset (OqcVirtualScpi *scpi);
void oqc_virtual_supply_watch (OqcVirtualScpi *scpi);

/* The channel that a command is for, and its arguments after any channel name. */
typedef struct
{
  guint channel;
  OqcVirtualOutput *output;
  char **values;
} OqcSupplyTarget;

/* For a model's own commands. Those that return FALSE have queued an error. */
gboolean oqc_virtual_supply_find_target (OqcVirtualScpi *scpi, const OqcScpiCall *call,
                                         guint max_values, OqcSupplyTarget *target);
OqcVirtualOutput *oqc_virtual_supply_get_output (OqcVirtualScpi *scpi, guint channel);
void oqc_virtual_supply_switch (OqcVirtualScpi *scpi, guint channel, gboolean on);
void oqc_virtual_supply_set_volts (OqcVirtualScpi *scpi, guint channel, double volts);
/* The lowest channel in @mask gives the others its voltage. */
void oqc_virtual_supply_track (OqcVirtualScpi *scpi, guint mask);
/* Returns: the mask of tracking channels, by command or by trouble. */
guint oqc_virtual_supply_get_tracked (OqcVirtualScpi *scpi);
/* Returns: (transfer full): such as "1.500,0.2500". */
char *oqc_virtual_supply_dup_settings (OqcVirtualScpi *scpi, guint channel);
void oqc_virtual_supply_reply_number (OqcVirtualScpi *scpi, OqcSupplyQuantity quantity,
                                      double value);
void oqc_virtual_supply_reply_switch (OqcVirtualScpi *scpi, gboolean on);

/* Commands. */
void oqc_virtual_supply_set_level (OqcVirtualScpi *scpi, const OqcScpiCall *call);
void oqc_virtual_supply_query_level (OqcVirtualScpi *scpi, const OqcScpiCall *call);
void oqc_virtual_supply_apply (OqcVirtualScpi *scpi, const OqcScpiCall *call);
void oqc_virtual_supply_select_number (OqcVirtualScpi *scpi, const OqcScpiCall *call);
void oqc_virtual_supply_query_number (OqcVirtualScpi *scpi, const OqcScpiCall *call);
void oqc_virtual_supply_select_name (OqcVirtualScpi *scpi, const OqcScpiCall *call);
void oqc_virtual_supply_query_name (OqcVirtualScpi *scpi, const OqcScpiCall *call);
void oqc_virtual_supply_set_output (OqcVirtualScpi *scpi, const OqcScpiCall *call);
void oqc_virtual_supply_query_output (OqcVirtualScpi *scpi, const OqcScpiCall *call);
void oqc_virtual_supply_measure (OqcVirtualScpi *scpi, const OqcScpiCall *call);
/* Bit 0 in current limit, bit 1 at its voltage. */
void oqc_virtual_supply_query_condition (OqcVirtualScpi *scpi, const OqcScpiCall *call);

void oqc_virtual_supply_set_trip_level (OqcVirtualScpi *scpi, const OqcScpiCall *call);
void oqc_virtual_supply_query_trip_level (OqcVirtualScpi *scpi, const OqcScpiCall *call);
void oqc_virtual_supply_set_armed (OqcVirtualScpi *scpi, const OqcScpiCall *call);
void oqc_virtual_supply_query_armed (OqcVirtualScpi *scpi, const OqcScpiCall *call);
void oqc_virtual_supply_query_trip_delay (OqcVirtualScpi *scpi, const OqcScpiCall *call);
void oqc_virtual_supply_query_tripped (OqcVirtualScpi *scpi, const OqcScpiCall *call);
/* The tag may be OQC_SUPPLY_ALL. */
void oqc_virtual_supply_clear_trip (OqcVirtualScpi *scpi, const OqcScpiCall *call);

/* A setting and its query, for a table. */
#define OQC_SUPPLY_LEVEL oqc_virtual_supply_set_level, oqc_virtual_supply_query_level
#define OQC_SUPPLY_NUMBER oqc_virtual_supply_select_number, oqc_virtual_supply_query_number
#define OQC_SUPPLY_NAME oqc_virtual_supply_select_name, oqc_virtual_supply_query_name
#define OQC_SUPPLY_TRIP_LEVEL oqc_virtual_supply_set_trip_level, oqc_virtual_supply_query_trip_level
#define OQC_SUPPLY_ARMED oqc_virtual_supply_set_armed, oqc_virtual_supply_query_armed
#define OQC_SUPPLY_READING NULL, oqc_virtual_supply_measure
#define OQC_SUPPLY_TRIPPED NULL, oqc_virtual_supply_query_tripped
#define OQC_SUPPLY_CLEAR oqc_virtual_supply_clear_trip, NULL
