#include "app/trend/oqc-trend.h"

#include "app/oqc-app-error.h"
#include "app/report/oqc-days.h"
#include "app/station/oqc-label.h"
#include "db/oqc-store-trend.h"

#include <math.h>
#include <string.h>

static double
divide (guint part, guint whole)
{
  return whole > 0 ? (double) part / whole : NAN;
}

double
oqc_yield_get_first_pass (const OqcYield *self)
{
  return divide (self->passed_first, self->units);
}

double
oqc_yield_get_final (const OqcYield *self)
{
  return divide (self->passed_last, self->units);
}

double
oqc_yield_get_lot_acceptance (const OqcYield *self)
{
  return divide (self->accepted, self->accepted + self->rejected);
}

/* What is gathered for a measurement and for a part, behind what callers see of them. */
typedef struct
{
  OqcTrendMeasurement shown;
  double min, max;
  GArray *values, *sizes;
  GArray *samples; /* of guint32: the units of the latest values */
  guint last_lot;
} Measurement;

typedef struct
{
  OqcTrendPart shown;
  GArray *defectives, *sizes;
} Part;

typedef struct
{
  OqcTrend *trend;
  const char *step;
  guint n_kept;           /* readings of each measurement */
  GPtrArray *other_steps; /* that were passed over */

  /* Of the lot being visited. */
  guint lot_number;
  Part *part;
  OqcYield *yields[3];
  char *supply;
} Gatherer;

static void
free_supplier (gpointer data)
{
  OqcTrendSupplier *self = data;

  g_free (self->name);
  g_free (self);
}

static void
free_defect (gpointer data)
{
  OqcTrendDefect *self = data;

  g_free (self->name);
  g_free (self->title);
  g_free (self->defect_class);
  g_free (self);
}

static void
free_measurement (gpointer data)
{
  Measurement *self = data;

  for (int i = 0; i < 2; i++)
    {
      oqc_control_chart_clear (&self->shown.by_lot[i]);
      oqc_control_chart_clear (&self->shown.by_unit[i]);
    }
  g_free (self->shown.step);
  g_free (self->shown.title);
  g_free (self->shown.unit);
  g_free (self->shown.supply);
  g_ptr_array_unref (self->shown.lots);
  g_clear_pointer (&self->shown.units, g_ptr_array_unref);
  g_array_unref (self->samples);
  g_clear_pointer (&self->values, g_array_unref);
  g_array_unref (self->sizes);
  g_free (self);
}

static void
free_part (gpointer data)
{
  Part *self = data;

  oqc_control_chart_clear (&self->shown.p);
  g_free (self->shown.name);
  g_ptr_array_unref (self->shown.suppliers);
  g_ptr_array_unref (self->shown.measurements);
  g_ptr_array_unref (self->shown.lots);
  g_ptr_array_unref (self->shown.defects);
  g_array_unref (self->defectives);
  g_array_unref (self->sizes);
  g_free (self);
}

/* For structs that start with their name. */
static int
compare_names (gconstpointer a, gconstpointer b)
{
  return g_ascii_strcasecmp (**(char **const *) a, **(char **const *) b);
}

static gpointer
find_named (const GPtrArray *list, const char *name)
{
  for (guint i = 0; i < list->len; i++)
    if (g_ascii_strcasecmp (*(char **) list->pdata[i], name) == 0)
      return list->pdata[i];
  return NULL;
}

static Part *
ensure_part (OqcTrend *trend, const char *name)
{
  Part *part = find_named (trend->parts, name);

  if (part != NULL)
    return part;
  part = g_new0 (Part, 1);
  part->shown.name = g_strdup (name);
  part->shown.suppliers = g_ptr_array_new_with_free_func (free_supplier);
  part->shown.lots = g_ptr_array_new_with_free_func (g_free);
  part->shown.measurements = g_ptr_array_new_with_free_func (free_measurement);
  part->shown.defects = g_ptr_array_new_with_free_func (free_defect);
  part->defectives = g_array_new (FALSE, TRUE, sizeof (guint));
  part->sizes = g_array_new (FALSE, TRUE, sizeof (guint));
  g_ptr_array_add (trend->parts, part);
  return part;
}

