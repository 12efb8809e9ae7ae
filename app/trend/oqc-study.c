#include "app/oqc-app-error.h"
#include "app/trend/oqc-study-private.h"

#include <math.h>
#include <string.h>

void
oqc_study_add_note (OqcStudy *self, const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_ptr_array_add (self->notes, g_strdup_vprintf (format, arguments));
  va_end (arguments);
}

/* A column of numbers may have been saved as 15.0 or 1.5E+01, and is still sample 15. */
static const char *
read_label (OqcStudyInput *self, guint row, guint column, GError **error)
{
  const char *text = oqc_sheet_get_text (self->sheet, row, column, error);
  guint number = 0;
  char digits[16];

  if (text == NULL
      || !(g_str_has_suffix (text, ".0") || g_str_has_suffix (text, ",0")
           || strstr (text, "E+") != NULL)
      || !oqc_sheet_get_count (self->sheet, row, column, 0, &number, NULL))
    return text;
  g_snprintf (digits, sizeof digits, "%u", number);
  return g_string_chunk_insert_const (self->texts, digits);
}

GPtrArray *
oqc_study_read_labels (OqcStudyInput *self, OqcStudyUse use, GError **error)
{
  g_autoptr (GPtrArray) labels = g_ptr_array_new ();
  int column = self->columns[use];
  const char *label = "";
  guint n_filled = 0;

  for (guint i = 0; i < self->rows->len; i++)
    {
      guint row = g_array_index (self->rows, guint, i);

      if (column >= 0 && !oqc_sheet_is_empty (self->sheet, row, column))
        label = read_label (self, row, column, error);
      else if (column >= 0 && i == 0)
        {
          oqc_sheet_refuse (self->sheet, row, error, "\"%s\" is empty; fill it in",
                            self->study->headings[use]);
          return NULL;
        }
      else
        n_filled += column >= 0;
      if (label == NULL)
        return NULL;
      g_ptr_array_add (labels, (gpointer) label);
    }
  if (n_filled > 0)
    oqc_study_add_note (self->study, "Empty cells of \"%s\" are read as the one above: %u.",
                        self->study->headings[use], n_filled);
  return g_steal_pointer (&labels);
}

gboolean
oqc_study_read_values (OqcStudyInput *self, guint row, GArray *out, GError **error)
{
  for (guint i = 0; i < self->values->len; i++)
    {
      guint column = g_array_index (self->values, guint, i);
      double value = 0;

      if (oqc_sheet_is_empty (self->sheet, row, column))
        continue;
      if (!oqc_sheet_get_number (self->sheet, row, column, &value, error))
        return FALSE;
      /* SCPI instruments log an overload as 9.9E37. */
      if (fabs (value) >= 9e37)
        return oqc_sheet_refuse (self->sheet, row, error,
                                 "\"%s\" is too large to be a reading; correct or empty the cell",
                                 oqc_sheet_get_heading (self->sheet, column));
      g_array_append_val (out, value);
    }
  return TRUE;
}

/* The rows of one subgroup. In a p study, the values are each row's defectives. */
typedef struct
{
  char *label;
  gboolean is_baseline;
  GArray *values;
  guint64 inspected;
} Group;

static void
free_group (gpointer data)
{
  Group *group = data;

  g_free (group->label);
  g_array_unref (group->values);
  g_free (group);
}

static gboolean
is_one_of (const char *text, const char *const *words)
{
  g_autofree char *lower = g_ascii_strdown (text, -1);

  return g_strv_contains (words, lower);
}

static const char *
find_baseline_phase (const GPtrArray *phases)
{
  static const char *const names[] = { "1", "i", "phase 1", "phase i", "baseline", NULL };

  for (guint i = 0; i < phases->len; i++)
    if (is_one_of (phases->pdata[i], names))
      return phases->pdata[i];
  return phases->pdata[0];
}

static gboolean
has_unit_verdicts (const OqcStudyInput *self)
{
  return self->request->kind == OQC_STUDY_P && self->columns[OQC_STUDY_INSPECTED] < 0
         && !oqc_sheet_is_number (self->sheet, g_array_index (self->rows, guint, 0),
                                  self->columns[OQC_STUDY_DEFECTIVE]);
}

