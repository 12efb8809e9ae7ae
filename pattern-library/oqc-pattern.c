#include "pattern-library/oqc-pattern.h"

#include <string.h>

G_DEFINE_QUARK (oqc_pattern_error, oqc_pattern_error)

typedef struct
{
  guint x, y, channel, width, height;
  guint argument;
} Place;

typedef enum
{
  TAKES_NOTHING,
  TAKES_ROW,
  TAKES_COLUMN,
  TAKES_PERCENT,
} Takes;

/* A pattern is either on/off (is_lit) or shaded (level). */
typedef struct
{
  const char *name;
  gboolean (*is_lit) (const Place *at);
  gboolean inverted;
  Takes takes;
  guint8 (*level) (const Place *at, guint8 full);
  guint colours; /* the channels that it uses, for a pattern that needs colour; else 0 */
} Pattern;

enum
{
  RED = 1,
  GREEN = 2,
  BLUE = 4,
};

static gboolean
everywhere (const Place *at)
{
  return TRUE;
}

static gboolean
on_checker (const Place *at)
{
  return (at->x + at->y) % 2 == 0;
}

static gboolean
on_even_row (const Place *at)
{
  return at->y % 2 == 0;
}

static gboolean
on_even_column (const Place *at)
{
  return at->x % 2 == 0;
}

static gboolean
on_border (const Place *at)
{
  return at->x == 0 || at->y == 0 || at->x == at->width - 1 || at->y == at->height - 1;
}

static gboolean
on_row (const Place *at)
{
  return at->y == at->argument;
}

static gboolean
on_column (const Place *at)
{
  return at->x == at->argument;
}

/* A border, a solid block in the top left corner and a letter F: no mirror or turn maps it onto
 * itself, and a shift breaks the border. */
static gboolean
on_orientation_card (const Place *at)
{
  guint side = MIN (at->width, at->height);
  guint stroke = MAX (side / 8, 1);
  guint block = MAX (side / 4, 2);

  if (on_border (at) || (at->x < block && at->y < block))
    return TRUE;
  if (side < 8)
    return FALSE;

  /* The letter is 4 by 5 strokes, centred. */
  guint left = (at->width - 4 * stroke) / 2;
  guint top = (at->height - 5 * stroke) / 2;

  if (at->x < left || at->y < top)
    return FALSE;

  guint column = (at->x - left) / stroke;
  guint row = (at->y - top) / stroke;

  return (column == 0 && row < 5) || (row == 0 && column < 4) || (row == 2 && column < 3);
}

/* Exactly the share, rounded to a whole pixel. Each row gets its part to within one pixel, as a
 * passive matrix draws its current a row at a time; the shift spreads it over the columns. */
static gboolean
in_lit_share (const Place *at)
{
  guint64 total = (guint64) at->width * at->height;
  guint64 lit = (total * at->argument + 50) / 100;
  guint64 index = (guint64) at->y * at->width + (at->x + at->y) % at->width;

  return (index + 1) * lit / total > index * lit / total;
}

/* Bands of equal width from dark on the left to full on the right. */
static guint8
ramp_level (const Place *at, guint8 full)
{
  guint bands = MIN (full + 1U, at->width);

  return bands == 1 ? full : at->x * bands / at->width * full / (bands - 1);
}

/* White, yellow, cyan, green, magenta, red, blue and black. */
static gboolean
on_colour_bar (const Place *at)
{
  static const guint8 bars[] = { RED | GREEN | BLUE, RED | GREEN, GREEN | BLUE, GREEN,
                                 RED | BLUE,         RED,         BLUE,         0 };

  return (bars[at->x * G_N_ELEMENTS (bars) / at->width] >> at->channel & 1) != 0;
}

/* The same every time, and with no likeness between places that a faulty address line would mix up.
 */
static guint8
noise_level (const Place *at, guint8 full)
{
  guint32 mixed = ((at->y * at->width + at->x) * 3 + at->channel + 1) * 2654435761U;

  mixed = (mixed ^ mixed >> 15) * 2246822519U;
  return (mixed >> 20) & full;
}