static void
add_lot (const OqcTrendLotRow *row, gpointer data)
{
  Gatherer *self = data;
  Part *part = ensure_part (self->trend, row->part);
  OqcTrendSupplier *supplier = find_named (part->shown.suppliers, row->supplier);
  gboolean accepted = g_str_equal (row->verdict, "accepted");

  if (supplier == NULL)
    {
      supplier = g_new0 (OqcTrendSupplier, 1);
      supplier->name = g_strdup (row->supplier);
      g_ptr_array_add (part->shown.suppliers, supplier);
    }
  self->lot_number++;
  self->part = part;
  self->yields[0] = &self->trend->yield;
  self->yields[1] = &part->shown.yield;
  self->yields[2] = &supplier->yield;
  g_free (self->supply);
  self->supply = g_strdup (row->supply);

  for (gsize i = 0; i < G_N_ELEMENTS (self->yields); i++)
    if (row->is_resubmission)
      {
        self->yields[i]->resubmissions++;
        self->yields[i]->resubmissions_accepted += accepted;
      }
    else
      {
        self->yields[i]->lots++;
        self->yields[i]->accepted += accepted;
        self->yields[i]->rejected += g_str_equal (row->verdict, "rejected");
      }
  if (!row->is_resubmission)
    {
      g_ptr_array_add (part->shown.lots, g_strdup (row->name));
      g_array_set_size (part->defectives, part->shown.lots->len);
      g_array_set_size (part->sizes, part->shown.lots->len);
    }
}

static void
add_to_last (GArray *counts, guint amount)
{
  g_array_index (counts, guint, counts->len - 1) += amount;
}

/* Keeps in @bound the earliest @time for a @sign of -1, and the latest for 1. */
static void
widen (char **bound, const char *time, int sign)
{
  if (*bound == NULL || (sign < 0 ? strcmp (time, *bound) < 0 : strcmp (time, *bound) > 0))
    {
      g_free (*bound);
      *bound = g_strdup (time);
    }
}

static void
add_unit (const OqcTrendUnitRow *row, gpointer data)
{
  Gatherer *self = data;

  for (gsize i = 0; i < G_N_ELEMENTS (self->yields); i++)
    {
      self->yields[i]->units++;
      self->yields[i]->passed_first += row->passed_first;
      self->yields[i]->passed_last += row->passed_last;
    }
  add_to_last (self->part->sizes, 1);
  add_to_last (self->part->defectives, !row->passed_first);
  widen (&self->trend->first_at, row->started_at, -1);
  widen (&self->trend->last_at, row->started_at, 1);
}

static gboolean
is_same_limit (double one, double other)
{
  return one == other || (isnan (one) && isnan (other));
}

static Measurement *
ensure_measurement (Gatherer *self, const OqcTrendReadingsRow *row)
{
  GPtrArray *all = self->part->shown.measurements;
  guint place = all->len;

  for (guint i = 0; i < all->len; i++)
    {
      Measurement *known = all->pdata[i];

      if (!g_str_equal (known->shown.step, row->step))
        continue;
      if (is_same_limit (known->min, row->min) && is_same_limit (known->max, row->max)
          && g_str_equal (known->shown.unit, row->unit)
          && g_str_equal (known->shown.supply, self->supply))
        return known;
      place = i + 1;
    }

  Measurement *added = g_new0 (Measurement, 1);

  added->shown.step = g_strdup (row->step);
  added->shown.title = g_strdup (row->title);
  added->shown.unit = g_strdup (row->unit);
  added->shown.supply = g_strdup (self->supply);
  added->shown.lots = g_ptr_array_new ();
  added->samples = g_array_new (FALSE, FALSE, sizeof (guint32));
  added->min = row->min;
  added->max = row->max;
  added->values = g_array_new (FALSE, FALSE, sizeof (double));
  added->sizes = g_array_new (FALSE, TRUE, sizeof (guint));
  g_ptr_array_insert (all, place, added);
  return added;
}

