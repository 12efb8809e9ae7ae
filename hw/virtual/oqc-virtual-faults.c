#include "hw/virtual/oqc-virtual-faults.h"

#include <math.h>
#include <string.h>

#define MAX_AMPS 1.0
#define MAX_AGEING_NUMBER 1000000

static gboolean
parse_index (const char *text, guint count, const char *what, guint *out, GError **error)
{
  guint64 value;

  if (!g_ascii_string_to_unsigned (text, 10, 0, count - 1, &value, NULL))
    {
      g_set_error (error, OQC_VIRTUAL_ERROR, OQC_VIRTUAL_ERROR_INVALID, "give a %s from 0 to %u",
                   what, count - 1);
      return FALSE;
    }
  *out = value;
  return TRUE;
}

static gboolean
parse_current (const char *text, double unit_amps, const char *unit, double *out_amps,
               GError **error)
{
  char *end;
  double amps = g_ascii_strtod (text, &end) * unit_amps;

  if (end == text || *end != '\0' || !(amps >= 0 && amps <= MAX_AMPS))
    {
      g_set_error (error, OQC_VIRTUAL_ERROR, OQC_VIRTUAL_ERROR_INVALID,
                   "give a plain number of %s, from 0 up to 1 A", unit);
      return FALSE;
    }
  *out_amps = amps;
  return TRUE;
}

static gboolean
parse_pixel (const char *text, const OqcVirtualPart *part, OqcArea *area, GError **error)
{
  g_auto (GStrv) fields = g_strsplit (text, ",", 2);

  if (g_strv_length (fields) != 2)
    {
      g_set_error (error, OQC_VIRTUAL_ERROR, OQC_VIRTUAL_ERROR_INVALID, "give the pixel as X,Y");
      return FALSE;
    }
  area->width = area->height = 1;
  return parse_index (fields[0], part->width, "column", &area->x, error)
         && parse_index (fields[1], part->height, "row", &area->y, error);
}

/* Returns: what follows @prefix in @text, or NULL. */
static const char *
after (const char *text, const char *prefix)
{
  return g_str_has_prefix (text, prefix) ? text + strlen (prefix) : NULL;
}

static gboolean
parse_flag (OqcVirtualFaults *self, const char *text)
{
  const struct
  {
    const char *name;
    gboolean *flag;
  } flags[] = {
    { "absent", &self->absent },
    { "no-display", &self->no_display },
    { "bright-line", &self->bright_line },
    { "pixel-short", &self->pixel_short },
    { "wrong-display", &self->wrong_display },
    { "non-uniform", &self->non_uniform },
    { "vcc-short", &self->vcc_short },
    { "ram-bit", &self->ram_bit },
    { "dim", &self->dim },
    { "tint", &self->tint },
  };

  for (guint i = 0; i < G_N_ELEMENTS (flags); i++)
    if (g_str_equal (text, flags[i].name))
      {
        *flags[i].flag = TRUE;
        return TRUE;
      }
  return FALSE;
}

/* Returns: (nullable): the field that @text sets, if it is a fault that comes with time. */
static double *
find_ageing_field (OqcVirtualFaults *self, const char *text)
{
  const struct
  {
    const char *prefix;
    double *field;
  } fields[] = {
    { "ages=", &self->ageing },
    { "icc-drift=", &self->drift_percent },
    { "short-after=", &self->short_hours },
    { "logic-short-after=", &self->logic_short_hours },
    { "dies-after=", &self->death_hours },
  };

  for (guint i = 0; i < G_N_ELEMENTS (fields); i++)
    if (g_str_has_prefix (text, fields[i].prefix))
      return fields[i].field;
  return NULL;
}

static gboolean
parse_ageing_number (const char *text, double *out, GError **error)
{
  char *end;

  *out = g_ascii_strtod (text, &end);
  if (end != text && *end == '\0' && *out >= 0 && *out <= MAX_AGEING_NUMBER)
    return TRUE;
  g_set_error (error, OQC_VIRTUAL_ERROR, OQC_VIRTUAL_ERROR_INVALID,
               "give a plain number from 0 to %d", MAX_AGEING_NUMBER);
  return FALSE;
}

/* Returns: (nullable): the line's number, as text, if @text is such a fault. */
static const char *
find_line_fault (const char *text, OqcLineFault *out)
{
  static const struct
  {
    const char *prefix;
    OqcLineFault fault;
  } forms[] = {
    { "bright-row=", { OQC_LINE_FAULT_BRIGHT, TRUE } },
    { "bright-column=", { OQC_LINE_FAULT_BRIGHT, FALSE } },
    { "shorted-rows=", { OQC_LINE_FAULT_SHORTED, TRUE } },
    { "shorted-columns=", { OQC_LINE_FAULT_SHORTED, FALSE } },
    { "sharing-rows=", { OQC_LINE_FAULT_SHARING, TRUE } },
    { "sharing-columns=", { OQC_LINE_FAULT_SHARING, FALSE } },
  };

  for (guint i = 0; i < G_N_ELEMENTS (forms); i++)
    if (g_str_has_prefix (text, forms[i].prefix))
      {
        *out = forms[i].fault;
        return after (text, forms[i].prefix);
      }
  return NULL;
}