static const Pattern patterns[] = {
  { "all-on", everywhere },
  { "all-off", everywhere, .inverted = TRUE },
  { "checkerboard", on_checker },
  { "checkerboard-inverse", on_checker, .inverted = TRUE },
  { "horizontal-even", on_even_row },
  { "horizontal-odd", on_even_row, .inverted = TRUE },
  { "vertical-even", on_even_column },
  { "vertical-odd", on_even_column, .inverted = TRUE },
  { "border", on_border },
  { "row", on_row, .takes = TAKES_ROW },
  { "column", on_column, .takes = TAKES_COLUMN },
  { "orientation", on_orientation_card },
  { "grey-ramp", .level = ramp_level },
  { "lit", in_lit_share, .takes = TAKES_PERCENT },
  { "noise", .level = noise_level },
  { "red", everywhere, .colours = RED },
  { "green", everywhere, .colours = GREEN },
  { "blue", everywhere, .colours = BLUE },
  { "red-ramp", .level = ramp_level, .colours = RED },
  { "green-ramp", .level = ramp_level, .colours = GREEN },
  { "blue-ramp", .level = ramp_level, .colours = BLUE },
  { "colour-bars", on_colour_bar, .colours = RED | GREEN | BLUE },
};

static const Pattern *
find_pattern (const char *name, GError **error)
{
  g_autoptr (GString) known = g_string_new (NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (patterns); i++)
    {
      if (g_str_equal (patterns[i].name, name))
        return &patterns[i];
      g_string_append_printf (known, "%s%s%s", i > 0 ? ", " : "", patterns[i].name,
                              patterns[i].takes == TAKES_NOTHING ? "" : "=N");
    }
  g_set_error (error, OQC_PATTERN_ERROR, OQC_PATTERN_ERROR_UNKNOWN,
               "there is no pattern '%s'; use one of %s", name, known->str);
  return NULL;
}

static gboolean
parse_argument (const Pattern *pattern, const char *text, Place *place, GError **error)
{
  const guint largest[] = {
    [TAKES_ROW] = place->height - 1,
    [TAKES_COLUMN] = place->width - 1,
    [TAKES_PERCENT] = 100,
  };
  guint64 number = 0;

  if (pattern->takes == TAKES_NOTHING && text != NULL)
    {
      g_set_error (error, OQC_PATTERN_ERROR, OQC_PATTERN_ERROR_ARGUMENT,
                   "pattern %s takes no number; remove '=%s'", pattern->name, text);
      return FALSE;
    }
  if (pattern->takes != TAKES_NOTHING
      && (text == NULL
          || !g_ascii_string_to_unsigned (text, 10, 0, largest[pattern->takes], &number, NULL)))
    {
      g_set_error (error, OQC_PATTERN_ERROR, OQC_PATTERN_ERROR_ARGUMENT,
                   "write this pattern as %s=N, with N from 0 to %u", pattern->name,
                   largest[pattern->takes]);
      return FALSE;
    }
  place->argument = number;
  return TRUE;
}

static guint8
find_level (const Pattern *pattern, const Place *at, guint8 full)
{
  if (pattern->level != NULL)
    return pattern->level (at, full);
  return pattern->is_lit (at) != pattern->inverted ? full : 0;
}

OqcFrame *
oqc_pattern_draw (const char *name, const OqcFormat *format, GError **error)
{
  const char *equals = strchr (name, '=');
  g_autofree char *stem = equals != NULL ? g_strndup (name, equals - name) : g_strdup (name);
  const Pattern *pattern = find_pattern (stem, error);
  Place at = { .width = format->width, .height = format->height };

  if (pattern == NULL || !parse_argument (pattern, equals != NULL ? equals + 1 : NULL, &at, error))
    return NULL;

  if (pattern->colours != 0 && format->channels != 3)
    {
      g_set_error (error, OQC_PATTERN_ERROR, OQC_PATTERN_ERROR_ARGUMENT,
                   "pattern %s needs a colour module; choose another", pattern->name);
      return NULL;
    }

  OqcFrame *frame = oqc_frame_new (format);
  guint8 full = oqc_frame_get_full_level (frame);

  for (at.channel = 0; at.channel < format->channels; at.channel++)
    if (pattern->colours == 0 || (pattern->colours >> at.channel & 1))
      for (at.y = 0; at.y < at.height; at.y++)
        for (at.x = 0; at.x < at.width; at.x++)
          oqc_frame_set (frame, at.x, at.y, at.channel, find_level (pattern, &at, full));
  return frame;
}

gboolean
oqc_pattern_is_file (const char *name)
{
  return strlen (name) > 4 && g_ascii_strcasecmp (name + strlen (name) - 4, ".png") == 0;
}