static void
add_readings (const OqcTrendReadingsRow *row, gpointer data)
{
  Gatherer *self = data;

  if (self->step != NULL && g_ascii_strcasecmp (self->step, row->step) != 0)
    {
      if (!g_ptr_array_find_with_equal_func (self->other_steps, row->step, g_str_equal, NULL))
        g_ptr_array_add (self->other_steps, g_strdup (row->step));
      return;
    }

  Measurement *measurement = ensure_measurement (self, row);
  char *lot = self->part->shown.lots->pdata[self->part->shown.lots->len - 1];

  if (measurement->last_lot != self->lot_number)
    {
      measurement->last_lot = self->lot_number;
      g_ptr_array_add (measurement->shown.lots, lot);
      g_array_set_size (measurement->sizes, measurement->shown.lots->len);
    }
  add_to_last (measurement->sizes, row->n_values);
  g_array_append_vals (measurement->values, row->values, row->n_values);
  g_array_append_vals (measurement->samples, row->samples, row->n_values);
  if (measurement->samples->len > self->n_kept)
    g_array_remove_range (measurement->samples, 0, measurement->samples->len - self->n_kept);
}

static void
add_defect (const OqcTrendDefectRow *row, gpointer data)
{
  GPtrArray *all = ((Gatherer *) data)->part->shown.defects;

  for (guint i = 0; i < all->len; i++)
    {
      OqcTrendDefect *known = all->pdata[i];

      if (g_str_equal (known->name, row->name)
          && g_str_equal (known->defect_class, row->defect_class))
        {
          known->units++;
          return;
        }
    }

  OqcTrendDefect *added = g_new0 (OqcTrendDefect, 1);

  added->name = g_strdup (row->name);
  added->title = g_strdup (row->title);
  added->defect_class = g_strdup (row->defect_class);
  added->units = 1;
  g_ptr_array_add (all, added);
}

static GPtrArray *
name_latest_units (const Measurement *self)
{
  GPtrArray *names = g_ptr_array_new_with_free_func (g_free);
  guint first = self->values->len - self->samples->len;

  for (guint lot = 0, i = 0; lot < self->sizes->len; lot++)
    for (guint end = i + g_array_index (self->sizes, guint, lot); i < end; i++)
      if (i >= first)
        g_ptr_array_add (names,
                         g_strdup_printf ("%s #%u", (char *) self->shown.lots->pdata[lot],
                                          g_array_index (self->samples, guint32, i - first)));
  return names;
}

static void
finish_measurement (gpointer measurement, gpointer most_kept)
{
  Measurement *self = measurement;
  guint n_kept = *(const guint *) most_kept;
  OqcTrendMeasurement *shown = &self->shown;
  const double *values = (const double *) self->values->data;
  const guint *sizes = (const guint *) self->sizes->data;
  guint n_lots = self->sizes->len;

  oqc_control_chart_xbar_r (values, sizes, NULL, n_lots, &shown->by_lot[0], &shown->by_lot[1]);
  oqc_control_chart_imr_latest (values, self->values->len, n_kept, &shown->by_unit[0],
                                &shown->by_unit[1]);
  shown->units = n_kept > 0 ? name_latest_units (self) : NULL;
  shown->capability =
      n_lots > 1 && self->values->len > n_lots
          ? oqc_capability_from_subgroups (values, sizes, n_lots, self->min, self->max)
          : oqc_capability_from_individuals (values, self->values->len, self->min, self->max);
  /* The next measurement's charts take their room. */
  g_clear_pointer (&self->values, g_array_unref);
}

/* Their sums are half of a long trend's work, and independent of each other. */
static void
finish_measurements (const GPtrArray *measurements, guint n_kept)
{
  GThreadPool *pool =
      g_thread_pool_new (finish_measurement, &n_kept, (int) g_get_num_processors (), FALSE, NULL);

  for (guint i = 0; i < measurements->len; i++)
    g_thread_pool_push (pool, measurements->pdata[i], NULL);
  g_thread_pool_free (pool, FALSE, TRUE);
}

