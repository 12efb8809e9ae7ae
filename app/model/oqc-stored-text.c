#include "app/model/oqc-stored-text.h"

#include "app/oqc-app-error.h"
#include "app/oqc-i18n.h"

#include <string.h>

#define BLANK "%s"
#define MOST_BLANKS 4
/* Bounds the work on a text of many clauses. */
#define MOST_DEPTH 12

enum
{
  FIRST = 1 << 0,
  SECOND = 1 << 1,
};

typedef struct
{
  const char *english;
  guint
      worded; /* the blanks that hold the station's own words; a user's text is never translated */
} Form;

/* The first that fits is taken. */
static const Form forms[] = {
  { N_ ("Normal, as %s."), FIRST },
  { N_ ("Tightened, as %s."), FIRST },
  { N_ ("Reduced, as %s."), FIRST },
  { N_ ("Discontinued, as %s."), FIRST },
  { N_ ("Earlier lots: %s accepted, %s rejected.") },
  { N_ ("Lots since then: %s accepted, %s rejected.") },
  { N_ ("An engineer may consent to reduced, if production is steady: %s."), FIRST },
  { N_ ("An engineer may consent to normal, if the cause is corrected: %s."), FIRST },
  { N_ ("on %s ordered it (%s)") },
  { N_ ("no earlier lot of this part and supplier counts") },
  { N_ ("no switching rule has applied") },
  { N_ ("lot %s was rejected on reduced") },
  { N_ ("lot %s had more defectives than Ac on reduced (%s, with Ac %s and Re %s)") },
  { N_ ("2 of %s lots in a row were rejected on normal (%s and %s)") },
  { N_ ("%s lots were rejected on tightened (the last was %s)") },
  { N_ ("%s lots in a row were accepted on tightened (the last was %s)") },
  { N_ ("%s lots in a row are accepted on normal, and reduced needs %s") },
  { N_ ("%s lots in a row are accepted on tightened, and normal needs %s") },
  { N_ ("the last %s lots were accepted on normal with %s defective of %s units, and the limit "
        "number is %s") },

  { N_ ("%s is not of the form %s; scan the module's own label") },
  { N_ ("%s is the lot's label; scan the module") },
  { N_ ("%s was already inspected, as unit %s; take the next module") },
  { N_ ("%s is not on the list of lot %s; set that module aside, and check the lot") },
  { N_ ("a result was voided meanwhile, so unit %s is next, not unit %s; put that module in the "
        "socket") },
  { N_ ("unit %s of the sample is %s, not %s; put that module in the socket") },
  { N_ ("unit %s is %s, not %s; put that module in the socket") },
  { N_ ("lot %s was put on hold by %s (%s); an engineer has to lift the hold") },
  { N_ ("waived by %s (%s)") },
  { N_ ("several stations have used the name %s; write %s") },

  { N_ ("Sample %s failed, and stays switched off: %s"), SECOND },
  { N_ ("Sample %s is faulty before the test (%s): reseat it, or replace it"), SECOND },
  { N_ ("Sample %s is faulty before the test (%s): reseat it, or abandon the run and start one "
        "with another serial number"),
    SECOND },
  { N_ ("Not watched for %s, after: %s"), SECOND },
  { N_ ("The time at %s is up: confirm what the chamber shows") },
  { N_ ("Sample %s: %s"), SECOND },
};

