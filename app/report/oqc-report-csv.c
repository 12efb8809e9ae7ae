#include "app/report/oqc-report-csv.h"

#include "app/report/oqc-lot-facts.h"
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

/* Spreadsheets may skip blanks and quotes, and take a full-width sign for the plain one. */
static gboolean
starts_formula (const char *text)
{
  for (const char *at = text; *at != '\0'; at = g_utf8_next_char (at))
    {
      gunichar plain[G_UNICHAR_MAX_DECOMPOSITION_LENGTH];

      g_unichar_fully_decompose (g_utf8_get_char (at), TRUE, plain, G_N_ELEMENTS (plain));
      if (g_unichar_isgraph (plain[0]) && !g_unichar_isspace (plain[0]) && plain[0] != '"')
        return plain[0] == '=' || plain[0] == '+' || plain[0] == '-' || plain[0] == '@';
    }
  return FALSE;
}

/* A spreadsheet runs a formula, quoted or not. One that splits at semicolons or tabs pays no heed
 * to our quotes, so a cell may also begin after those. Returns: (transfer full) */
static char *
defuse (const char *text)
{
  g_autofree char *valid = g_utf8_make_valid (text != NULL ? text : "", -1);
  GString *cell = g_string_new (NULL);

  for (const char *at = valid; *at != '\0'; at++)
    {
      /* Signs alone at the end of a text compute nothing. */
      gboolean may_begin_cell =
          at == valid || (strchr (";\t\r\n", at[-1]) != NULL && at[strspn (at, " +-")] != '\0');

      if (may_begin_cell && starts_formula (at))
        g_string_append_c (cell, '\'');
      g_string_append_c (cell, *at);
    }
  return g_string_free (cell, FALSE);
}

static void
add_text (GString *out, const char *text)
{
  g_autofree char *cell = defuse (text);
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

/* After a word, no spreadsheet takes 000123 for a number, or 3-4 for a date. */
static void
add_label (GString *out, const char *word, const char *name)
{
  g_autofree char *label = name != NULL ? g_strconcat (word, " ", name, NULL) : NULL;

  add_text (out, label);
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
  g_string_append (
      out, "lot,lot_label,module,lot_verdict,simulated,sample,try,counts,serial,serial_label,"
           "outcome,defects,reason,not_tested,notice,operator,started_at,picked_from,voided_by,"
           "void_reason,supplier,disposition,may_ship,resubmits,waivers,overdue,room_C,room_RH,"
           "unverified,seed,digest,altered,");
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
add_waivers (GString *out, const OqcLot *lot)
{
  g_autoptr (GString) subjects = g_string_new (NULL);

  for (guint i = 0; i < lot->events->len; i++)
    {
      const OqcEvent *event = lot->events->pdata[i];

      if (oqc_event_is_waiver (event))
        g_string_append_printf (subjects, "%s%s", subjects->len > 0 ? " | " : "", event->subject);
    }
  add_text (out, subjects->str);
}

static void
add_overdue (GString *out, const OqcUnit *unit)
{
  g_autoptr (GString) roles = g_string_new (NULL);

  for (guint i = 0; i < unit->instruments->len; i++)
    {
      const OqcInstrumentUse *use = unit->instruments->pdata[i];

      if (use->overdue)
        g_string_append_printf (roles, "%s%s", roles->len > 0 ? " " : "", use->role);
    }
  add_text (out, roles->str);
}

/* The last reading before the try ended. */
static void
add_room (GString *out, const OqcLot *lot, const OqcUnit *unit)
{
  OqcConditions room = { .temperature_c = NAN, .humidity_rh = NAN };

  for (guint i = 0; i < lot->conditions->len; i++)
    if (g_strcmp0 (g_array_index (lot->conditions, OqcConditions, i).at, unit->finished_at) <= 0)
      room = g_array_index (lot->conditions, OqcConditions, i);
  add_number (out, room.temperature_c);
  add_number (out, room.humidity_rh);
}

static void
add_circumstances (GString *out, const OqcLot *lot, const OqcUnit *unit)
{
  OqcDisposition disposition = oqc_lot_get_disposition (lot, NULL);
  gboolean unverified = FALSE;

  for (guint i = 0; i < lot->tallies->len; i++)
    unverified |= g_array_index (lot->tallies, OqcTally, i).plan.unverified;
  add_text (out, unit->voided != NULL ? unit->voided->person : NULL);
  add_text (out, unit->voided != NULL ? unit->voided->reason : NULL);
  add_text (out, lot->supplier);
  add_text (out, oqc_disposition_to_string (disposition));
  add_text (out, oqc_lot_may_ship (lot) ? "yes" : "no");
  add_text (out, lot->resubmits);
  add_waivers (out, lot);
  add_overdue (out, unit);
  add_room (out, lot, unit);
  add_text (out, unverified ? "yes" : "no");
  add_number (out, lot->seed);
  add_text (out, lot->digest);
  add_text (out, lot->altered ? "yes" : "no");
}

static void
add_unit (GString *out, const OqcLot *lot, const OqcUnit *unit, const char *place)
{
  add_text (out, lot->name);
  add_label (out, "Lot", lot->name);
  add_text (out, lot->profile->part);
  add_text (out, oqc_verdict_to_string (lot->verdict));
  add_text (out, unit->simulated ? "yes" : "no");
  add_number (out, unit->sample);
  add_number (out, unit->try_number);
  add_text (out, unit->counts ? "yes" : "no");
  add_text (out, unit->serial);
  add_label (out, "S/N", unit->serial);
  add_text (out, oqc_outcome_to_string (unit->run->outcome));
  add_defects (out, unit->run);
  add_text (out, unit->run->reason);
  add_untested (out, unit->run);
  add_text (out, lot->profile->notice);
  add_text (out, unit->operator_name);
  add_text (out, unit->started_at);
  add_text (out, place);
  add_circumstances (out, lot, unit);
  for (guint i = 0; i < lot->profile->steps->len; i++)
    {
      const OqcStep *step = lot->profile->steps->pdata[i];
      const OqcStepResult *result = oqc_unit_get_step (unit, i);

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
  g_autoptr (GPtrArray) places = oqc_lot_list_places (lot);
  GString *out = g_string_new ("\xef\xbb\xbf");

  add_header (out, lot->profile);
  for (guint i = 0; i < lot->units->len; i++)
    {
      const OqcUnit *unit = lot->units->pdata[i];

      add_unit (out, lot, unit, places->pdata[unit->sample]);
    }
  return g_string_free (out, FALSE);
}
