#include "app/model/oqc-fault-menu.h"

#include "app/oqc-i18n.h"

#include <math.h>

#define TROUBLE_PREFIX "trouble="

typedef enum
{
  ARGUMENT_NONE,
  ARGUMENT_ROW,
  ARGUMENT_COLUMN,
  ARGUMENT_PIXEL,
  ARGUMENT_EXCESS_MA,
  ARGUMENT_LEAK_UA,
} Argument;

typedef struct
{
  const char *title;
  const char *fault;
  Argument argument;
  guint needs_step;         /* unless 0, the profile must have a step of these kinds, as bits */
  const char *needs_defect; /* unless NULL, it must know this defect */
} Choice;

static const Choice choices[] = {
  [OQC_FAULT_MENU_NONE] = { N_ ("None added") },
  [OQC_FAULT_MENU_MISSING_ROW] = { N_ ("Missing row"), "missing-row", ARGUMENT_ROW },
  { N_ ("Missing column"), "missing-column", ARGUMENT_COLUMN },
  { N_ ("Dark pixel"), "dark-pixel", ARGUMENT_PIXEL },
  { N_ ("Bright line"), "bright-line" },
  { N_ ("Pixel short"), "pixel-short" },
  { N_ ("Uneven light"), "non-uniform" },
  { N_ ("Wrong display"), "wrong-display" },
  { N_ ("No display"), "no-display" },
  { N_ ("High current"), "icc", ARGUMENT_EXCESS_MA },
  { N_ ("Leak when asleep"), "sleep-leak", ARGUMENT_LEAK_UA },
  { N_ ("Shorted supply"), "vcc-short" },
  { N_ ("Dim"), "dim", .needs_step = 1 << OQC_STEP_LUMINANCE },
  { N_ ("Wrong colour"), "tint", .needs_step = 1 << OQC_STEP_CIE_X | 1 << OQC_STEP_CIE_Y },
  { N_ ("Bad RAM bit"), "ram-bit", .needs_step = 1 << OQC_STEP_RAM },
  { N_ ("Scratch"), "flaw=scratch:w=0.2,l=3", .needs_defect = "scratch" },
  { N_ ("Crack"), "flaw=crack", .needs_defect = "crack" },
  { N_ ("Adapter pulled out"), TROUBLE_PREFIX "adapter-unplugged" },
  { N_ ("Badly seated"), "absent" },
};

/* Returns: the highest limit of the display rail's current, or 0 if there is none. */
static double
find_highest_a (const OqcProfile *profile, gboolean asleep)
{
  double highest_a = 0;

  for (guint i = 0; i < profile->steps->len; i++)
    {
      const OqcStep *step = g_ptr_array_index (profile->steps, i);

      if (step->kind == OQC_STEP_CURRENT && step->rail == OQC_RAIL_DISPLAY
          && step->asleep == asleep)
        highest_a = fmax (highest_a, step->max);
    }
  return highest_a;
}

static gboolean
suits (const Choice *choice, const OqcProfile *profile)
{
  guint kinds = 0;

  for (guint i = 0; i < profile->steps->len; i++)
    kinds |= 1 << ((const OqcStep *) g_ptr_array_index (profile->steps, i))->kind;
  if (choice->needs_step != 0)
    return (choice->needs_step & kinds) != 0;
  if (choice->argument == ARGUMENT_EXCESS_MA || choice->argument == ARGUMENT_LEAK_UA)
    return find_highest_a (profile, choice->argument == ARGUMENT_LEAK_UA) > 0;
  return choice->needs_defect == NULL
         || oqc_defect_find (profile->defects, choice->needs_defect) != NULL;
}

/* Returns: (nullable) */
static const Choice *
find_choice (guint index, const OqcProfile *profile)
{
  for (guint i = 0; i < G_N_ELEMENTS (choices); i++)
    if (suits (&choices[i], profile) && index-- == 0)
      return &choices[i];
  return NULL;
}

const char *
oqc_fault_menu_get_title (guint choice, const OqcProfile *profile)
{
  const Choice *chosen = find_choice (choice, profile);

  return chosen != NULL ? _ (chosen->title) : NULL;
}

char *
oqc_fault_menu_dup_fault (guint choice, const OqcProfile *profile)
{
  OqcFormat glass = profile->module.window.format;
  guint x = glass.width * 2 / 3, y = glass.height * 2 / 5;
  const Choice *chosen = find_choice (choice, profile);
  const char *fault;

  g_return_val_if_fail (chosen != NULL, NULL);

  fault = chosen->fault;
  switch (chosen->argument)
    {
    case ARGUMENT_ROW:
      return g_strdup_printf ("%s=%u", fault, y);
    case ARGUMENT_COLUMN:
      return g_strdup_printf ("%s=%u", fault, x);
    case ARGUMENT_PIXEL:
      return g_strdup_printf ("%s=%u,%u", fault, x, y);
    case ARGUMENT_EXCESS_MA:
      return g_strdup_printf ("%s=%u", fault,
                              (guint) (find_highest_a (profile, FALSE) * 1.1e3) + 1);
    case ARGUMENT_LEAK_UA:
      return g_strdup_printf ("%s=%u", fault, (guint) (find_highest_a (profile, TRUE) * 2e6) + 1);
    case ARGUMENT_NONE:
      break;
    }
  return g_strdup (fault);
}

const char *
oqc_fault_menu_get_trouble (const char *fault)
{
  return fault != NULL && g_str_has_prefix (fault, TROUBLE_PREFIX) ? fault + strlen (TROUBLE_PREFIX)
                                                                   : NULL;
}