/* Tried on the clauses of a text that no form fits as a whole. */
static const Form clauses[] = {
  { N_ ("ignored, as %s"), FIRST },
  { N_ ("not allowed, as %s"), FIRST },
  { N_ ("too large, as %s") },
  { N_ ("no size is allowed") },
  { N_ ("withdrawn") },
  { N_ ("number %s, of %s allowed with %s") },
  { N_ ("number %s, but only %s allowed with %s") },
  { N_ ("it lies outside the active area") },
  { N_ ("it reaches a contact") },
  { N_ ("it affects the picture") },
  { N_ ("outside the active area, where the same rule holds") },

  { N_ ("%s is %s, and should be at least %s"), FIRST },
  { N_ ("%s is %s, and should be at most %s"), FIRST },
  { N_ ("%s is %s, and should be %s to %s"), FIRST },
  { N_ ("bytes read back wrong") },
  { N_ ("advice") },
  { N_ ("row %s is dark or stuck on") },
  { N_ ("column %s is dark or stuck on") },
  { N_ ("row %s seems shorted") },
  { N_ ("column %s seems shorted") },
  { N_ ("no suspect line") },
  { N_ ("a short that draws no extra current would not show") },
  { N_ ("too dim for the light meter to tell") },
  { N_ ("at least this") },
  { N_ ("the dark glass is below the light meter's floor") },
  { N_ ("not measurable") },
  { N_ ("an earlier pattern failed the unit") },
  { N_ ("an earlier answer was taken back") },
  { N_ ("Stopped before the end") },
  { N_ ("Nobody answered in time, so the module was powered down") },

  { N_ ("Powering down") },
  { N_ ("FTDI adapter %s, channel %s") },
  { N_ ("FTDI adapter %s") },
  { N_ ("it was unplugged") },
  { N_ ("check its cable and power, then try again") },
  { N_ ("close that program and try again") },
  { N_ ("look at its display, switch it off and on, then try again") },
  { N_ ("plug it in and switch it on, or correct its entry in the fixture file") },
  { N_ ("the light meter sees nothing") },
  { N_ ("if the glass is lit, uncap the meter and aim it") },
  { N_ ("room light on the glass hides its contrast") },
  { N_ ("shade the module and the light meter") },
  { N_ ("Powering up") },
  { N_ ("supply %s") },
  { N_ ("meter %s") },
  { N_ ("light meter %s") },
  { N_ ("database %s has schema version %s, and this program knows up to %s") },
  { N_ ("database %s belongs to another program") },
  { N_ ("database %s") },
  { N_ ("it is not plugged in") },
  { N_ ("it has left the USB bus") },
  { N_ ("not found on USB") },
  { N_ ("not found on USB (of its kind there is %s)") },
  { N_ ("not found, as this computer offers no USB") },
  { N_ ("it did not answer in time") },
  { N_ ("it refused a USB transfer") },
  { N_ ("it closed the connection") },
  { N_ ("there is no serial port %s") },
  { N_ ("another program is using it") },
  { N_ ("permission denied") },
  { N_ ("install the udev rules, or for a serial port join the group dialout, as docs/fixture.md "
        "says") },
  { N_ ("then plug it in again") },
  { N_ ("the adapter is out of reach") },
  { N_ ("the supply is out of reach") },
  { N_ ("the module may still be powered") },
  { N_ ("switch the supply off by hand, the display channel first. The cause") },
  { N_ ("%s is at %s instead of %s") },
  { N_ ("check supply channel %s, the rail's switch and relays, and their wires") },
  { N_ ("%s draws the supply's limit of %s and stays at %s") },
  { N_ ("the display rail stays at %s after switching off") },
  { N_ ("the logic rail stays at %s after switching off") },
  { N_ ("check its switch and its relay's load") },
  { N_ ("the switch of %s does not open, and lets %s through") },
  { N_ ("look at the switch on %s, its gate driver, and that line's polarity and pull resistor") },
  { N_ ("the meter shows %s with every relay open") },
  { N_ ("look for a voltage relay that sticks") },
  { N_ ("the meter does not show the test load's current on %s") },
  { N_ ("look at the meter's fuse and current lead, the relay on %s, and the test loads on %s") },
  { N_ ("%s is bridged to %s") },
  { N_ ("no I2C acknowledge from address %s, at byte %s of %s") },
  { N_ ("the unit's result could not be saved, so it has none") },
  { N_ ("another program is inspecting it") },
  { N_ ("close that one first") },
  { N_ ("another program is holding it") },
  { N_ ("close that one and try again") },
  { N_ ("free some space on its disk") },
  { N_ ("database is locked") },
  { N_ ("database or disk is full") },
  { N_ ("database disk image is malformed") },
  { N_ ("attempt to write a readonly database") },
  { N_ ("unable to open database file") },
  { N_ ("file is not a database") },
  { N_ ("disk I/O error") },
  { N_ ("it was moved or deleted while in use") },
  { N_ ("put it back, or start this program again") },
  { N_ ("update OQC Station") },
  { N_ ("choose another file with --db") },
  { N_ ("check that its folder exists and that you may write there, or choose another file with "
        "--db") },
  { N_ ("make the file and its folder writable, or choose another file with --db") },
  { N_ ("check that it is the right file") },
  { N_ ("keep the file, and go on from a backup") },
  { N_ ("check its disk and the free space there, then try again") },

  { N_ ("the server of service '%s' cannot be used") },
  { N_ ("the server of service '%s' refused") },
  { N_ ("it does not answer") },
  { N_ ("check ~/.pg_service.conf, ~/.pgpass and the network") },

  { N_ ("added as an engineer") },
  { N_ ("added as an operator") },
  { N_ ("engineer") },
  { N_ ("operator") },
  { N_ ("new password") },
  { N_ ("new badge") },
  { N_ ("no badge") },
  { N_ ("enabled") },
  { N_ ("disabled") },

  { N_ ("All %s samples meet the criteria") },
  { N_ ("The sample meets the criteria") },
  { N_ ("It failed after %s") },
  { N_ ("Its luminance is %s of the baseline") },
  { N_ ("Its current is %s of the baseline") },
  { N_ ("It has no baseline") },
  { N_ ("It has no final check") },
  { N_ ("Out of tolerance") },
  { N_ ("Within tolerance again after %s") },
  { N_ ("The time since the last good reading does not count") },
  { N_ ("Bring the chamber to %s, and confirm what it shows") },
  { N_ ("Holding %s") },
  { N_ ("%s read %s on the chamber") },
  { N_ ("%s asked it to stop") },
  { N_ ("Stopped by %s") },
  { N_ ("Waiting for a technician to do the baseline") },
  { N_ ("Waiting for a technician to do the final check") },
  { N_ ("Waiting for a technician") },
  { N_ ("The computer stalled for %s") },
  { N_ ("it waited for a technician") },
  { N_ ("it was paused") },
  { N_ ("it was stopped") },
  { N_ ("trouble with the equipment") },
  { N_ ("its program was killed, or the computer lost power") },
  { N_ ("Paused") },
  { N_ ("Paused after the baseline") },
  { N_ ("Done") },
  { N_ ("%s draws its switch's limit of %s and stays at %s") },
  { N_ ("%s (major)"), FIRST },
  { N_ ("%s (minor)"), FIRST },
  { N_ ("%s instead of %s") },
};

