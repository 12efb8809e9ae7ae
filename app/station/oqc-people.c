#include "app/station/oqc-people.h"

#include "app/station/oqc-records-private.h"

#include <gio/gio.h>
#include <sodium.h>
#include <string.h>

#define FREE_TRIES 3
#define FIRST_DELAY_S 15
#define LONGEST_DELAY_S (15 * 60)

struct _OqcEngineer
{
  char *name;
};

const char *
oqc_engineer_get_name (const OqcEngineer *self)
{
  return self->name;
}

void
oqc_engineer_free (OqcEngineer *self)
{
  g_free (self->name);
  g_free (self);
}

void
oqc_password_free (char *password)
{
  sodium_memzero (password, strlen (password));
  g_free (password);
}

static void
person_free (gpointer data)
{
  OqcPerson *person = data;

  g_free (person->name);
  g_free (person->badge);
  g_free (person->password_hash);
  g_free (person);
}

static void
collect_person (gpointer people, const OqcPersonRow *row)
{
  OqcPerson *person = g_new (OqcPerson, 1);

  *person = (OqcPerson){ g_strdup (row->name), g_strdup (row->badge), row->is_engineer, row->active,
                         g_strdup (row->password_hash) };
  g_ptr_array_add (people, person);
}

GPtrArray *
oqc_people_list (OqcRecords *records, GError **error)
{
  g_autoptr (GPtrArray) people = g_ptr_array_new_with_free_func (person_free);

  return oqc_store_read_people (records->store, collect_person, people, error)
             ? g_steal_pointer (&people)
             : NULL;
}

static guint
count_engineers (const GPtrArray *people)
{
  guint count = 0;

  for (guint i = 0; i < people->len; i++)
    count +=
        ((OqcPerson *) people->pdata[i])->is_engineer && ((OqcPerson *) people->pdata[i])->active;
  return count;
}

gboolean
oqc_people_has_engineer (const GPtrArray *people)
{
  return count_engineers (people) > 0;
}

/* No badge is anybody's name, so one search serves for both. */
static const OqcPerson *
find_person (const GPtrArray *people, const char *name_or_badge)
{
  for (guint i = 0; i < people->len; i++)
    {
      const OqcPerson *person = people->pdata[i];

      if (g_ascii_strcasecmp (person->name, name_or_badge) == 0
          || (person->badge != NULL && g_ascii_strcasecmp (person->badge, name_or_badge) == 0))
        return person;
    }
  return NULL;
}

static gboolean
check_active (const OqcPerson *person, GError **error)
{
  return person->active
         || oqc_app_refuse (error, "the account of %s is disabled; ask an engineer to enable it",
                            person->name);
}

char *
oqc_people_identify (OqcRecords *records, const char *name_or_badge, GError **error)
{
  g_autofree char *text = oqc_label_clean (name_or_badge, "the operator's name", error);
  g_autoptr (GPtrArray) people = text != NULL ? oqc_people_list (records, error) : NULL;
  const OqcPerson *person = people != NULL ? find_person (people, text) : NULL;

  if (person != NULL)
    return check_active (person, error) ? g_strdup (person->name) : NULL;
  return people != NULL ? g_steal_pointer (&text) : NULL;
}

/* The same password gives the same bytes, however a keyboard composes its letters. */
static OqcPassword *
normalize_password (const char *password, GError **error)
{
  char *normal = g_utf8_normalize (password, -1, G_NORMALIZE_NFKC);

  if (normal == NULL)
    oqc_app_refuse (error, "the password is not UTF-8 text; type it again in a UTF-8 locale");
  else if (sodium_init () < 0)
    {
      g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_FAILED,
                           "libsodium cannot start; check that /dev/urandom can be read");
      g_clear_pointer (&normal, oqc_password_free);
    }
  return normal;
}

typedef struct
{
  guint n_wrong;
  gint64 last_wrong_s;
} Tries;

static void
count_try (gpointer data, const OqcEventRow *row)
{
  Tries *tries = data;
  OqcEventKind kind = oqc_event_kind_from_string (row->kind);
  g_autoptr (GDateTime) time = g_date_time_new_from_iso8601 (row->at, NULL);

  /* Each station has its own accounts. */
  if (row->is_foreign)
    return;
  if (kind == OQC_EVENT_WRONG_PASSWORD && time != NULL)
    *tries = (Tries){ tries->n_wrong + 1, g_date_time_to_unix (time) };
  else if (kind == OQC_EVENT_SIGN_IN || kind == OQC_EVENT_PERSON)
    tries->n_wrong = 0;
}

