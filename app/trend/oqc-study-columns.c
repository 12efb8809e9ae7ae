/* Which rows and columns of a table a study takes. */
#include "app/files/oqc-numeral.h"
#include "app/oqc-app-error.h"
#include "app/trend/oqc-study-private.h"
#include "hw/config/oqc-quantity.h"

#include <math.h>
#include <string.h>

#define VALUE_NAMES                                                                                \
  "value|values|measurement|measured value|reading|result|messwert|测量值|測量值|数值"
#define LSL_NAMES "lsl|lower limit|lower spec|lower spec limit|下限"
#define USL_NAMES "usl|upper limit|upper spec|upper spec limit|上限"
/* Numbers that name a row, and measure nothing. */
#define LABEL_NAMES                                                                                \
  "serial|serial number|serial no|sn|id|no|nr|number|#|index|obs|observation|row|unit|time|序号"
#define REPORT_SUBGROUP_SIZE 5
#define MOST_VALUES 2000000

static const char *const use_names[OQC_STUDY_N_USES][2] = {
  { "subgroup", "subgroup|sample|sample no|sample number|batch|lot|group|date|day|子组|批号|批次" },
  { "phase", "phase|阶段" },
  { "defective", "defective|defectives|nonconforming|rejects|rejected|failed|failures|ng|不良数|"
                 "outcome|result|verdict" },
  { "inspected", "inspected|sample size|size|tested|n|quantity|qty|total|检验数|样本量" },
  { "part", "part|part no|part number|part id|sample|unit|serial|零件" },
  { "appraiser", "operator|appraiser|inspector|tester|station|操作员|检验员" },
  { "trial", "trial|repeat|replicate|repetition|run|try|次数" },
};

const char *
oqc_study_use_get_name (OqcStudyUse use)
{
  return use_names[use][0];
}

static guint
get_row (const OqcStudyInput *self, guint index)
{
  return g_array_index (self->rows, guint, index);
}

static char *
list_headings (const OqcSheet *sheet, const GArray *columns)
{
  GString *out = g_string_new (NULL);

  for (guint i = 0; i < (columns != NULL ? columns->len : oqc_sheet_get_n_columns (sheet)); i++)
    g_string_append_printf (
        out, "%s%s", i > 0 ? ", " : "",
        oqc_sheet_get_heading (sheet, columns != NULL ? g_array_index (columns, guint, i) : i));
  return g_string_free (out, FALSE);
}

static int
find_exactly (const OqcSheet *sheet, const char *heading)
{
  for (guint i = 0; i < oqc_sheet_get_n_columns (sheet); i++)
    if (g_ascii_strcasecmp (oqc_sheet_get_heading (sheet, i), heading) == 0)
      return i;
  return -1;
}

/* A lot report has icc_A, icc_min_A and icc_max_A; without a unit, gain, gain_min and gain_max.
 * Returns: the column of that @bound of @column, or -1. */
static int
find_bound (const OqcSheet *sheet, guint column, const char *bound, const char **out_unit)
{
  const char *heading = oqc_sheet_get_heading (sheet, column);
  const char *const cuts[] = { strchr (heading, '\0'), strrchr (heading, '_') };

  for (gsize i = 0; i < G_N_ELEMENTS (cuts) && cuts[i] != NULL; i++)
    {
      g_autofree char *name =
          g_strdup_printf ("%.*s_%s%s", (int) (cuts[i] - heading), heading, bound, cuts[i]);
      int found = find_exactly (sheet, name);

      if (found >= 0 && out_unit != NULL)
        *out_unit = cuts[i] + (*cuts[i] == '_');
      if (found >= 0)
        return found;
    }
  return -1;
}

static int
find_given (const OqcStudyInput *self, const char *given, GError **error)
{
  guint n_columns = oqc_sheet_get_n_columns (self->sheet);
  int column = find_exactly (self->sheet, given);
  guint64 number = 0;

  if (column < 0)
    column = oqc_sheet_find_column (self->sheet, given);
  for (guint i = 0; column < 0 && i < n_columns; i++)
    {
      const char *unit = "";

      find_bound (self->sheet, i, "max", &unit);

      g_autofree char *with_unit = g_strconcat (given, "_", unit, NULL);

      if (g_ascii_strcasecmp (with_unit, oqc_sheet_get_heading (self->sheet, i)) == 0)
        column = i;
    }
  if (column < 0 && g_ascii_string_to_unsigned (given, 10, 1, n_columns, &number, NULL))
    column = (int) number - 1;
  if (column < 0)
    {
      g_autofree char *headings = list_headings (self->sheet, NULL);

      oqc_app_refuse (error, "%s has no column \"%s\"; give a column's number, or one of: %s",
                      self->request->path, given, headings);
    }
  return column;
}