static int
compare_defects (gconstpointer a, gconstpointer b)
{
  const OqcTrendDefect *one = *(OqcTrendDefect *const *) a;
  const OqcTrendDefect *other = *(OqcTrendDefect *const *) b;

  return one->units != other->units ? (one->units < other->units ? 1 : -1) : compare_names (a, b);
}

static void
finish_part (Part *self, guint n_kept)
{
  GPtrArray *defects = self->shown.defects;
  guint total = 0;
  guint so_far = 0;

  oqc_control_chart_p ((const guint *) self->defectives->data, (const guint *) self->sizes->data,
                       NULL, self->sizes->len, &self->shown.p);
  finish_measurements (self->shown.measurements, n_kept);
  g_ptr_array_sort (self->shown.suppliers, compare_names);
  g_ptr_array_sort (defects, compare_defects);
  for (guint i = 0; i < defects->len; i++)
    total += ((const OqcTrendDefect *) defects->pdata[i])->units;
  for (guint i = 0; i < defects->len; i++)
    {
      OqcTrendDefect *defect = defects->pdata[i];

      so_far += defect->units;
      defect->share = divide (defect->units, total);
      defect->cumulative = divide (so_far, total);
    }
}

static gboolean
check_step (const Gatherer *self, GError **error)
{
  for (guint i = 0; i < self->trend->parts->len; i++)
    if (((const OqcTrendPart *) self->trend->parts->pdata[i])->measurements->len > 0)
      return TRUE;
  if (self->other_steps->len == 0)
    return TRUE;

  g_autofree char *steps = g_strjoinv (", ", (GStrv) self->other_steps->pdata);

  return oqc_app_refuse (error, "these lots have no measurement '%s'; give one of %s", self->step,
                         steps);
}

OqcTrend *
oqc_trend_load (OqcRecords *records, const OqcTrendFilter *filter, GError **error)
{
  static const OqcTrendVisitor visitor = { add_lot, add_unit, add_readings, add_defect };
  g_autofree char *since = NULL;
  g_autofree char *before = NULL;

  if (!oqc_days_parse (filter->from, filter->to, &since, &before, error))
    return NULL;

  /* Stored names are clean; what cannot be cleaned, such as "", is sought as it is. */
  g_autofree char *supplier = oqc_label_clean (filter->supplier, "the supplier", NULL);
  g_autoptr (GPtrArray) other_steps = g_ptr_array_new_null_terminated (0, g_free, TRUE);
  g_autoptr (OqcTrend) self = g_new0 (OqcTrend, 1);
  Gatherer gatherer = { .trend = self,
                        .step = filter->step,
                        .n_kept = filter->step != NULL ? G_MAXUINT : filter->latest_readings,
                        .other_steps = other_steps };
  OqcTrendSelection selection = {
    .part = filter->part,
    .supplier = supplier != NULL ? supplier : filter->supplier,
    .station = filter->station,
    .since = since,
    .before = before,
    .simulated = filter->simulated,
  };

  self->simulated = filter->simulated;
  self->parts = g_ptr_array_new_with_free_func (free_part);

  gboolean ok = oqc_store_visit_trend (oqc_records_get_store (records), &selection, &visitor,
                                       &gatherer, &self->other_lots, error);

  g_free (gatherer.supply);
  if (!ok || !check_step (&gatherer, error))
    return NULL;
  g_ptr_array_sort (self->parts, compare_names);
  for (guint i = 0; i < self->parts->len; i++)
    finish_part (self->parts->pdata[i], gatherer.n_kept);
  return g_steal_pointer (&self);
}

void
oqc_trend_free (OqcTrend *self)
{
  g_ptr_array_unref (self->parts);
  g_free (self->first_at);
  g_free (self->last_at);
  g_free (self);
}
