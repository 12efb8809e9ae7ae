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

/* The light of the pixels that should have one level, in one channel. */
typedef struct
{
  guint count, sum;
  guint brightest, deepest_shadow; /* the latter is 255 less the dimmest */
} Shade;

typedef struct
{
  guint brightest[3];
  Shade shades[3][G_MAXUINT8 + 1];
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

/* Neighbours mostly have one level, and are summed up together. */
static void
survey_channel (Survey *survey, const OqcFrame *intended, const OqcFrame *light, guint channel)
{
  const OqcFormat *format = oqc_frame_get_format (intended);
  const guint8 *levels = oqc_frame_get_levels (intended), *seen = oqc_frame_get_levels (light);
  guint n_channels = format->channels, end = format->width * format->height * n_channels;

  for (guint at = channel; at < end;)
    {
      guint8 level = levels[at];
      Shade shade = survey->shades[channel][level];

      for (; at < end && levels[at] == level; at += n_channels)
        {
          shade.count++;
          shade.sum += seen[at];
          shade.brightest = MAX (shade.brightest, seen[at]);
          shade.deepest_shadow = MAX (shade.deepest_shadow, G_MAXUINT8 - (guint) seen[at]);
        }
      survey->shades[channel][level] = shade;
    }
  for (guint level = 0; level <= G_MAXUINT8; level++)
    survey->brightest[channel] =
        MAX (survey->brightest[channel], survey->shades[channel][level].brightest);
}

/* TRUE unless what should be dark is, and what should be at full level is lit and even. */
static gboolean
has_stray_pixels (const Survey *survey, guint channel, guint8 full)
{
  guint dimmest = G_MAXUINT8 - survey->shades[channel][full].deepest_shadow;

  return survey->shades[channel][0].brightest >= FAINTEST_LIGHT || dimmest < FAINTEST_LIGHT
         || dimmest < DIMMEST_SHARE * survey->brightest[channel];
}

static void
take_census (Census *mistakes, const OqcFrame *intended, const OqcFrame *light)
{
  const OqcFormat *format = oqc_frame_get_format (intended);
  guint8 full = oqc_frame_get_full_level (intended);

  for (guint channel = 0; channel < format->channels; channel++)
    for (guint y = 0; y < format->height; y++)
      for (guint x = 0; x < format->width; x++)
        {
          guint8 level = oqc_frame_get (intended, x, y, channel);
          gboolean lit = oqc_frame_get (light, x, y, channel) >= FAINTEST_LIGHT;

          if (level == full)
            count_mistake (&mistakes[MISSING], x, y, !lit);
          else if (level == 0)
            count_mistake (&mistakes[EXTRA], x, y, lit);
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
        if (survey->shades[channel][level].count > 0)
          {
            const Shade *shade = &survey->shades[channel][level];
            double mean = (double) shade->sum / shade->count;

            if (mean < previous * 0.95)
              return FALSE;
            previous = mean;
          }
    }
  return TRUE;
}

/* Sets @place for a spot, and for a line to its middle. */
static const char *
name_stray_pixels (const Survey *survey, const OqcFrame *intended, const OqcFrame *light,
                   OqcPixel *place)
{
  const OqcFormat *format = oqc_frame_get_format (intended);
  g_autofree Census *mistakes = g_new0 (Census, N_MISTAKES);
  const Census *missing = &mistakes[MISSING];
  const Census *extra = &mistakes[EXTRA];
  guint brightest = MAX (survey->brightest[0], MAX (survey->brightest[1], survey->brightest[2]));

  take_census (mistakes, intended, light);
  if (missing->total > 0 && brightest < FAINTEST_LIGHT)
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
  return "dark-pixel";
}

static const char *
examine (const OqcFrame *intended, const OqcFrame *light, OqcPixel *place)
{
  const OqcFormat *format = oqc_frame_get_format (intended);
  const OqcFormat *glass = oqc_frame_get_format (light);
  g_autofree Survey *survey = g_new0 (Survey, 1);

  if (glass->width != format->width || glass->height != format->height
      || glass->channels != format->channels)
    return "wrong-display";
  for (guint channel = 0; channel < format->channels; channel++)
    survey_channel (survey, intended, light, channel);
  for (guint channel = 0; channel < format->channels; channel++)
    if (has_stray_pixels (survey, channel, oqc_frame_get_full_level (intended)))
      return name_stray_pixels (survey, intended, light, place);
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
