#include "pattern-library/oqc-pattern.h"
#include "tests/oqc-test-rig.h"

#include <cairo.h>

static const OqcFormat formats[] = {
  { 96, 16, 1, 1 }, { 128, 96, 4, 1 }, { 72, 40, 1, 1 }, { 128, 96, 6, 3 }, { 13, 9, 8, 1 },
};

static OqcFrame *
draw (const char *name, const OqcFormat *format)
{
  g_autoptr (GError) error = NULL;
  OqcFrame *frame = oqc_pattern_draw (name, format, &error);

  g_assert_no_error (error);
  return frame;
}

static void
test_small_pictures (void)
{
  const char *const expected[][2] = {
    { "all-on", "#### #### #### " },          { "all-off", ".... .... .... " },
    { "checkerboard", "#.#. .#.# #.#. " },    { "checkerboard-inverse", ".#.# #.#. .#.# " },
    { "horizontal-even", "#### .... #### " }, { "horizontal-odd", ".... #### .... " },
    { "vertical-even", "#.#. #.#. #.#. " },   { "vertical-odd", ".#.# .#.# .#.# " },
    { "border", "#### #..# #### " },          { "row=2", ".... .... #### " },
    { "column=1", ".#.. .#.. .#.. " },        { "grey-ramp", ".++# .++# .++# " },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (expected); i++)
    {
      g_autoptr (OqcFrame) frame = draw (expected[i][0], &(OqcFormat){ 4, 3, 4, 1 });
      g_autoptr (GString) art = g_string_new (NULL);

      for (guint y = 0; y < 3; y++, g_string_append_c (art, ' '))
        for (guint x = 0; x < 4; x++)
          g_string_append_c (art, ".++++++++++++++#"[oqc_frame_get (frame, x, y, 0)]);
      g_assert_cmpstr (art->str, ==, expected[i][1]);
    }
}

static void
test_lit_share_is_exact_and_even (void)
{
  for (gsize i = 0; i < G_N_ELEMENTS (formats); i++)
    for (guint percent = 0; percent <= 100; percent += 10)
      {
        const OqcFormat *format = &formats[i];
        g_autofree char *name = g_strdup_printf ("lit=%u", percent);
        g_autoptr (OqcFrame) frame = draw (name, format);

        g_assert_cmpfloat_with_epsilon (oqc_frame_count_lit (frame),
                                        format->width * format->height * percent / 100.0, 0.51);
        for (guint y = 0; y < format->height; y++)
          {
            guint lit = 0;

            for (guint x = 0; x < format->width; x++)
              lit += oqc_frame_get (frame, x, y, 0) != 0;
            g_assert_cmpfloat_with_epsilon (lit, format->width * percent / 100.0, 1.1);
          }
      }
}

static void
test_orientation_card_has_no_symmetry (void)
{
  for (gsize i = 0; i < G_N_ELEMENTS (formats); i++)
    {
      g_autoptr (OqcFrame) frame = draw ("orientation", &formats[i]);
      guint right = formats[i].width - 1, bottom = formats[i].height - 1;
      guint mirrored = 0, flipped = 0, turned = 0;

      for (guint y = 0; y <= bottom; y++)
        for (guint x = 0; x <= right; x++)
          {
            guint8 level = oqc_frame_get (frame, x, y, 0);

            mirrored += level != oqc_frame_get (frame, right - x, y, 0);
            flipped += level != oqc_frame_get (frame, x, bottom - y, 0);
            turned += level != oqc_frame_get (frame, right - x, bottom - y, 0);
          }
      g_assert_cmpuint (MIN (mirrored, MIN (flipped, turned)), >=, 8);
    }
}

static void
test_ramp_has_every_level_in_equal_bands (void)
{
  g_autoptr (OqcFrame) frame = draw ("grey-ramp", &(OqcFormat){ 128, 96, 4, 1 });

  for (guint x = 0; x < 128; x++)
    g_assert_cmpuint (oqc_frame_get (frame, x, 50, 0), ==, x / 8);
}

