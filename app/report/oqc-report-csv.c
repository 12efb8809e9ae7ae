#include "app/report/oqc-report-csv.h"

#include "hw/config/oqc-quantity.h"

#include <csv.h>
#include <math.h>
#include <string.h>

/* Every cell is followed by a comma, which the end of the row replaces. */
static void
end_row (GString *out)
{
  g_string_append (g_string_truncate (out, out->len - 1), "\r\n");
}

static void
add_text (GString *out, const char *text)
{
  /* A spreadsheet would run a cell that starts like a formula, quoted or not. */
  gboolean is_formula = text != NULL && *text != '\0' && strchr ("=+-@\t\r", *text) != NULL;
  g_autofree char *cell = g_strconcat (is_formula ? "'" : "", text, NULL);
  gsize start = out->len;
  gsize length = strlen (cell);

  if (strpbrk (cell, ",;\"\t\r\n") == NULL)
    g_string_append (out, cell);
  else
    {
      g_string_set_size (out, start + csv_write (NULL, 0, cell, length));
      csv_write (out->str + start, out->len - start, cell, length);
    }
  g_string_append_c (out, ',');
}

static void
add_number (GString *out, double value)
{
  g_autofree char *text = isnan (value) ? NULL : oqc_quantity_format_number (value);

  g_string_append_printf (out, "%s,", text != NULL ? text : "");
}

static void
add_header (GString *out, const OqcProfile *profile)
{
  g_string_append (out, "lot,module,lot_verdict,simulated,sample,try,counts,serial,outcome,defects,"
                        "reason,not_tested,notice,operator,started_at,");
  for (guint i = 0; i < profile->steps->len; i++)
    {
      const OqcStep *step = profile->steps->pdata[i];
      const char *const infixes[] = { "", "_min", "_max" };

      for (gsize j = 0; step->unit != NULL && j < G_N_ELEMENTS (infixes); j++)
        {
          g_autofree char *name = g_strconcat (step->name, infixes[j],
                                               *step->unit != '\0' ? "_" : "", step->unit, NULL);

          add_text (out, name);
        }
    }
  end_row (out);
}

static void
add_defects (GString *out, const OqcRun *run)
{
  g_autoptr (GString) names = g_string_new (NULL);

  for (guint i = 0; i < run->findings->len; i++)
    {
      const OqcFinding *finding = run->findings->pdata[i];

      if (finding->defect_class != NULL)
        g_string_append_printf (names, "%s%s", names->len > 0 ? " " : "", finding->defect);
    }
  add_text (out, names->str);
}

static void
add_untested (GString *out, const OqcRun *run)
{
  g_autoptr (GString) names = g_string_new (NULL);

  for (guint i = 0; i < run->steps->len; i++)
    {
      const OqcStepResult *step = run->steps->pdata[i];

      if (step->status == OQC_STATUS_NOT_TESTED)
        g_string_append_printf (names, "%s%s", names->len > 0 ? " " : "", step->name);
    }
  add_text (out, names->str);
}

static void
add_unit (GString *out, const OqcLot *lot, const OqcUnit *unit)
{
  add_text (out, lot->name);
  add_text (out, lot->profile->part);
  add_text (out, oqc_verdict_to_string (lot->verdict));
  add_text (out, unit->simulated ? "yes" : "no");
  add_number (out, unit->sample);
  add_number (out, unit->try_number);
  add_text (out, unit->counts ? "yes" : "no");
  add_text (out, unit->serial);
  add_text (out, oqc_outcome_to_string (unit->run->outcome));
  add_defects (out, unit->run);
  add_text (out, unit->run->reason);
  add_untested (out, unit->run);
  add_text (out, lot->profile->notice);
  add_text (out, unit->operator_name);
  add_text (out, unit->started_at);
  for (guint i = 0; i < lot->profile->steps->len; i++)
    {
      const OqcStep *step = lot->profile->steps->pdata[i];
      /* A try that was cut off by a crash has no steps. */
      const OqcStepResult *result = i < unit->run->steps->len ? unit->run->steps->pdata[i] : NULL;

      if (step->unit == NULL)
        continue;
      add_number (out, result != NULL ? result->value : NAN);
      add_number (out, step->min);
      add_number (out, step->max);
    }
  end_row (out);
}

char *
oqc_report_csv_lot (const OqcLot *lot)
{
  GString *out = g_string_new ("\xef\xbb\xbf");

  add_header (out, lot->profile);
  for (guint i = 0; i < lot->units->len; i++)
    add_unit (out, lot, lot->units->pdata[i]);
  return g_string_free (out, FALSE);
}