static gboolean
read_verdict (OqcStudyInput *self, guint row, guint *defective, GError **error)
{
  static const char *const good[] = { "pass", "passed", "ok", "good", "合格", NULL };
  static const char *const bad[] = { "fail", "failed", "ng", "nok", "bad", "不合格", NULL };
  const char *text =
      oqc_sheet_get_text (self->sheet, row, self->columns[OQC_STUDY_DEFECTIVE], error);

  if (text == NULL)
    return FALSE;
  *defective = is_one_of (text, bad);
  return *defective || is_one_of (text, good)
         || oqc_sheet_refuse (self->sheet, row, error,
                              "\"%s\" is neither pass nor fail; correct it, or delete the row",
                              text);
}

static gboolean
read_counts (OqcStudyInput *self, guint row, Group *group, GError **error)
{
  int sizes = self->columns[OQC_STUDY_INSPECTED];
  guint inspected = self->subgroup_size;
  guint defective = 0;

  if (has_unit_verdicts (self))
    {
      inspected = 1;
      if (!read_verdict (self, row, &defective, error))
        return FALSE;
    }
  else if (sizes < 0 && inspected == 0)
    return oqc_app_refuse (error,
                           "%s does not say how many units were inspected; give --inspected COLUMN "
                           "or --subgroup-size N",
                           self->request->path);
  else if (!oqc_sheet_get_count (self->sheet, row, self->columns[OQC_STUDY_DEFECTIVE], 0,
                                 &defective, error)
           || (sizes >= 0 && !oqc_sheet_get_count (self->sheet, row, sizes, 1, &inspected, error)))
    return FALSE;

  if (defective > inspected)
    return oqc_sheet_refuse (self->sheet, row, error,
                             "%u defectives are more than the %u inspected; correct one of them",
                             defective, inspected);
  g_array_append_val (group->values, (double){ defective });
  group->inspected += inspected;
  return group->inspected <= G_MAXINT
         || oqc_sheet_refuse (self->sheet, row, error, "the subgroup has over %d units; split it",
                              G_MAXINT);
}

static void
drop_empty_groups (OqcStudyInput *self, GPtrArray **groups)
{
  GPtrArray *kept = g_ptr_array_new_with_free_func (free_group);
  gsize n_values = 0;

  for (guint i = 0; i < (*groups)->len; i++)
    {
      const Group *group = (*groups)->pdata[i];

      n_values += group->values->len;
      if (group->values->len > 0)
        g_ptr_array_add (kept, g_steal_pointer (&(*groups)->pdata[i]));
      else
        free_group (g_steal_pointer (&(*groups)->pdata[i]));
    }
  g_ptr_array_set_free_func (*groups, NULL);
  g_ptr_array_unref (*groups);
  *groups = kept;

  gsize n_cells = (gsize) self->rows->len * self->values->len;

  if (n_values < n_cells)
    oqc_study_add_note (self->study, "Empty cells are left out: %zu.", n_cells - n_values);
}

/* Rows with one label and phase are one group, also when they are apart; unless @by_row. */
static GPtrArray *
read_groups (OqcStudyInput *self, gboolean by_row, GError **error)
{
  g_autoptr (GPtrArray) labels = oqc_study_read_labels (self, OQC_STUDY_SUBGROUP, error);
  g_autoptr (GPtrArray) phases =
      labels != NULL ? oqc_study_read_labels (self, OQC_STUDY_PHASE, error) : NULL;
  g_autoptr (GPtrArray) groups = g_ptr_array_new_with_free_func (free_group);
  g_autoptr (GHashTable) by_key = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  if (phases == NULL)
    return NULL;

  gboolean is_p = self->request->kind == OQC_STUDY_P;
  guint rows_per_group = is_p && !has_unit_verdicts (self) ? 1 : MAX (self->subgroup_size, 1);
  const char *baseline = find_baseline_phase (phases);

  if (rows_per_group > 1)
    oqc_study_add_note (self->study, "Each %u rows in a run are one subgroup.", rows_per_group);
  for (guint i = 0; i < self->rows->len; i++)
    {
      guint row = g_array_index (self->rows, guint, i);
      g_autofree char *label = self->columns[OQC_STUDY_SUBGROUP] >= 0
                                   ? g_strdup (labels->pdata[i])
                                   : g_strdup_printf ("%u", i / rows_per_group + 1);
      g_autofree char *exact = g_strconcat (phases->pdata[i], "\n", label, NULL);
      g_autofree char *key = g_ascii_strdown (exact, -1);
      Group *group = by_row ? NULL : g_hash_table_lookup (by_key, key);

      if (group == NULL)
        {
          group = g_new0 (Group, 1);
          group->label = g_steal_pointer (&label);
          group->is_baseline = g_ascii_strcasecmp (phases->pdata[i], baseline) == 0;
          group->values = g_array_new (FALSE, FALSE, sizeof (double));
          g_ptr_array_add (groups, group);
          g_hash_table_insert (by_key, g_steal_pointer (&key), group);
        }
      if (!(is_p ? read_counts (self, row, group, error)
                 : oqc_study_read_values (self, row, group->values, error)))
        return NULL;
    }
  drop_empty_groups (self, &groups);
  return g_steal_pointer (&groups);
}