static void
test_bad_names_are_refused (void)
{
  const char *const names[] = { "row", "row=16", "column=-1", "lit=101", "lit=3.5", "border=2" };
  g_autoptr (GError) error = NULL;

  for (gsize i = 0; i < G_N_ELEMENTS (names); i++)
    {
      g_assert_null (oqc_pattern_draw (names[i], &formats[0], &error));
      g_assert_error (error, OQC_PATTERN_ERROR, OQC_PATTERN_ERROR_ARGUMENT);
      g_clear_error (&error);
    }
  g_assert_null (oqc_pattern_draw ("chequers", &formats[0], &error));
  g_assert_error (error, OQC_PATTERN_ERROR, OQC_PATTERN_ERROR_UNKNOWN);
}

static void
test_png_has_one_pixel_per_pixel (void)
{
  g_autoptr (OqcFrame) frame = oqc_frame_new (&(OqcFormat){ 3, 2, 4, 3 });
  const char *path = test_make_path ("frame.png");

  oqc_frame_set (frame, 2, 0, 0, 15);
  oqc_frame_set (frame, 2, 0, 2, 5);
  g_assert_true (oqc_frame_save_png (frame, path, NULL));

  cairo_surface_t *surface = cairo_image_surface_create_from_png (path);
  const guint32 *pixels = (const guint32 *) cairo_image_surface_get_data (surface);

  g_assert_cmpint (cairo_image_surface_get_width (surface), ==, 3);
  g_assert_cmpint (cairo_image_surface_get_height (surface), ==, 2);
  g_assert_cmphex (pixels[0] & 0xffffff, ==, 0);
  g_assert_cmphex (pixels[2] & 0xffffff, ==, 0xff0055);
  cairo_surface_destroy (surface);
}

static void
test_colours (void)
{
  const guint32 bars[] = {
    0xffffff, 0xffff00, 0x00ffff, 0x00ff00, 0xff00ff, 0xff0000, 0x0000ff, 0
  };
  g_autoptr (OqcFrame) frame = draw ("colour-bars", &formats[3]);
  g_autoptr (OqcFrame) ramp = draw ("blue-ramp", &formats[3]);

  g_assert_cmpuint (oqc_frame_count_lit (frame), ==, 7 * 16 * 96);
  for (guint x = 0; x < 128; x++)
    {
      g_assert_cmphex (oqc_frame_get_rgb (frame, x, 7), ==, bars[x / 16]);
      g_assert_cmphex (oqc_frame_get_rgb (ramp, x, 7), ==, x / 2 * 255 / 63);
    }
}

static void
test_png_round_trip_and_bad_pictures (void)
{
  const char *path = test_make_path ("noise.png");

  for (const OqcFormat *format = formats; format < formats + G_N_ELEMENTS (formats); format++)
    {
      g_autoptr (OqcFrame) frame = draw ("noise", format);
      g_autoptr (GError) error = NULL;
      g_autofree char *png = NULL;
      gsize length = 0;

      g_assert_true (oqc_frame_save_png (frame, path, NULL)
                     && g_file_get_contents (path, &png, &length, NULL));

      g_autoptr (OqcFrame) back = oqc_frame_new_from_png ((guint8 *) png, length, format, NULL);

      for (guint y = 0; y < format->height; y++)
        for (guint x = 0; x < format->width; x++)
          g_assert_cmphex (oqc_frame_get_rgb (back, x, y), ==, oqc_frame_get_rgb (frame, x, y));
      g_assert_null (oqc_frame_new_from_png ((guint8 *) png, length / 2, format, NULL));
      g_assert_null (oqc_frame_new_from_png ((guint8 *) png, 5, format, NULL));
      g_assert_null (
          oqc_frame_new_from_png ((guint8 *) png, length, &(OqcFormat){ 8, 8, 1, 1 }, &error));
      g_assert_error (error, OQC_PATTERN_ERROR, OQC_PATTERN_ERROR_PICTURE);
    }
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/pattern/small-pictures", test_small_pictures);
  g_test_add_func ("/pattern/lit-share", test_lit_share_is_exact_and_even);
  g_test_add_func ("/pattern/orientation", test_orientation_card_has_no_symmetry);
  g_test_add_func ("/pattern/ramp", test_ramp_has_every_level_in_equal_bands);
  g_test_add_func ("/pattern/bad-names", test_bad_names_are_refused);
  g_test_add_func ("/pattern/png", test_png_has_one_pixel_per_pixel);
  g_test_add_func ("/pattern/colours", test_colours);
  g_test_add_func ("/pattern/png-in", test_png_round_trip_and_bad_pictures);
  return g_test_run ();
}