static gboolean
cell_is (const OqcStudyInput *self, guint row, int column, const char *text)
{
  const char *cell = column >= 0 ? oqc_sheet_get_text (self->sheet, row, column, NULL) : NULL;

  return cell != NULL && g_ascii_strcasecmp (cell, text) == 0;
}

/* Of a lot report, charts take each unit's first verdict; a gauge study needs the retests. */
static gboolean
choose_rows (OqcStudyInput *self, GError **error)
{
  int counts = oqc_sheet_find_column (self->sheet, "counts");
  int simulated = oqc_sheet_find_column (self->sheet, "simulated");
  guint n_rows = oqc_sheet_get_n_rows (self->sheet);

  self->is_lot_report = counts >= 0 && oqc_sheet_find_column (self->sheet, "lot_verdict") >= 0;
  self->study->simulated = cell_is (self, 0, simulated, "yes");
  for (guint row = 0; row < n_rows; row++)
    if (cell_is (self, row, simulated, "yes") != self->study->simulated)
      return oqc_sheet_refuse (self->sheet, row, error,
                               "simulated and real units are mixed; keep one kind in the file");
    else if (!self->is_lot_report || self->request->kind == OQC_STUDY_GRR
             || cell_is (self, row, counts, "yes"))
      g_array_append_val (self->rows, row);

  if (self->rows->len == 0)
    return oqc_app_refuse (error, "no unit in %s has a verdict that counts; inspect the lot first",
                           self->request->path);
  if (self->rows->len < n_rows)
    oqc_study_add_note (self->study, "Tries that do not count, such as retests, are left out: %u.",
                        n_rows - self->rows->len);
  return TRUE;
}

static gboolean
is_wanted (OqcStudyKind kind, OqcStudyUse use)
{
  if (kind == OQC_STUDY_GRR)
    return use >= OQC_STUDY_PART;
  return use <= (kind == OQC_STUDY_P ? OQC_STUDY_INSPECTED : OQC_STUDY_PHASE);
}

static gboolean
is_taken (const OqcStudyInput *self, int column)
{
  for (int use = 0; use < OQC_STUDY_N_USES; use++)
    if (self->columns[use] == column)
      return TRUE;
  for (guint i = 0; i < self->values->len; i++)
    if (g_array_index (self->values, int, i) == column)
      return TRUE;
  return FALSE;
}

static gboolean
take_given (OqcStudyInput *self, GError **error)
{
  for (GStrv name = self->request->values; name != NULL && *name != NULL; name++)
    {
      int column = find_given (self, *name, error);

      if (column < 0)
        return FALSE;
      if (!is_taken (self, column))
        g_array_append_val (self->values, column);
    }
  for (int use = 0; use < OQC_STUDY_N_USES; use++)
    {
      const char *given = self->request->columns[use];

      if (given == NULL || g_str_equal (given, "none"))
        continue;
      self->columns[use] = find_given (self, given, error);
      if (self->columns[use] < 0)
        return FALSE;
    }
  return TRUE;
}

static gboolean
has_one_lot (const OqcStudyInput *self)
{
  int lot = oqc_sheet_find_column (self->sheet, "lot");
  const char *first = lot >= 0 ? oqc_sheet_get_text (self->sheet, 0, lot, NULL) : NULL;

  return first == NULL || cell_is (self, get_row (self, self->rows->len - 1), lot, first);
}

static gboolean
is_blank (const OqcStudyInput *self, guint column)
{
  for (guint i = 0; i < self->rows->len; i++)
    if (!oqc_sheet_is_empty (self->sheet, get_row (self, i), column))
      return FALSE;
  return TRUE;
}

static void
take_named (OqcStudyInput *self)
{
  OqcStudyKind kind = self->request->kind;

  for (int use = 0; use < OQC_STUDY_N_USES; use++)
    {
      const char *names = use_names[use][1];

      if (self->is_lot_report && use == OQC_STUDY_SUBGROUP)
        names =
            kind == OQC_STUDY_IMR || (kind != OQC_STUDY_P && has_one_lot (self)) ? "sample" : "lot";

      int column = oqc_sheet_find_column (self->sheet, names);

      if (is_wanted (kind, use) && self->request->columns[use] == NULL && column >= 0
          && !is_taken (self, column) && !is_blank (self, column))
        self->columns[use] = column;
    }
  if (self->is_lot_report && kind == OQC_STUDY_XBAR_R && self->subgroup_size == 0
      && self->request->columns[OQC_STUDY_SUBGROUP] == NULL && has_one_lot (self))
    self->subgroup_size = REPORT_SUBGROUP_SIZE;
}

