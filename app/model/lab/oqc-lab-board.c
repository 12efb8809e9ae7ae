#include "app/model/lab/oqc-lab-board.h"

#include "app/lab/oqc-lab.h"
#include "app/oqc-i18n.h"
#include "app/report/oqc-lab-charts.h"

#define MOST_VALUE_CHARTS 6

static gpointer
load_runs (OqcRecords *records, const char *const *arguments, GError **error)
{
  return oqc_lab_list_runs (records, NULL, error);
}

const OqcQueryKind oqc_lab_runs_query = { load_runs, (GDestroyNotify) g_ptr_array_unref };

/* Records only grow, so counting them is enough. */
static void
make_stamp (const OqcLabRun *run, char stamp[OQC_LAB_STAMP_SIZE])
{
  guint count = run->events->len + run->values->len;

  for (guint i = 0; i < run->samples->len; i++)
    count += ((const OqcLabSample *) run->samples->pdata[i])->readouts->len;
  g_snprintf (stamp, OQC_LAB_STAMP_SIZE, "%d %u %u %u %.0f %s %s",
              oqc_lab_summary_clashes (&run->summary), run->summary.state, count, run->now.stage,
              run->now.elapsed_s, run->now.at, run->summary.id);
}

/* Takes @chart, and adds nothing for NULL. */
static void
add_exhibit (GPtrArray *exhibits, const char *title, OqcChart *chart)
{
  if (chart != NULL)
    g_ptr_array_add (exhibits, oqc_exhibit_new (title, NULL, chart));
}

static GPtrArray *
list_exhibits (const OqcLabRun *run)
{
  GPtrArray *exhibits = g_ptr_array_new_with_free_func (oqc_exhibit_unref);
  g_autoptr (GPtrArray) groups = oqc_lab_group_values (run);

  add_exhibit (exhibits, _ ("Temperature"), oqc_lab_chart_temperature (run));
  if (run->now.stage == OQC_LAB_STAGE_EXPOSURE && run->now.phase >= 2 * OQC_LAB_CLOSE_DWELLS)
    add_exhibit (exhibits, _ ("Temperature in the latest cycles"),
                 oqc_lab_chart_dwells (run, run->now.phase + 1 - OQC_LAB_CLOSE_DWELLS));
  add_exhibit (exhibits, _ ("Luminance"), oqc_lab_chart_drift (run, OQC_LAB_LUMINANCE));
  add_exhibit (exhibits, _ ("Current"), oqc_lab_chart_drift (run, OQC_LAB_CURRENT));
  add_exhibit (exhibits, _ ("Humidity"), oqc_lab_chart_humidity (run));
  for (guint i = 0; i < run->samples->len; i++)
    add_exhibit (exhibits, _ ("Luminance, extrapolated"),
                 oqc_lab_chart_lifetime (run->samples->pdata[i], TRUE));
  for (guint i = 0; i < MIN (groups->len, MOST_VALUE_CHARTS); i++)
    {
      const GPtrArray *values = groups->pdata[i];

      add_exhibit (exhibits, ((const OqcLabValue *) values->pdata[0])->name,
                   oqc_lab_chart_values (values));
    }
  return exhibits;
}

static void
free_board (gpointer data)
{
  OqcLabBoard *self = data;

  g_clear_pointer (&self->run, oqc_lab_run_unref);
  g_clear_pointer (&self->exhibits, g_ptr_array_unref);
  g_free (self);
}

static gpointer
load_board (OqcRecords *records, const char *const *arguments, GError **error)
{
  g_autoptr (OqcLabRun) brief = oqc_lab_run_load (records, arguments[0], OQC_LAB_LOAD_BRIEF, error);
  OqcLabBoard board = { 0 };

  if (brief == NULL)
    return NULL;
  make_stamp (brief, board.stamp);
  if (!g_str_equal (board.stamp, arguments[1]))
    {
      /* If it goes on meanwhile, the stamp is too old, and the next poll loads it again. */
      board.run = oqc_lab_run_load (
          records, arguments[0],
          OQC_LAB_LOAD_LOG | (brief->summary.state == OQC_LAB_ENDED ? OQC_LAB_LOAD_CHECKED : 0),
          error);
      if (board.run == NULL)
        return NULL;
      board.exhibits = list_exhibits (board.run);
    }
  return g_memdup2 (&board, sizeof board);
}

const OqcQueryKind oqc_lab_board_query = { load_board, free_board };

static gpointer
ask_stop (OqcRecords *records, const char *const *arguments, GError **error)
{
  return oqc_lab_ask_stop (records, arguments[0], arguments[1], error) ? g_strdup (arguments[0])
                                                                       : NULL;
}

const OqcQueryKind oqc_lab_stop_query = { ask_stop, g_free };