static gboolean
add_line_fault (OqcVirtualFaults *self, OqcLineFault fault, const char *number,
                const OqcVirtualPart *part, GError **error)
{
  guint count = (fault.is_row ? part->height : part->width) - (fault.kind != OQC_LINE_FAULT_BRIGHT);

  if (!parse_index (number, count, fault.is_row ? "row" : "column", &fault.index, error))
    return FALSE;
  g_array_append_val (self->lines, fault);
  return TRUE;
}

static gboolean
parse_fault (OqcVirtualFaults *self, const char *text, const OqcVirtualPart *part, GError **error)
{
  const char *row = after (text, "missing-row=");
  const char *column = after (text, "missing-column=");
  const char *pixel = after (text, "dark-pixel=");
  const char *all_on = after (text, "icc=");
  const char *leak = after (text, "sleep-leak=");
  const char *flaw = after (text, "flaw=");
  double *ageing_field = find_ageing_field (self, text);
  OqcArea dead = { 0, 0, part->width, part->height };
  OqcLineFault line_fault = { 0 };
  const char *line = find_line_fault (text, &line_fault);
  gboolean valid = FALSE;

  if (parse_flag (self, text))
    return TRUE;
  if (line != NULL)
    return add_line_fault (self, line_fault, line, part, error);
  if (ageing_field != NULL)
    return parse_ageing_number (strchr (text, '=') + 1, ageing_field, error);
  if (all_on != NULL)
    return parse_current (all_on, 1e-3, "mA", &self->all_on_amps, error);
  if (leak != NULL)
    return parse_current (leak, 1e-6, "uA", &self->sleep_amps, error);
  if (flaw != NULL && *flaw != '\0')
    {
      g_ptr_array_add (self->flaws, g_strdup (flaw));
      return TRUE;
    }

  if (row != NULL)
    {
      dead.height = 1;
      valid = parse_index (row, part->height, "row", &dead.y, error);
    }
  else if (column != NULL)
    {
      dead.width = 1;
      valid = parse_index (column, part->width, "column", &dead.x, error);
    }
  else if (pixel != NULL)
    valid = parse_pixel (pixel, part, &dead, error);
  else
    g_set_error (error, OQC_VIRTUAL_ERROR, OQC_VIRTUAL_ERROR_INVALID,
                 "choose from: no-display, missing-row=R, missing-column=C, bright-line, "
                 "pixel-short, dark-pixel=X,Y, wrong-display, non-uniform, icc=MA, sleep-leak=UA, "
                 "vcc-short, ram-bit, dim, tint, flaw=FLAW, absent, ages=N, icc-drift=PERCENT, "
                 "short-after=HOURS, logic-short-after=HOURS, dies-after=HOURS, "
                 "bright-row=R, bright-column=C, shorted-rows=R, shorted-columns=C, "
                 "sharing-rows=R, sharing-columns=C");
  if (valid)
    g_array_append_val (self->dead_areas, dead);
  return valid;
}

OqcVirtualFaults *
oqc_virtual_faults_parse (const char *const *texts, const OqcVirtualPart *part, GError **error)
{
  g_autoptr (OqcVirtualFaults) self = g_new0 (OqcVirtualFaults, 1);

  self->all_on_amps = self->sleep_amps = -1;
  self->ageing = 1;
  self->short_hours = self->logic_short_hours = self->death_hours = INFINITY;
  self->dead_areas = g_array_new (FALSE, FALSE, sizeof (OqcArea));
  self->lines = g_array_new (FALSE, FALSE, sizeof (OqcLineFault));
  self->flaws = g_ptr_array_new_null_terminated (1, g_free, TRUE);

  for (guint i = 0; texts != NULL && texts[i] != NULL; i++)
    if (!parse_fault (self, texts[i], part, error))
      {
        g_prefix_error (error, "'%s' is not a fault of %s; ", texts[i], part->name);
        return NULL;
      }
  return g_steal_pointer (&self);
}

void
oqc_virtual_faults_free (OqcVirtualFaults *self)
{
  g_array_unref (self->dead_areas);
  g_array_unref (self->lines);
  g_ptr_array_unref (self->flaws);
  g_free (self);
}