static gboolean
is_mostly_numbers (const OqcStudyInput *self, guint column)
{
  guint numbers = 0;
  guint words = 0;

  for (guint i = 0; i < MIN (self->rows->len, 1000); i++)
    if (oqc_sheet_is_number (self->sheet, get_row (self, i), column))
      numbers++;
    else
      words += !oqc_sheet_is_empty (self->sheet, get_row (self, i), column);
  return numbers > 0 && numbers >= words;
}

/* 1, 2, 3 or 1, 1, 2, 2. */
static gboolean
is_counter (const OqcStudyInput *self, guint column)
{
  guint previous = 0;

  for (guint i = 0; i < self->rows->len; i++)
    {
      guint count = 0;

      if (!oqc_sheet_get_count (self->sheet, get_row (self, i), column, 0, &count, NULL)
          || count - previous > 1)
        return FALSE;
      previous = count;
    }
  return previous > 1;
}

/* Returns: (transfer full): the columns whose headings say that they measure nothing. */
static GHashTable *
find_labels_and_limits (const OqcSheet *sheet)
{
  g_auto (GStrv) names = g_strsplit (LABEL_NAMES "|" LSL_NAMES "|" USL_NAMES, "|", -1);
  GHashTable *columns = g_hash_table_new (NULL, NULL);

  for (GStrv name = names; *name != NULL; name++)
    g_hash_table_add (columns, GINT_TO_POINTER (oqc_sheet_find_column (sheet, *name)));
  for (int use = 0; use <= OQC_STUDY_PHASE; use++)
    g_hash_table_add (columns, GINT_TO_POINTER (oqc_sheet_find_column (sheet, use_names[use][1])));
  return columns;
}

static gboolean
may_hold_values (const OqcStudyInput *self, int column, GHashTable *labels_and_limits)
{
  if (is_taken (self, column) || !is_mostly_numbers (self, column))
    return FALSE;
  if (self->is_lot_report)
    return find_bound (self->sheet, column, "max", NULL) >= 0;
  return !g_hash_table_contains (labels_and_limits, GINT_TO_POINTER (column));
}

/* x1, x2, x3: a subgroup, or the trials, side by side. */
static gboolean
are_numbered_alike (const OqcSheet *sheet, const GArray *columns)
{
  const char *first = oqc_sheet_get_heading (sheet, g_array_index (columns, guint, 0));
  gsize stem = strcspn (first, "0123456789");

  for (guint i = 0; i < columns->len; i++)
    {
      const char *heading = oqc_sheet_get_heading (sheet, g_array_index (columns, guint, i));

      if (g_ascii_strncasecmp (heading, first, stem) != 0
          || g_ascii_strtoull (heading + stem, NULL, 10) != i + 1)
        return FALSE;
    }
  return TRUE;
}

static gboolean
find_values (OqcStudyInput *self, GError **error)
{
  int named = oqc_sheet_find_column (self->sheet, VALUE_NAMES);
  g_autoptr (GHashTable) others = find_labels_and_limits (self->sheet);
  GArray *found = self->values;

  if (named >= 0 && may_hold_values (self, named, others))
    {
      g_array_append_val (found, named);
      return TRUE;
    }
  for (guint i = 0; i < oqc_sheet_get_n_columns (self->sheet); i++)
    if (may_hold_values (self, i, others))
      g_array_append_val (found, i);
  if (found->len > 1 && !self->is_lot_report && is_counter (self, g_array_index (found, guint, 0)))
    {
      if (is_wanted (self->request->kind, OQC_STUDY_SUBGROUP)
          && self->request->columns[OQC_STUDY_SUBGROUP] == NULL
          && self->columns[OQC_STUDY_SUBGROUP] < 0)
        self->columns[OQC_STUDY_SUBGROUP] = g_array_index (found, guint, 0);
      g_array_remove_index (found, 0);
    }
  if (found->len == 1 || (found->len > 1 && are_numbered_alike (self->sheet, found)))
    return TRUE;

  /* Where every cell has a unit, reading the likely column names the line and the cause. */
  int likely = named >= 0 ? named : (int) oqc_sheet_get_n_columns (self->sheet) - 1;
  double value = 0;

  while (likely > 0 && is_taken (self, likely))
    likely--;
  if (found->len == 0 && !self->is_lot_report && !is_taken (self, likely)
      && !oqc_sheet_get_number (self->sheet, get_row (self, 0), likely, &value, error))
    return FALSE;

  g_autofree char *headings = list_headings (self->sheet, found->len > 0 ? found : NULL);

  if (found->len == 0 || !self->is_lot_report)
    return oqc_app_refuse (error, "%s has %s of measured numbers; choose with --value from: %s",
                           self->request->path, found->len > 0 ? "several columns" : "no column",
                           headings);
  oqc_study_add_note (self->study, "This is the first measurement; --value chooses from: %s.",
                      headings);
  g_array_set_size (found, 1);
  return TRUE;
}