static gboolean
exclude_label (OqcStudy *self, const char *label)
{
  gboolean found = FALSE;

  for (guint i = 0; i < self->labels->len; i++)
    if (g_ascii_strcasecmp (self->labels->pdata[i], label) == 0)
      {
        self->roles->data[i] = OQC_POINT_EXCLUDED;
        found = TRUE;
      }
  return found;
}

static gboolean
exclude_points (OqcStudyInput *self, GError **error)
{
  const char *heading = self->study->headings[OQC_STUDY_SUBGROUP];

  for (GStrv given = self->request->excluded; given != NULL && *given != NULL; given++)
    {
      g_auto (GStrv) labels = g_strsplit (*given, ",", -1);

      if (exclude_label (self->study, *given))
        continue;
      for (GStrv label = labels; *label != NULL; label++)
        if (!exclude_label (self->study, g_strstrip (*label)))
          return oqc_app_refuse (error, "%s has no %s \"%s\"; correct --exclude",
                                 self->request->path, heading != NULL ? heading : "point", *label);
    }
  return TRUE;
}

/* Names the points: each group, or each value if @singly. Returns: (transfer full): their sizes. */
static GArray *
lay_out (OqcStudy *self, const GPtrArray *groups, gboolean singly, GArray *values)
{
  GArray *sizes = g_array_new (FALSE, FALSE, sizeof (guint));

  for (guint i = 0; i < groups->len; i++)
    {
      const Group *group = groups->pdata[i];
      guint8 role = group->is_baseline ? OQC_POINT_BASELINE : OQC_POINT_LATER;
      guint size = singly ? 1 : group->values->len;

      g_array_append_vals (values, group->values->data, group->values->len);
      for (guint j = 0; j < group->values->len; j += size)
        {
          g_ptr_array_add (self->labels, g_strdup (group->label));
          g_byte_array_append (self->roles, &role, 1);
          g_array_append_val (sizes, size);
        }
    }
  return sizes;
}

static void
chart_fractions (OqcStudy *self, const GPtrArray *groups)
{
  g_autofree guint *defectives = g_new0 (guint, groups->len);
  g_autofree guint *sizes = g_new0 (guint, groups->len);

  for (guint i = 0; i < groups->len; i++)
    {
      const Group *group = groups->pdata[i];

      sizes[i] = group->inspected;
      for (guint j = 0; j < group->values->len; j++)
        defectives[i] += (guint) g_array_index (group->values, double, j);
    }
  oqc_control_chart_p (defectives, sizes, self->roles->data, groups->len, &self->charts[0]);
}

static void
chart_values (OqcStudy *self, const double *values, const guint *sizes, gboolean singly)
{
  guint n_points = self->labels->len;
  const guint8 *roles = self->roles->data;
  g_autofree double *baseline = oqc_control_chart_dup_baseline (values, sizes, roles, n_points);

  if (singly)
    {
      oqc_control_chart_imr (values, roles, n_points, &self->charts[0], &self->charts[1]);
      self->capability = oqc_capability_from_individuals (baseline, n_points, self->lsl, self->usl);
    }
  else
    {
      oqc_control_chart_xbar_r (values, sizes, roles, n_points, &self->charts[0], &self->charts[1]);
      self->capability =
          oqc_capability_from_subgroups (baseline, sizes, n_points, self->lsl, self->usl);
    }
}

static gboolean
check_baseline (OqcStudyInput *self, GError **error)
{
  OqcStudy *study = self->study;
  guint n_baseline = 0;

  for (guint i = 0; i < study->roles->len; i++)
    n_baseline += study->roles->data[i] == OQC_POINT_BASELINE;
  if (n_baseline == 0 || (study->kind != OQC_STUDY_P && isnan (study->charts[0].sigma)))
    return oqc_app_refuse (error, "%s has too few values to set limits from; add rows%s",
                           self->request->path,
                           n_baseline < study->roles->len ? " to phase 1, or exclude fewer" : "");
  if (study->charts[0].sigma == 0)
    oqc_study_add_note (study, "The values do not vary; the instrument may be too coarse.");
  if (n_baseline < OQC_CONTROL_ENOUGH_POINTS)
    oqc_study_add_note (study, "The figures are provisional: they need %d points, and have %u.",
                        OQC_CONTROL_ENOUGH_POINTS, n_baseline);
  if (study->kind == OQC_STUDY_CAPABILITY && isnan (study->lsl) && isnan (study->usl))
    oqc_study_add_note (study, "Cpk and Ppk need a limit: give --lsl, --usl or both.");
  return TRUE;
}

