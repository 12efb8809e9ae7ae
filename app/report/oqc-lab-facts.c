#include "app/report/oqc-lab-facts.h"

#include "app/report/oqc-lot-facts.h"
#include "hw/config/oqc-quantity.h"

#include <math.h>

double
oqc_lab_sample_get_observed_s (const OqcLabSample *sample)
{
  for (guint i = sample->readouts->len; i-- > 0;)
    {
      const OqcLabReadout *readout = sample->readouts->pdata[i];

      if (readout->kind == OQC_LAB_READOUT_TIMED && readout->luminance > 0)
        return readout->exposure_s;
    }
  return NAN;
}

/* Returns: when the log next has the air within tolerance, or else its end. */
static double
find_calm (const OqcLabRun *run, double after_s)
{
  for (guint i = 0; i < run->log->len; i++)
    {
      const OqcLabPoint *point = &g_array_index (run->log, OqcLabPoint, i);

      if (point->within && point->elapsed_s > after_s)
        return point->elapsed_s;
    }
  return fmax (run->now.elapsed_s, after_s);
}

GArray *
oqc_lab_list_excursions (const OqcLabRun *run)
{
  GArray *list = g_array_new (FALSE, FALSE, sizeof (OqcLabExcursion));
  OqcLabExcursion *open = NULL;

  for (guint i = 0; i < run->events->len; i++)
    {
      const OqcLabEvent *event = run->events->pdata[i];

      if (open != NULL && event->kind == OQC_LAB_EVENT_RETURN)
        *open = (OqcLabExcursion){ open->left, event, event->elapsed_s };
      if (event->kind == OQC_LAB_EVENT_RETURN || event->kind == OQC_LAB_EVENT_RUNNING)
        open = NULL;
      /* A further one before the air is back tells that the same has got worse. */
      else if (event->kind == OQC_LAB_EVENT_EXCURSION && open == NULL)
        {
          OqcLabExcursion excursion = { event, NULL, find_calm (run, event->elapsed_s) };

          g_array_append_val (list, excursion);
          open = &g_array_index (list, OqcLabExcursion, list->len - 1);
        }
    }
  return list;
}

GPtrArray *
oqc_lab_list_events (const OqcLabRun *run, OqcLabEventKind kind)
{
  GPtrArray *list = g_ptr_array_new ();

  for (guint i = 0; i < run->events->len; i++)
    if (((const OqcLabEvent *) run->events->pdata[i])->kind == kind)
      g_ptr_array_add (list, run->events->pdata[i]);
  return list;
}

GPtrArray *
oqc_lab_list_benches (const OqcLabRun *run)
{
  GPtrArray *list = oqc_lab_list_events (run, OQC_LAB_EVENT_RUNNING);

  for (guint i = list->len; i-- > 1;)
    if (g_str_equal (((const OqcLabEvent *) list->pdata[i])->text,
                     ((const OqcLabEvent *) list->pdata[i - 1])->text))
      g_ptr_array_remove_index (list, i);
  return list;
}

GPtrArray *
oqc_lab_group_values (const OqcLabRun *run)
{
  GPtrArray *groups = g_ptr_array_new_with_free_func ((GDestroyNotify) g_ptr_array_unref);
  g_autoptr (GHashTable) by_name = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  for (guint i = 0; i < run->values->len; i++)
    {
      OqcLabValue *value = run->values->pdata[i];
      g_autofree char *key = g_strconcat (value->name, "\n", value->unit, NULL);
      GPtrArray *group = g_hash_table_lookup (by_name, key);

      if (group == NULL)
        {
          group = g_ptr_array_new ();
          g_ptr_array_add (groups, group);
          g_hash_table_insert (by_name, g_steal_pointer (&key), group);
        }
      g_ptr_array_add (group, value);
    }
  return groups;
}

const char *
oqc_lab_value_get_known_unit (const OqcLabValue *value)
{
  static const char *const units[] = { "A", "V", "W", "cd/m2" };

  for (gsize i = 0; i < G_N_ELEMENTS (units); i++)
    if (g_strcmp0 (value->unit, units[i]) == 0)
      return units[i];
  return "";
}

char *
oqc_lab_format_share (double share)
{
  return oqc_report_format_number ("%.1f", 100 * share, " %");
}

char *
oqc_lab_format_hours (double seconds)
{
  char number[G_ASCII_DTOSTR_BUF_SIZE];

  if (!isfinite (seconds))
    return g_strdup ("no bound");

  g_autofree char *hours = oqc_quantity_format_number (
      g_ascii_strtod (g_ascii_formatd (number, sizeof number, "%.2g", seconds / 3600), NULL));

  return g_strconcat (hours, " h", NULL);
}

char *
oqc_lab_format_value (double number, const OqcLabValue *kind)
{
  char text[G_ASCII_DTOSTR_BUF_SIZE];

  if (*oqc_lab_value_get_known_unit (kind) != '\0')
    return oqc_quantity_format (number, kind->unit);
  return g_strchomp (
      g_strconcat (g_ascii_formatd (text, sizeof text, "%.6g", number), " ", kind->unit, NULL));
}