static gboolean
read_limit_column (OqcStudyInput *self, int column, double *out, GError **error)
{
  for (guint i = 0; column >= 0 && i < self->rows->len; i++)
    {
      guint row = get_row (self, i);
      double limit = NAN;

      if (oqc_sheet_is_empty (self->sheet, row, column))
        continue;
      if (!oqc_sheet_get_number (self->sheet, row, column, &limit, error))
        return FALSE;
      if (!isnan (*out) && limit != *out)
        return oqc_sheet_refuse (self->sheet, row, error,
                                 "\"%s\" differs from the rows above; keep rows with other limits "
                                 "in another file",
                                 oqc_sheet_get_heading (self->sheet, column));
      *out = limit;
    }
  return TRUE;
}

static gboolean
choose_limit (OqcStudyInput *self, gboolean upper, double *out, GError **error)
{
  const char *given = upper ? self->request->usl : self->request->lsl;
  const char *unit = NULL;
  int column = find_bound (self->sheet, g_array_index (self->values, guint, 0),
                           upper ? "max" : "min", &unit);

  if (self->is_lot_report && self->study->unit == NULL)
    self->study->unit = g_strdup (unit);
  if (column < 0)
    column = oqc_sheet_find_column (self->sheet, upper ? USL_NAMES : LSL_NAMES);
  if (given == NULL)
    return read_limit_column (self, column, out, error);
  return g_str_equal (given, "none") || oqc_quantity_parse_number (given, out)
         || (oqc_numeral_find_mark (given) == ',' && oqc_numeral_parse (given, ',', out))
         || (self->study->unit != NULL && oqc_quantity_parse (given, self->study->unit, out))
         || oqc_app_refuse (error, "--%s %s is not a number; write it like 73.95",
                            upper ? "usl" : "lsl", given);
}

static gboolean
choose_values (OqcStudyInput *self, GError **error)
{
  OqcStudy *study = self->study;

  if ((self->values->len == 0 && !find_values (self, error))
      || !choose_limit (self, FALSE, &study->lsl, error)
      || !choose_limit (self, TRUE, &study->usl, error))
    return FALSE;
  if ((guint64) self->rows->len * self->values->len > MOST_VALUES)
    return oqc_app_refuse (error, "%s has over %d values; split the file", self->request->path,
                           MOST_VALUES);
  if (study->lsl >= study->usl)
    return oqc_app_refuse (error, "the lower limit is not below the upper one; correct --lsl or "
                                  "--usl");
  for (guint i = 0; i < self->values->len; i++)
    g_ptr_array_add (
        study->value_headings,
        g_strdup (oqc_sheet_get_heading (self->sheet, g_array_index (self->values, guint, i))));
  return TRUE;
}

static gboolean
require (const OqcStudyInput *self, OqcStudyUse use, GError **error)
{
  g_autofree char *headings = list_headings (self->sheet, NULL);

  return self->columns[use] >= 0
         || oqc_app_refuse (error, "%s has no column \"%s\"; choose with --%s from: %s",
                            self->request->path, use_names[use][0], use_names[use][0], headings);
}

gboolean
oqc_study_choose_columns (OqcStudyInput *self, GError **error)
{
  OqcStudyKind kind = self->request->kind;

  for (int use = 0; use < OQC_STUDY_N_USES; use++)
    self->columns[use] = -1;
  if (!choose_rows (self, error) || !take_given (self, error))
    return FALSE;
  take_named (self);
  if ((kind == OQC_STUDY_GRR && !require (self, OQC_STUDY_PART, error))
      || !(kind == OQC_STUDY_P ? require (self, OQC_STUDY_DEFECTIVE, error)
                               : choose_values (self, error)))
    return FALSE;

  if (self->subgroup_size > 0)
    {
      gboolean has_counts =
          kind == OQC_STUDY_P && is_mostly_numbers (self, self->columns[OQC_STUDY_DEFECTIVE]);

      self->columns[has_counts ? OQC_STUDY_INSPECTED : OQC_STUDY_SUBGROUP] = -1;
    }
  for (int use = 0; use < OQC_STUDY_N_USES; use++)
    if (self->columns[use] >= 0)
      self->study->headings[use] =
          g_strdup (oqc_sheet_get_heading (self->sheet, self->columns[use]));
  return TRUE;
}
