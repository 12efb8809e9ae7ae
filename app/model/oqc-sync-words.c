#include "app/model/oqc-sync-words.h"

#include "app/model/oqc-stored-text.h"
#include "app/model/oqc-wording.h"
#include "app/model/review/oqc-review-words.h"
#include "app/oqc-i18n.h"

#include <math.h>

#define MOST_PROBLEMS 2
#define MOST_CLASHES 4

static gboolean
is_offline (const OqcSyncNews *news)
{
  return g_error_matches (news->error, OQC_SYNC_ERROR, OQC_SYNC_ERROR_UNREACHABLE);
}

static guint
count_problems (const OqcSyncNews *news)
{
  return news->result.problems != NULL ? news->result.problems->len : 0;
}

static gboolean
has_wrong_clock (const OqcSyncNews *news)
{
  return fabs (news->result.clock_ahead_s) > OQC_SYNC_CLOCK_TOLERANCE_S;
}

OqcSyncState
oqc_sync_words_find_state (const OqcSyncNews *news)
{
  if (is_offline (news) && !news->status.is_backup)
    return OQC_SYNC_OFFLINE;
  if (news->status.is_backup || news->error != NULL || count_problems (news) > 0
      || has_wrong_clock (news))
    return OQC_SYNC_NEEDS_ATTENTION;
  if (news->status.n_waiting > 0)
    return OQC_SYNC_WAITING;
  return news->result.problems != NULL ? OQC_SYNC_IN_STEP : OQC_SYNC_UNKNOWN;
}

char *
oqc_sync_words_state (const OqcSyncNews *news)
{
  guint n_waiting = (guint) news->status.n_waiting;

  switch (oqc_sync_words_find_state (news))
    {
    case OQC_SYNC_UNKNOWN:
      return g_strdup (_ ("Syncing…"));
    case OQC_SYNC_IN_STEP:
      return g_strdup (_ ("In step"));
    case OQC_SYNC_WAITING:
      return g_strdup_printf (_ ("%u waiting"), n_waiting);
    case OQC_SYNC_OFFLINE:
      return n_waiting > 0 ? g_strdup_printf (_ ("Offline, %u waiting"), n_waiting)
                           : g_strdup (_ ("Offline"));
    default:
      return g_strdup (_ ("Needs attention"));
    }
}

char *
oqc_sync_words_facts (const OqcSyncNews *news)
{
  const OqcSyncStatus *status = &news->status;
  g_autofree char *time = oqc_review_words_time (status->synced_at);
  GString *text = g_string_new (NULL);

  g_string_append_printf (text, _ ("Service: %s\nLast in step: %s\nRecords waiting to go: %u"),
                          status->service, status->synced_at != NULL ? time : _ ("never"),
                          (guint) status->n_waiting);
  if (status->n_kept > 0)
    g_string_append_printf (g_string_append_c (text, '\n'),
                            _ ("Kept here (simulated, or no bench yet): %u"),
                            (guint) status->n_kept);
  return g_string_free (text, FALSE);
}

static GString *
begin_paragraph (GString *text)
{
  return g_string_append (text, text->len > 0 ? "\n\n" : "");
}

static void
add_cause (GString *text, const char *english)
{
  g_autofree char *translated = oqc_stored_text_translate (english);
  g_autofree char *cause = oqc_wording_capitalize (translated);

  g_string_append (begin_paragraph (text), cause);
}

char *
oqc_sync_words_troubles (const OqcSyncNews *news)
{
  if (news->status.is_backup)
    return g_strdup (_ ("This database is a backup, so it does not sync and takes no records. If "
                        "it replaces the station's lost database, run “oqc sync --restore” in a "
                        "terminal."));

  GString *text = g_string_new (NULL);
  double ahead_s = news->result.clock_ahead_s;

  if (is_offline (news))
    g_string_append (text, _ ("The server is out of reach. Work can go on: the records are saved "
                              "here, and are sent when it is back."));
  else if (news->error != NULL || count_problems (news) > 0)
    g_string_append (text, _ ("Some records could not be shared. Work can go on, but tell whoever "
                              "runs the plant's computers."));
  if (news->error != NULL)
    add_cause (text, news->error->message);
  for (guint i = 0; i < MIN (count_problems (news), MOST_PROBLEMS); i++)
    add_cause (text, news->result.problems->pdata[i]);
  if (count_problems (news) > MOST_PROBLEMS)
    g_string_append (begin_paragraph (text), _ ("“oqc sync” lists the other problems."));
  if (has_wrong_clock (news))
    g_string_append_printf (begin_paragraph (text),
                            ahead_s > 0
                                ? _ ("This computer's clock is %.0f min ahead of the "
                                     "server's, and dates its records so. Set both by NTP.")
                                : _ ("This computer's clock is %.0f min behind the "
                                     "server's, and dates its records so. Set both by NTP."),
                            fabs (ahead_s) / 60);
  return g_string_free (text, text->len == 0);
}

char *
oqc_sync_words_clashes (const OqcSyncNews *news)
{
  if (news->clashes == NULL || news->clashes->len == 0)
    return NULL;

  GString *text = g_string_new (_ ("Names that several stations have used:"));

  for (guint i = 0; i < MIN (news->clashes->len, MOST_CLASHES); i++)
    g_string_append_printf (text, "\n%s", (const char *) news->clashes->pdata[i]);
  if (news->clashes->len > MOST_CLASHES)
    g_string_append_printf (g_string_append_c (text, '\n'), _ ("“oqc sync status” lists all %u."),
                            news->clashes->len);
  return g_string_free (text, FALSE);
}
