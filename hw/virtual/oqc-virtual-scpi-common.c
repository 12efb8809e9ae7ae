#include "hw/virtual/oqc-virtual-scpi-common.h"

#include <math.h>
#include <string.h>

#define EVENT_OPERATION_COMPLETE 0x01

void
oqc_virtual_scpi_identify (OqcVirtualScpi *self, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (self, "%s", self->class->identification);
}

void
oqc_virtual_scpi_set_remote (OqcVirtualScpi *self, const OqcScpiCall *call)
{
  self->remote = call->tag;
}

void
oqc_virtual_scpi_set_option (OqcVirtualScpi *self, const OqcScpiCall *call)
{
  guint bit = 1U << (call->tag & ~OQC_SCPI_ON_BY_DEFAULT);
  gboolean on = FALSE;

  /* A bit says that its option has left its default. */
  if (oqc_virtual_scpi_parse_switch (self, call->arguments[0], &on))
    self->options =
        (self->options & ~bit) | (on != (call->tag >= OQC_SCPI_ON_BY_DEFAULT) ? bit : 0);
}

void
oqc_virtual_scpi_query_option (OqcVirtualScpi *self, const OqcScpiCall *call)
{
  gboolean changed = self->options >> (call->tag & ~OQC_SCPI_ON_BY_DEFAULT) & 1;

  oqc_virtual_scpi_reply (self, "%d", changed != (call->tag >= OQC_SCPI_ON_BY_DEFAULT));
}

void
oqc_virtual_scpi_query_constant (OqcVirtualScpi *self, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply_integer (self, call->tag);
}

static void
reset (OqcVirtualScpi *self, const OqcScpiCall *call)
{
  self->options = 0;
  self->class->reset (self);
}

static void
clear_status (OqcVirtualScpi *self, const OqcScpiCall *call)
{
  g_queue_clear (&self->errors);
  self->event_status = 0;
}

static void
note_complete (OqcVirtualScpi *self, const OqcScpiCall *call)
{
  self->event_status |= EVENT_OPERATION_COMPLETE;
}

static void
query_complete (OqcVirtualScpi *self, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (self, "1");
}

static void
query_events (OqcVirtualScpi *self, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply_integer (self, self->event_status);
  self->event_status = 0;
}

static void
query_status (OqcVirtualScpi *self, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply_integer (self, oqc_virtual_scpi_get_status_byte (self));
}

static void
set_enable_mask (OqcVirtualScpi *self, const OqcScpiCall *call)
{
  double mask = 0;

  if (oqc_virtual_scpi_parse_number (self, call->arguments[0], "", 0, 255, &mask))
    self->enable_masks[call->tag] = lround (mask);
}

static void
query_enable_mask (OqcVirtualScpi *self, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply_integer (self, self->enable_masks[call->tag]);
}

static void
query_error (OqcVirtualScpi *self, const OqcScpiCall *call)
{
  const char *text;

  oqc_virtual_scpi_reply_integer (self, oqc_virtual_scpi_take_error (self, &text));
  g_string_append_printf (self->reply, ",\"%s\"", text);
}

static void
query_version (OqcVirtualScpi *self, const OqcScpiCall *call)
{
  oqc_virtual_scpi_reply (self, "1999.0");
}

const OqcScpiCommand oqc_virtual_scpi_common_commands[] = {
  { ":*IDN", NULL, oqc_virtual_scpi_identify },
  { ":*RST", reset },
  { ":*CLS", clear_status },
  { ":*OPC", note_complete, query_complete },
  { ":*WAI", oqc_virtual_scpi_accept },
  { ":*ESR", NULL, query_events },
  { ":*STB", NULL, query_status },
  { ":*ESE", set_enable_mask, query_enable_mask, 1, 0 },
  { ":*SRE", set_enable_mask, query_enable_mask, 1, 1 },
  { ":*TST", NULL, oqc_virtual_scpi_query_constant },
  { ":SYSTem:ERRor[:NEXT]", NULL, query_error },
  { ":SYSTem:VERSion", NULL, query_version },
  { NULL },
};

/* Returns: what @suffix multiplies by, or NAN if it is not @unit. */
static double
get_multiplier (const char *suffix, const char *unit)
{
  if (*suffix == '\0' || g_ascii_strcasecmp (suffix, unit) == 0)
    return 1;
  if (*unit == '\0' || g_ascii_strcasecmp (suffix + 1, unit) != 0)
    return NAN;
  return g_ascii_tolower (*suffix) == 'm' ? 1e-3 : g_ascii_tolower (*suffix) == 'u' ? 1e-6 : NAN;
}

gboolean
oqc_virtual_scpi_parse_number (OqcVirtualScpi *self, const char *text, const char *unit, double min,
                               double max, double *out)
{
  char *end;
  double value;

  if (text == NULL)
    return oqc_virtual_scpi_fail (self, OQC_SCPI_MISSING_PARAMETER);
  if (oqc_virtual_scpi_is_keyword (text, "MINimum")
      || oqc_virtual_scpi_is_keyword (text, "MAXimum"))
    {
      *out = oqc_virtual_scpi_is_keyword (text, "MINimum") ? min : max;
      return TRUE;
    }

  value = g_ascii_strtod (text, &end);
  value *= get_multiplier (end + strspn (end, " "), unit);
  if (end == text || !isfinite (value))
    return oqc_virtual_scpi_fail (self, OQC_SCPI_DATA_TYPE);
  if (value < min || value > max)
    return oqc_virtual_scpi_fail (self, OQC_SCPI_OUT_OF_RANGE);
  *out = value;
  return TRUE;
}

gboolean
oqc_virtual_scpi_parse_switch (OqcVirtualScpi *self, const char *text, gboolean *out)
{
  gboolean on = oqc_virtual_scpi_is_keyword (text, "ON") || oqc_virtual_scpi_is_keyword (text, "1");

  if (text == NULL)
    return oqc_virtual_scpi_fail (self, OQC_SCPI_MISSING_PARAMETER);
  if (!on && !oqc_virtual_scpi_is_keyword (text, "OFF") && !oqc_virtual_scpi_is_keyword (text, "0"))
    return oqc_virtual_scpi_fail (self, OQC_SCPI_ILLEGAL_VALUE);
  *out = on;
  return TRUE;
}

gboolean
oqc_virtual_scpi_parse_choice (OqcVirtualScpi *self, const char *text, const char *const *keywords,
                               guint *out)
{
  if (text == NULL)
    return oqc_virtual_scpi_fail (self, OQC_SCPI_MISSING_PARAMETER);
  for (guint i = 0; keywords[i] != NULL; i++)
    if (oqc_virtual_scpi_is_keyword (text, keywords[i]))
      {
        *out = i;
        return TRUE;
      }
  return oqc_virtual_scpi_fail (self, OQC_SCPI_ILLEGAL_VALUE);
}

double
oqc_virtual_scpi_choose_bound (const char *text, double min, double max, double setting)
{
  return oqc_virtual_scpi_is_keyword (text, "MINimum")   ? min
         : oqc_virtual_scpi_is_keyword (text, "MAXimum") ? max
                                                         : setting;
}
