#include "app/model/oqc-fault-menu.h"

typedef enum
{
  ARGUMENT_NONE,
  ARGUMENT_ROW,
  ARGUMENT_COLUMN,
  ARGUMENT_PIXEL,
  ARGUMENT_EXCESS_MA,
} Argument;

static const struct
{
  const char *title;
  const char *fault;
  Argument argument;
} choices[] = {
  [OQC_FAULT_MENU_NONE] = { "None added" },
  [OQC_FAULT_MENU_MISSING_ROW] = { "Missing row", "missing-row", ARGUMENT_ROW },
  { "Missing column", "missing-column", ARGUMENT_COLUMN },
  { "Dark pixel", "dark-pixel", ARGUMENT_PIXEL },
  { "Bright line", "bright-line" },
  { "Pixel short", "pixel-short" },
  { "Uneven light", "non-uniform" },
  { "Wrong display", "wrong-display" },
  { "No display", "no-display" },
  { "High current", "icc", ARGUMENT_EXCESS_MA },
  { "Leak when asleep", "sleep-leak=200" },
  { "Shorted supply", "vcc-short" },
  { "Scratch", "flaw=scratch:w=0.2,l=3" },
  { "Crack", "flaw=crack" },
  { "Badly seated", "absent" },
};

const char *
oqc_fault_menu_get_title (guint choice)
{
  return choice < G_N_ELEMENTS (choices) ? choices[choice].title : NULL;
}

static OqcFormat
find_glass_format (const OqcProfile *profile)
{
  for (guint i = 0; i < profile->steps->len; i++)
    {
      const OqcStep *step = g_ptr_array_index (profile->steps, i);

      if (step->frame != NULL)
        return *oqc_frame_get_format (step->frame);
    }
  return (OqcFormat){ 0 };
}

/* Returns: a current a little over the highest limit of the display rail. */
static guint
find_excess_ma (const OqcProfile *profile)
{
  double highest_a = 0;

  for (guint i = 0; i < profile->steps->len; i++)
    {
      const OqcStep *step = g_ptr_array_index (profile->steps, i);

      if (step->kind == OQC_STEP_CURRENT && step->rail == OQC_RAIL_DISPLAY)
        highest_a = MAX (highest_a, step->max);
    }
  return (guint) (highest_a * 1100) + 1;
}

char *
oqc_fault_menu_dup_fault (guint choice, const OqcProfile *profile)
{
  OqcFormat glass = find_glass_format (profile);
  guint x = glass.width * 2 / 3, y = glass.height * 2 / 5;
  const char *fault;

  g_return_val_if_fail (choice < G_N_ELEMENTS (choices), NULL);

  fault = choices[choice].fault;
  switch (choices[choice].argument)
    {
    case ARGUMENT_ROW:
      return g_strdup_printf ("%s=%u", fault, y);
    case ARGUMENT_COLUMN:
      return g_strdup_printf ("%s=%u", fault, x);
    case ARGUMENT_PIXEL:
      return g_strdup_printf ("%s=%u,%u", fault, x, y);
    case ARGUMENT_EXCESS_MA:
      return g_strdup_printf ("%s=%u", fault, find_excess_ma (profile));
    case ARGUMENT_NONE:
      break;
    }
  return g_strdup (fault);
}