static gint64
find_delay_s (guint n_wrong)
{
  return n_wrong < FREE_TRIES
             ? 0
             : MIN (FIRST_DELAY_S << MIN (n_wrong - FREE_TRIES, 10), LONGEST_DELAY_S);
}

/* Returns: FALSE if the try could not be recorded. A refusal goes to @denial. */
static gboolean
try_password (OqcRecords *records, const OqcPerson *person, const char *password, GError **denial,
              GError **error)
{
  OqcEventRow event = { .person = person->name, .subject = person->name };
  Tries tries = { 0 };

  if (!oqc_store_read_events (records->store, &event, count_try, &tries, error))
    return FALSE;

  /* A clock that was put back must not lock the account until it has caught up. */
  gint64 elapsed_s = g_get_real_time () / G_USEC_PER_SEC - tries.last_wrong_s;
  gint64 wait_s = elapsed_s < 0 ? 0 : find_delay_s (tries.n_wrong) - elapsed_s;

  if (wait_s > 0)
    {
      oqc_app_refuse (denial, "%s has had %u wrong passwords in a row; try again in %d s",
                      person->name, tries.n_wrong, (int) wait_s);
      return TRUE;
    }
  event.signed_in =
      crypto_pwhash_str_verify (person->password_hash, password, strlen (password)) == 0;
  if (event.signed_in)
    return tries.n_wrong == 0 || oqc_records_log (records, OQC_EVENT_SIGN_IN, &event, error);
  if (find_delay_s (tries.n_wrong + 1) > 0)
    oqc_app_refuse (denial, "that is not the password of %s; try again in %d s", person->name,
                    (int) find_delay_s (tries.n_wrong + 1));
  else
    oqc_app_refuse (denial, "that is not the password of %s; try again", person->name);
  return oqc_records_log (records, OQC_EVENT_WRONG_PASSWORD, &event, error);
}

static const OqcPerson *
find_engineer (const GPtrArray *people, const char *name, GError **error)
{
  const OqcPerson *person = find_person (people, name);

  if (!oqc_people_has_engineer (people))
    oqc_app_refuse (error, "this needs an engineer, and there is none yet; add one with 'oqc user "
                           "add NAME --role engineer'");
  else if (person == NULL || !person->is_engineer || person->password_hash == NULL)
    g_set_error_literal (error, OQC_APP_ERROR, OQC_APP_ERROR_NO_SUCH_ENGINEER,
                         "there is no engineer of that name; 'oqc user list' shows them");
  else if (check_active (person, error))
    return person;
  return NULL;
}

OqcEngineer *
oqc_people_sign_in (OqcRecords *records, const char *name_or_badge, const char *password,
                    GError **error)
{
  g_autofree char *name = oqc_label_clean (name_or_badge, "the engineer's name", error);
  g_autoptr (OqcPassword) normal = name != NULL ? normalize_password (password, error) : NULL;
  g_autoptr (GPtrArray) people = normal != NULL ? oqc_people_list (records, error) : NULL;
  const OqcPerson *person = people != NULL ? find_engineer (people, name, error) : NULL;
  g_autoptr (GError) denial = NULL;

  /* Under the write lock, so that tries side by side are counted one after the other. */
  if (person == NULL || !oqc_store_begin (records->store, error)
      || !oqc_store_end (records->store, try_password (records, person, normal, &denial, error),
                         error))
    return NULL;
  if (denial != NULL)
    {
      g_propagate_error (error, g_steal_pointer (&denial));
      return NULL;
    }

  OqcEngineer *self = g_new (OqcEngineer, 1);

  self->name = g_strdup (person->name);
  return self;
}