/* Returns: (nullable): what stands in each blank of @english, if @text is of that form. */
static GStrv
match (const char *english, const char *text)
{
  g_auto (GStrv) fixed = g_strsplit (english, BLANK, -1);
  g_autoptr (GStrvBuilder) blanks = g_strv_builder_new ();

  if (!g_str_has_prefix (text, fixed[0]))
    return NULL;
  text += strlen (fixed[0]);
  for (guint i = 1; fixed[i] != NULL; i++)
    {
      const char *end = fixed[i + 1] != NULL                ? strstr (text, fixed[i])
                        : g_str_has_suffix (text, fixed[i]) ? strchr (text, 0) - strlen (fixed[i])
                                                            : NULL;

      if (end == NULL)
        return NULL;

      g_autofree char *blank = g_strndup (text, end - text);

      g_strv_builder_add (blanks, blank);
      text = end + strlen (fixed[i]);
    }
  return *text == '\0' ? g_strv_builder_end (blanks) : NULL;
}

static char *translate (const char *text, guint depth);

/* Returns: (nullable): @text in the translation of the first form that it fits. */
static char *
fill_form (const Form *table, gsize n_forms, const char *text, guint depth)
{
  for (const Form *form = table; form < table + n_forms; form++)
    {
      g_auto (GStrv) blanks = match (form->english, text);
      const char *words[MOST_BLANKS] = { NULL };

      if (blanks == NULL)
        continue;
      for (guint i = 0; i < MOST_BLANKS && blanks[i] != NULL; i++)
        {
          if (form->worded & 1U << i)
            {
              g_autofree char *english = blanks[i];

              blanks[i] = translate (english, depth + 1);
            }
          words[i] = blanks[i];
        }
      return g_strdup_printf (_ (form->english), words[0], words[1], words[2], words[3]);
    }
  return NULL;
}

static char *
translate (const char *text, guint depth)
{
  static const Form joints[] = { { N_ ("%s.\n%s"), FIRST | SECOND },
                                 { N_ ("%s; %s"), FIRST | SECOND },
                                 { N_ ("%s: %s"), FIRST | SECOND } };
  const char *whole = oqc_translate (text);

  if (whole != text || depth > MOST_DEPTH)
    return g_strdup (whole);

  char *result = fill_form (forms, G_N_ELEMENTS (forms), text, depth);

  if (result == NULL)
    result = fill_form (joints, G_N_ELEMENTS (joints), text, depth);
  if (result == NULL)
    result = fill_form (clauses, G_N_ELEMENTS (clauses), text, depth);
  return result != NULL ? result : g_strdup (text);
}

char *
oqc_stored_text_translate (const char *text)
{
  if (text == NULL || !g_utf8_validate (text, -1, NULL))
    return g_strdup (text);

  /* Only the reason for a severity has several sentences. */
  g_auto (GStrv) sentences = g_regex_split_simple (
      "(?<=\\.) (?=Earlier lots: |Lots since then: |An engineer may consent to )", text, 0, 0);

  for (char **sentence = sentences; *sentence != NULL; sentence++)
    {
      g_autofree char *english = *sentence;

      *sentence = translate (english, 0);
    }
  return g_strjoinv (" ", sentences);
}

char *
oqc_stored_text_from_error (const GError *error)
{
  /* A refusal is translated already, and may quote a user's text. */
  return g_error_matches (error, OQC_APP_ERROR, OQC_APP_ERROR_INVALID)
             ? g_strdup (error->message)
             : oqc_stored_text_translate (error->message);
}
