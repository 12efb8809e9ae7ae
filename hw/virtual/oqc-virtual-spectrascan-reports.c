#include "hw/virtual/oqc-virtual-spectrascan-reports.h"

#include <math.h>

#define FIRST_NM 380
#define LAST_NM 780
#define BAND_NM 20.0
#define LUMENS_PER_WATT 683
#define PHOTONS_PER_JOULE_NM 5.034e15

static void
append_amount (GString *text, double value)
{
  g_string_append_printf (text, ",%s", OQC_DECIMAL ("%.3e", value));
}

static void
append_pair (GString *text, double first, double second)
{
  g_string_append_printf (text, ",%s,%s", OQC_DECIMAL ("%.4f", first),
                          OQC_DECIMAL ("%.4f", second));
}

/* By McCamy's cubic, and Krystek's approximation of the Planckian locus. */
static void
append_temperature (GString *text, const OqcVirtualLight *light, double u, double v)
{
  double n = (light->x - 0.3320) / (0.1858 - light->y);
  double kelvin = ((449 * n + 3525) * n + 6823.3) * n + 5520.33;
  double t = CLAMP (kelvin, 1000, 15000);
  double locus_u = (0.860117757 + 1.54118254e-4 * t + 1.28641212e-7 * t * t)
                   / (1 + 8.42420235e-4 * t + 7.08145163e-7 * t * t);
  double locus_v = (0.317398726 + 4.22806245e-5 * t + 4.20481691e-8 * t * t)
                   / (1 - 2.89741816e-5 * t + 1.61456053e-7 * t * t);

  g_string_append_printf (
      text, ",%5ld,%s", lround (t),
      OQC_DECIMAL ("%.4f", copysign (hypot (u - locus_u, v - locus_v), v - locus_v)));
}

/* The glass has no spectrum: this has the report's shape, with a band for each of X, Y and Z. */
static void
append_spectrum (GString *text, const double tristimulus[3], int step_nm)
{
  static const double centres_nm[3] = { 610, 545, 455 };
  g_autoptr (GString) lines = g_string_new (NULL);
  double peak_nm = FIRST_NM, peak = 0, watts = 0, photons = 0;

  for (int nm = FIRST_NM; nm <= LAST_NM; nm += step_nm)
    {
      double radiance = 0;

      for (guint i = 0; i < 3; i++)
        radiance += tristimulus[i] * exp (-pow ((nm - centres_nm[i]) / BAND_NM, 2))
                    / (LUMENS_PER_WATT * BAND_NM * sqrt (G_PI));
      peak_nm = radiance > peak ? nm : peak_nm;
      peak = MAX (peak, radiance);
      watts += radiance * step_nm;
      photons += radiance * step_nm * nm * PHOTONS_PER_JOULE_NM;
      g_string_append_printf (lines, "\r\n%d", nm);
      append_amount (lines, radiance);
    }
  append_amount (text, peak_nm);
  append_amount (text, watts);
  append_amount (text, photons);
  g_string_append (text, lines->str);
}

gboolean
oqc_virtual_spectrascan_report (GString *text, int code, const OqcVirtualLight *light, int step_nm)
{
  double sum = light->luminance / light->y;
  double tristimulus[3] = { sum * light->x, light->luminance, sum * (1 - light->x - light->y) };
  double divisor = 3 - 2 * light->x + 12 * light->y;
  double u = 4 * light->x / divisor, v = 6 * light->y / divisor;

  if (code < 1 || (code > 7 && code != 12))
    return FALSE;
  /* The units field says luminance, and not whether in footlamberts. */
  g_string_append (text, ",0");
  if (code == 2)
    for (guint i = 0; i < 3; i++)
      append_amount (text, tristimulus[i]);
  else if (code == 5)
    append_spectrum (text, tristimulus, step_nm);
  else
    append_amount (text, light->luminance);

  if (code == 1 || code == 6 || code == 12)
    append_pair (text, light->x, light->y);
  if (code == 3 || code == 6)
    append_pair (text, u, 1.5 * v);
  if (code == 7 || code == 12)
    append_pair (text, u, v);
  if (code == 4)
    append_temperature (text, light, u, v);
  return TRUE;
}