static char *
hash_password (const char *password, GError **error)
{
  g_autoptr (OqcPassword) normal = normalize_password (password, error);
  char hash[crypto_pwhash_STRBYTES];

  if (normal == NULL)
    return NULL;
  if (g_utf8_strlen (normal, -1) < OQC_SHORTEST_PASSWORD)
    oqc_app_refuse (error, "the new password is too short; give at least %d characters",
                    OQC_SHORTEST_PASSWORD);
  else if (crypto_pwhash_str (hash, normal, strlen (normal), crypto_pwhash_OPSLIMIT_INTERACTIVE,
                              crypto_pwhash_MEMLIMIT_INTERACTIVE)
           != 0)
    g_set_error_literal (
        error, G_IO_ERROR, G_IO_ERROR_FAILED,
        "there is not enough memory to hash the password; close a program and try again");
  else
    return g_strdup (hash);
  return NULL;
}

static char *
describe_change (const OqcAccountChange *change, const OqcPersonRow *row)
{
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();

  if (change->is_new)
    return g_strdup (row->is_engineer ? "added as an engineer" : "added as an operator");
  if (change->password != NULL)
    g_strv_builder_add (builder, change->promote ? "engineer" : "new password");
  if (change->demote)
    g_strv_builder_add (builder, "operator");
  if (change->badge != NULL)
    g_strv_builder_add (builder, row->badge != NULL ? "new badge" : "no badge");
  if (change->enable || change->disable)
    g_strv_builder_add (builder, row->active ? "enabled" : "disabled");

  g_auto (GStrv) parts = g_strv_builder_end (builder);

  return g_strjoinv (", ", parts);
}

/* @row has the change's name, and its badge and password hash if it sets them. */
static gboolean
apply_change (OqcRecords *records, const OqcEngineer *engineer, const OqcAccountChange *change,
              OqcPersonRow row, GError **error)
{
  g_autoptr (GPtrArray) people = oqc_people_list (records, error);

  if (people == NULL)
    return FALSE;

  const OqcPerson *old = find_person (people, row.name);
  const OqcPerson *holder = row.badge != NULL ? find_person (people, row.badge) : NULL;

  if (engineer == NULL && oqc_people_has_engineer (people))
    return oqc_app_refuse (error, "only an engineer can change accounts; sign in as one");
  if (change->is_new != (old == NULL))
    return oqc_app_refuse (error,
                           change->is_new
                               ? "'%s' is taken, as a name or a badge; choose another name"
                               : "there is no account '%s'; 'oqc user list' shows them",
                           row.name);
  if (holder != NULL && holder != old)
    return oqc_app_refuse (error, "that badge stands for %s already; use another", holder->name);
  if (change->password != NULL
          ? change->demote || !(change->promote || (old != NULL && old->is_engineer))
          : change->promote)
    return oqc_app_refuse (
        error, "engineers have a password, and operators have none; choose the role to suit");
  if (old != NULL)
    {
      row.name = old->name;
      row.badge = change->badge != NULL ? row.badge : old->badge;
      row.password_hash =
          change->password != NULL || change->demote ? row.password_hash : old->password_hash;
    }
  row.is_engineer = row.password_hash != NULL;
  row.active = !change->disable && (old == NULL || old->active || change->enable);
  if (old != NULL && old->is_engineer && old->active && !(row.is_engineer && row.active)
      && count_engineers (people) == 1)
    return oqc_app_refuse (error, "%s is the last engineer; add another first", old->name);

  g_autofree char *what = describe_change (change, &row);

  if (*what == '\0')
    return oqc_app_refuse (error, "nothing about %s would change; say what should", row.name);
  return oqc_store_add_person (records->store, &row, error)
         && oqc_records_log (records, OQC_EVENT_PERSON,
                             &(OqcEventRow){ NULL, engineer != NULL ? engineer->name : row.name,
                                             engineer != NULL, NULL, row.name, what },
                             error);
}

gboolean
oqc_people_change (OqcRecords *records, const OqcEngineer *engineer, const OqcAccountChange *change,
                   GError **error)
{
  gboolean has_badge = change->badge != NULL && *change->badge != '\0';
  g_autofree char *name = oqc_label_clean (change->name, "the name", error);
  g_autofree char *badge =
      name != NULL && has_badge ? oqc_label_clean (change->badge, "the badge", error) : NULL;

  if (name == NULL || (has_badge && badge == NULL))
    return FALSE;

  g_autofree char *hash = change->password != NULL ? hash_password (change->password, error) : NULL;

  return (change->password == NULL || hash != NULL) && oqc_store_begin (records->store, error)
         && oqc_store_end (
             records->store,
             apply_change (records, engineer, change, (OqcPersonRow){ name, badge, hash }, error),
             error);
}
