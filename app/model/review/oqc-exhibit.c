#include "app/model/review/oqc-exhibit.h"

#include "app/oqc-i18n.h"

OqcExhibit *
oqc_exhibit_new (const char *title, char *caption, OqcChart *chart)
{
  OqcExhibit *self = g_atomic_rc_box_new (OqcExhibit);

  self->title = g_strdup (title);
  self->caption = caption;
  self->chart = chart;
  return self;
}

OqcExhibit *
oqc_exhibit_ref (OqcExhibit *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
clear (gpointer data)
{
  OqcExhibit *self = data;

  g_free (self->title);
  g_free (self->caption);
  g_clear_pointer (&self->chart, oqc_chart_free);
}

void
oqc_exhibit_unref (gpointer exhibit)
{
  g_atomic_rc_box_release_full (exhibit, clear);
}

OqcExhibit *
oqc_exhibit_new_pareto (const GArray *bars)
{
  const char *title = _ ("Units with each defect");

  if (bars->len == 0)
    return oqc_exhibit_new (title, g_strdup (_ ("No defect was found.")), NULL);
  return oqc_exhibit_new (
      title, g_strdup (_ ("Solid bars are of the gravest class. The line is the running total.")),
      oqc_chart_new_pareto ((const OqcParetoBar *) bars->data, bars->len));
}

OqcExhibit *
oqc_exhibit_new_map (const OqcProfile *profile, const GArray *marks)
{
  const char *title = _ ("Where on the glass defects fall");

  if (profile == NULL)
    return oqc_exhibit_new (title, g_strdup (_ ("This module's profile is not on this station.")),
                            NULL);
  if (marks->len == 0)
    return oqc_exhibit_new (title, g_strdup (_ ("No defect has its place marked.")), NULL);
  return oqc_exhibit_new (
      title,
      g_strdup_printf (_ ("Marked defects: %u. A cross is of the gravest class, a ring of another. "
                          "Shading shows where they gather."),
                       marks->len),
      oqc_chart_new_map ((const OqcMapMark *) marks->data, marks->len,
                         profile->module.window.format.width,
                         profile->module.window.format.height));
}

OqcExhibit *
oqc_exhibit_new_control (const char *title, const OqcControlChart *chart, const GPtrArray *labels,
                         const char *unit)
{
  guint kept = chart->points != NULL ? chart->points->len : 0;
  guint total = kept + chart->n_dropped, shown = MIN (kept, OQC_EXHIBIT_MOST_POINTS);
  g_autofree OqcChartPoint *points = g_new (OqcChartPoint, shown);
  gboolean of_units =
      chart->kind == OQC_CONTROL_INDIVIDUALS || chart->kind == OQC_CONTROL_MOVING_RANGES;
  g_autofree char *signals =
      g_strdup_printf (of_units ? _ ("Units that signal, drawn in a box: %u of %u.")
                                : _ ("Lots that signal, drawn in a box: %u of %u."),
                       chart->n_signalling, total);
  g_autofree char *remark = NULL;

  if (total > shown)
    remark = g_strdup_printf (_ ("The latest %u are drawn, against the limits of all."), shown);
  else if (total < OQC_CONTROL_ENOUGH_POINTS)
    remark = g_strdup_printf (of_units ? _ ("With fewer than %u units the limits are provisional.")
                                       : _ ("With fewer than %u lots the limits are provisional."),
                              OQC_CONTROL_ENOUGH_POINTS);
  for (guint i = 0; i < shown; i++)
    {
      const OqcControlPoint *point = oqc_control_chart_get_point (chart, kept - shown + i);

      points[i] = (OqcChartPoint){ labels->pdata[kept - shown + i],
                                   point->value,
                                   point->center,
                                   point->lcl,
                                   point->ucl,
                                   point->signals != 0 };
    }
  return oqc_exhibit_new (title, g_strjoin (" ", signals, remark, NULL),
                          shown > 0 ? oqc_chart_new_control (points, shown, unit) : NULL);
}

gboolean
oqc_exhibit_is_grave (const OqcProfile *profile, const char *defect_class)
{
  return profile != NULL
         && g_strcmp0 (((const OqcClassSpec *) profile->classes->pdata[0])->name, defect_class)
                == 0;
}