static gboolean
run_charts (OqcStudyInput *self, GError **error)
{
  OqcStudy *study = self->study;
  g_autoptr (GPtrArray) groups = read_groups (self, study->kind == OQC_STUDY_IMR, error);
  g_autoptr (GArray) values = g_array_new (FALSE, FALSE, sizeof (double));
  gboolean has_subgroups = FALSE;

  if (groups == NULL)
    return FALSE;
  for (guint i = 0; i < groups->len; i++)
    has_subgroups |= ((const Group *) groups->pdata[i])->values->len > 1;
  if (study->kind == OQC_STUDY_XBAR_R && !has_subgroups)
    return oqc_app_refuse (error,
                           "%s has no subgroup of two or more values; give --subgroup COLUMN or "
                           "--subgroup-size N, or use 'oqc stats imr'",
                           self->request->path);

  gboolean singly = study->kind == OQC_STUDY_IMR
                    || (study->kind == OQC_STUDY_CAPABILITY && (!has_subgroups || groups->len < 2));
  g_autoptr (GArray) sizes = lay_out (study, groups, singly, values);

  if (!exclude_points (self, error))
    return FALSE;
  if (study->kind == OQC_STUDY_P)
    chart_fractions (study, groups);
  else
    chart_values (study, (const double *) values->data, (const guint *) sizes->data, singly);
  return check_baseline (self, error);
}

static gboolean
set_decimal_mark (OqcSheet *sheet, const char *name, GError **error)
{
  if (name == NULL)
    return TRUE;
  if (!g_str_equal (name, "comma") && !g_str_equal (name, "point"))
    return oqc_app_refuse (error, "--decimal is comma or point, not '%s'", name);
  oqc_sheet_set_decimal_mark (sheet, g_str_equal (name, "comma") ? ',' : '.');
  return TRUE;
}

OqcStudy *
oqc_study_run (const OqcStudyRequest *request, GError **error)
{
  g_autoptr (OqcSheet) sheet = oqc_sheet_read_all (request->path, request->encoding, error);
  g_autoptr (GArray) rows = g_array_new (FALSE, FALSE, sizeof (guint));
  g_autoptr (GArray) values = g_array_new (FALSE, FALSE, sizeof (guint));
  g_autoptr (GStringChunk) texts = g_string_chunk_new (256);
  g_autoptr (OqcStudy) self = g_new0 (OqcStudy, 1);
  OqcStudyInput input = {
    .request = request,
    .study = self,
    .sheet = sheet,
    .texts = texts,
    .rows = rows,
    .values = values,
    .subgroup_size = request->subgroup_size,
  };

  self->kind = request->kind;
  self->value_headings = g_ptr_array_new_with_free_func (g_free);
  self->notes = g_ptr_array_new_with_free_func (g_free);
  self->labels = g_ptr_array_new_with_free_func (g_free);
  self->roles = g_byte_array_new ();
  self->lsl = self->usl = NAN;
  if (request->subgroup_size > 0 && request->kind != OQC_STUDY_P
      && request->columns[OQC_STUDY_SUBGROUP] != NULL && sheet != NULL)
    oqc_app_refuse (error, "give either --subgroup or --subgroup-size");
  else if (sheet != NULL && set_decimal_mark (sheet, request->decimal, error)
           && oqc_study_choose_columns (&input, error)
           && (request->kind == OQC_STUDY_GRR ? oqc_study_run_gauge : run_charts) (&input, error))
    return g_steal_pointer (&self);
  return NULL;
}

void
oqc_study_free (OqcStudy *self)
{
  for (int use = 0; use < OQC_STUDY_N_USES; use++)
    g_free (self->headings[use]);
  for (gsize i = 0; i < G_N_ELEMENTS (self->charts); i++)
    oqc_control_chart_clear (&self->charts[i]);
  g_ptr_array_unref (self->value_headings);
  g_ptr_array_unref (self->notes);
  g_ptr_array_unref (self->labels);
  g_byte_array_unref (self->roles);
  g_free (self->unit);
  g_free (self);
}
