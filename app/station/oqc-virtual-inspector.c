#include "app/station/oqc-virtual-inspector.h"

/* Of 255: less is dark to the eye. */
#define FAINTEST_LIGHT 12
/* Of the brightest: a pixel at full level that gives less is visibly dim. */
#define DIMMEST_SHARE 0.75
/* More pixels than this are an area, not spots. */
#define MOST_SPOTS 16

typedef enum
{
  MISSING, /* dark, and should be at full level */
  EXTRA,   /* lit, and should be dark */
  N_MISTAKES,
} Mistake;

/* For one kind of mistake: where it could have been made, and where it was. */
typedef struct
{
  guint total;
  OqcPixel first;
  guint chances[2][OQC_FRAME_MAX_SIDE]; /* by row, and by column */
  guint made[2][OQC_FRAME_MAX_SIDE];
} Census;

typedef struct
{
  Census mistakes[N_MISTAKES];
  guint n_lit;
  guint brightest[3];
  double light_sum[3][256];
  guint n_at_level[3][256];
} Survey;

static void
count_mistake (Census *census, guint x, guint y, gboolean made)
{
  if (made && !census->first.known)
    census->first = (OqcPixel){ TRUE, x, y };
  census->total += made;
  census->chances[0][y]++;
  census->chances[1][x]++;
  census->made[0][y] += made;
  census->made[1][x] += made;
}

static void
survey_glass (Survey *survey, const OqcFrame *intended, const OqcFrame *light)
{
  const OqcFormat *format = oqc_frame_get_format (intended);
  guint8 full = oqc_frame_get_full_level (intended);

  for (guint channel = 0; channel < format->channels; channel++)
    for (guint y = 0; y < format->height; y++)
      for (guint x = 0; x < format->width; x++)
        {
          guint8 level = oqc_frame_get (intended, x, y, channel);
          guint8 seen = oqc_frame_get (light, x, y, channel);
          gboolean lit = seen >= FAINTEST_LIGHT;

          survey->n_lit += lit;
          survey->brightest[channel] = MAX (survey->brightest[channel], seen);
          survey->light_sum[channel][level] += seen;
          survey->n_at_level[channel][level]++;
          if (level == full)
            count_mistake (&survey->mistakes[MISSING], x, y, !lit);
          else if (level == 0)
            count_mistake (&survey->mistakes[EXTRA], x, y, lit);
        }
}

/* A few whole lines are a line fault; half of them are another picture. */
static gboolean
is_whole_lines (const Census *census, const OqcFormat *format, OqcPixel *middle)
{
  guint n_lines = 0;

  for (guint axis = 0; axis < 2; axis++)
    for (guint i = 0; i < (axis == 0 ? format->height : format->width); i++)
      if (census->made[axis][i] > 2 && census->made[axis][i] == census->chances[axis][i]
          && n_lines++ == 0)
        *middle = axis == 0 ? (OqcPixel){ TRUE, format->width / 2, i }
                            : (OqcPixel){ TRUE, i, format->height / 2 };
  return n_lines > 0 && n_lines <= MIN (format->width, format->height) / 4;
}

static const char *
name_mistake (const Census *census, const OqcFormat *format, const char *line, const char *spot,
              OqcPixel *place)
{
  OqcPixel middle = { 0 };

  if (is_whole_lines (census, format, &middle))
    {
      *place = middle;
      return line;
    }
  if (census->total > MOST_SPOTS)
    return "wrong-display";
  *place = census->first;
  return spot;
}

static guint
count_dim (const Survey *survey, const OqcFrame *intended, const OqcFrame *light, OqcPixel *first)
{
  const OqcFormat *format = oqc_frame_get_format (intended);
  guint8 full = oqc_frame_get_full_level (intended);
  guint n_dim = 0;

  for (guint channel = 0; channel < format->channels; channel++)
    for (guint y = 0; y < format->height; y++)
      for (guint x = 0; x < format->width; x++)
        if (oqc_frame_get (intended, x, y, channel) == full
            && oqc_frame_get (light, x, y, channel) < DIMMEST_SHARE * survey->brightest[channel]
            && n_dim++ == 0)
          *first = (OqcPixel){ TRUE, x, y };
  return n_dim;
}

static gboolean
greys_rise (const Survey *survey)
{
  for (guint channel = 0; channel < 3; channel++)
    {
      double previous = 0;

      for (guint level = 0; level < 256; level++)
        if (survey->n_at_level[channel][level] > 0)
          {
            double mean = survey->light_sum[channel][level] / survey->n_at_level[channel][level];

            if (mean < previous * 0.95)
              return FALSE;
            previous = mean;
          }
    }
  return TRUE;
}

/* Sets @place for a spot, and for a line to its middle. */
static const char *
examine (const OqcFrame *intended, const OqcFrame *light, OqcPixel *place)
{
  const OqcFormat *format = oqc_frame_get_format (intended);
  const OqcFormat *glass = oqc_frame_get_format (light);
  g_autofree Survey *survey = g_new0 (Survey, 1);
  const Census *missing = &survey->mistakes[MISSING];
  const Census *extra = &survey->mistakes[EXTRA];

  if (glass->width != format->width || glass->height != format->height
      || glass->channels != format->channels)
    return "wrong-display";
  survey_glass (survey, intended, light);

  if (missing->total > 0 && survey->n_lit == 0)
    return "no-display";
  if (missing->total > 0 && extra->total > 0)
    return "wrong-display";
  if (missing->total > 0)
    return name_mistake (missing, format, "missing-line", "dark-pixel", place);
  if (extra->total > 0)
    return name_mistake (extra, format, "bright-line", "pixel-short", place);

  OqcPixel first_dim = { 0 };
  guint n_dim = count_dim (survey, intended, light, &first_dim);

  if (n_dim > MOST_SPOTS)
    return "non-uniform";
  *place = first_dim;
  if (n_dim > 0)
    return "dark-pixel";
  return greys_rise (survey) ? NULL : "wrong-display";
}

const char *
oqc_virtual_inspector_compare (const OqcFrame *intended, const OqcFrame *light)
{
  return examine (intended, light, &(OqcPixel){ 0 });
}

static gboolean
judge (gpointer equipment, const OqcStep *step, OqcAnswer *answer, GCancellable *cancellable,
       GError **error)
{
  if (step->kind == OQC_STEP_COSMETIC)
    {
      oqc_answer_add_all (answer, oqc_equipment_get_flaws (equipment));
      return TRUE;
    }

  g_autoptr (OqcFrame) light = oqc_equipment_look (equipment);
  OqcPixel place = { 0 };
  const char *defect = examine (step->frame, light, &place);

  if (defect != NULL)
    oqc_answer_add (answer, defect)->evidence.place = place;
  return TRUE;
}

OqcInspector
oqc_virtual_inspector_new (OqcEquipment *equipment)
{
  return (OqcInspector){ .judge = judge, .data = equipment };
}
