/* From the words of a command line to its options. */

#include "app/cli/oqc-cli.h"

#define COMMON_OPTIONS "db json version"

typedef struct
{
  const char *name;
  char short_name;
  /* Text is taken as FILENAME, the one kind that is not converted from the locale's encoding:
   * a Chinese lot name then also works under LANG=C. */
  GOptionArg kind;
  gsize offset;
  const char *value, *help;
} Option;

#define TEXT(field) G_OPTION_ARG_FILENAME, G_STRUCT_OFFSET (OqcOptions, field)
#define TEXTS(field) G_OPTION_ARG_FILENAME_ARRAY, G_STRUCT_OFFSET (OqcOptions, field)
#define FLAG(field) G_OPTION_ARG_NONE, G_STRUCT_OFFSET (OqcOptions, field), NULL

static const Option all_options[] = {
  { "module", 0, TEXT (module), "PART", "The module's part number; see 'oqc modules'" },
  { "bus", 0, TEXT (bus), "BUS",
    "i2c, spi4, spi3, 8080 or 6800; by default what the fixture is wired for" },
  { "supply", 0, TEXT (supply), "external|pump",
    "Where VCC comes from; by default as the fixture is wired" },
  { "lot", 0, TEXT (lot), "LOT", "The new lot's name; by default the next free DEMO-n" },
  { "lot-size", 0, TEXT (lot_size), "N", "Units in the lot" },
  { "size", 0, TEXT (size), "N", "Units in the lot" },
  { "operator", 0, TEXT (operator_name), "NAME", "Who does it: a name or a badge" },
  { "supplier", 0, TEXT (supplier), "NAME", "Who made the modules; each has its own history" },
  { "engineer", 0, TEXT (engineer), "NAME",
    "Who signs in; the password is asked for, or read from standard input" },
  { "reason", 0, TEXT (reason), "TEXT", "Why, for the audit trail" },
  { "serial", 0, TEXT (serial), "TEXT", "The module's serial number" },
  { "retest", 0, TEXT (retest), "N", "Test unit N again; its first verdict stands" },
  { "standard", 0, TEXT (standard), "105e|1916|100",
    "The sampling standard, or 100 to test every unit" },
  { "level", 0, TEXT (level), "LEVEL",
    "S-1 to S-4, I, II (the default) or III; for 1916, I to VII" },
  { "aql", 0, TEXT (aql), "AQL", "The acceptable quality level, such as 0.65" },
  { "severity", 0, TEXT (severity), "S", "normal (the default), tightened or reduced" },
  { "judge", 0, TEXT (judge), "WHO",
    "prompt, virtual (the default on the virtual bench) or none (outside a lot)" },
  { "seed", 0, TEXT (seed), "N", "Chooses the pick list, and the virtual modules' spread" },
  { "fault", 0, TEXTS (faults), "FAULT",
    "A fault for a virtual module, such as missing-row=5; in a lot, 3:missing-row=5" },
  { "format", 0, TEXT (format), "FORMAT",
    "text, json, csv, html, pdf or openhtf; by default as the file's name ends, else text" },
  { "output", 'o', TEXT (output), "FILE", "The file to write" },
  { "fixture", 0, TEXT (fixture), "FILE|virtual",
    "The bench; else $OQC_FIXTURE, else the configured one" },
  { "trace", 0, TEXT (trace), "FILE", "Append all adapter and instrument traffic to FILE" },
  { "db", 0, TEXT (db), "FILE", "The database; else $OQC_DB, else the one in your data folder" },
  { "json", 0, FLAG (json), "Print the result as JSON" },
  { "version", 0, FLAG (version), "Print the version" },
};

static gboolean
lists (const char *names, const char *name)
{
  g_auto (GStrv) words = g_strsplit (names, " ", -1);

  return g_strv_contains ((const char *const *) words, name);
}

static gboolean
check_text (const char *text, const char *what, GError **error)
{
  return text == NULL || g_utf8_validate (text, -1, NULL)
         || oqc_app_refuse (error, "%s is not UTF-8 text; type it again in a UTF-8 locale", what);
}

static gboolean
check_option (const OqcCommand *command, const char *name, const char *value, const char *text,
              GError **error)
{
  if (text == NULL && lists (command->required, name))
    return oqc_app_refuse (error, "'oqc %s' needs --%s %s", command->name, name, value);
  return g_str_has_prefix (value, "FILE") || check_text (text, name, error);
}

static gboolean
check_options (const OqcCommand *command, OqcOptions *options, GError **error)
{
  gboolean ok = TRUE;

  for (const Option *option = all_options; ok && option < all_options + G_N_ELEMENTS (all_options);
       option++)
    if (option->kind == G_OPTION_ARG_FILENAME)
      ok = check_option (command, option->name, option->value,
                         G_STRUCT_MEMBER (char *, options, option->offset), error);
  for (guint i = 0; ok && options->own[i].name != NULL; i++)
    {
      const OqcOwnOption *option = &options->own[i];
      GStrv texts = option->kind == OQC_OPTION_TEXTS ? options->own_values[i].texts : NULL;

      if (option->kind == OQC_OPTION_TEXT)
        ok =
            check_option (command, option->name, option->value, options->own_values[i].text, error);
      for (; ok && texts != NULL && *texts != NULL; texts++)
        ok = check_option (command, option->name, option->value, *texts, error);
    }
  return ok;
}

static guint
add_own_entries (const OqcCommand *command, OqcOptions *out, GOptionEntry *entries)
{
  static const OqcOwnOption none[] = { { NULL } };
  static const GOptionArg kinds[] = { G_OPTION_ARG_FILENAME, G_OPTION_ARG_FILENAME_ARRAY,
                                      G_OPTION_ARG_NONE };
  guint count = 0;

  out->own = command->own != NULL ? command->own : none;
  for (guint i = 0; out->own[i].name != NULL; i++)
    {
      const OqcOwnOption *option = &out->own[i];

      g_assert (i < OQC_MOST_OWN_OPTIONS);
      if (lists (command->options, option->name))
        entries[count++] = (GOptionEntry){
          option->name, 0, 0, kinds[option->kind], &out->own_values[i], option->help, option->value
        };
    }
  return count;
}

static guint
find_own (const OqcOptions *self, const char *name, OqcOptionKind kind)
{
  guint i = 0;

  while (self->own[i].name != NULL && !g_str_equal (self->own[i].name, name))
    i++;
  g_assert (self->own[i].name != NULL && self->own[i].kind == kind);
  return i;
}

const char *
oqc_options_get_text (const OqcOptions *self, const char *name)
{
  return self->own_values[find_own (self, name, OQC_OPTION_TEXT)].text;
}

GStrv
oqc_options_get_texts (const OqcOptions *self, const char *name)
{
  return self->own_values[find_own (self, name, OQC_OPTION_TEXTS)].texts;
}

gboolean
oqc_options_get_flag (const OqcOptions *self, const char *name)
{
  return self->own_values[find_own (self, name, OQC_OPTION_FLAG)].flag;
}

static gboolean
check_arguments (const OqcCommand *command, GStrv arguments, GError **error)
{
  guint count = g_strv_length (arguments);
  guint most = *command->arguments != '\0' ? 1 : 0;

  if (count < most && *command->arguments != '[')
    return oqc_app_refuse (error, "'oqc %s' needs %s", command->name, command->arguments);
  if (count > most && !g_str_has_suffix (command->arguments, "..."))
    return oqc_app_refuse (error, "'oqc %s' does not expect '%s'; see 'oqc %s --help'",
                           command->name, arguments[most], command->name);
  return TRUE;
}

static gboolean
has_own (const OqcOptions *options, const char *name)
{
  for (const OqcOwnOption *option = options->own; option->name != NULL; option++)
    if (g_str_equal (option->name, name))
      return TRUE;
  return FALSE;
}

static void
describe_required (GOptionContext *context, const OqcCommand *command)
{
  g_autoptr (GString) text = g_string_new (command->required);

  if (text->len == 0)
    return;
  g_string_replace (text, " ", ", --", 0);
  g_string_prepend (text, "Required: --");
  g_option_context_set_description (context, text->str);
}

gboolean
oqc_cli_parse (const OqcCommand *command, GStrv *argv, OqcOptions *out, GError **error)
{
  g_autofree char *usage = g_strconcat ("oqc ", command->name, NULL);
  g_autoptr (GOptionContext) context = g_option_context_new (command->arguments);
  GOptionEntry entries[G_N_ELEMENTS (all_options) + OQC_MOST_OWN_OPTIONS + 2] = {
    { G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &out->arguments },
  };
  guint n_entries = 1 + add_own_entries (command, out, entries + 1);

  for (const Option *option = all_options; option < all_options + G_N_ELEMENTS (all_options);
       option++)
    if ((lists (command->options, option->name) || lists (COMMON_OPTIONS, option->name))
        && !has_own (out, option->name))
      entries[n_entries++] = (GOptionEntry){
        option->name, option->short_name, 0, option->kind, G_STRUCT_MEMBER_P (out, option->offset),
        option->help, option->value,
      };
  g_set_prgname (usage);
  g_option_context_set_summary (context, command->summary);
  describe_required (context, command);
  g_option_context_add_main_entries (context, entries, NULL);

  g_autoptr (GError) cause = NULL;

  if (!g_option_context_parse_strv (context, argv, &cause))
    return oqc_app_refuse (error, "%s; see '%s --help'", cause->message, usage);
  if (out->arguments == NULL)
    out->arguments = g_new0 (char *, 1);
  return out->version
         || (check_options (command, out, error)
             && check_arguments (command, out->arguments, error));
}

void
oqc_options_clear (OqcOptions *self)
{
  for (const Option *option = all_options; option < all_options + G_N_ELEMENTS (all_options);
       option++)
    if (option->kind == G_OPTION_ARG_FILENAME)
      g_free (G_STRUCT_MEMBER (char *, self, option->offset));
  for (guint i = 0; self->own != NULL && self->own[i].name != NULL; i++)
    if (self->own[i].kind == OQC_OPTION_TEXT)
      g_free (self->own_values[i].text);
    else if (self->own[i].kind == OQC_OPTION_TEXTS)
      g_strfreev (self->own_values[i].texts);
  g_strfreev (self->faults);
  g_strfreev (self->arguments);
}

gboolean
oqc_cli_parse_count (const char *text, const char *option, guint min, guint *out, GError **error)
{
  guint64 value = 0;

  if (text == NULL)
    return TRUE;
  if (!g_ascii_string_to_unsigned (text, 10, min, G_MAXINT, &value, NULL))
    return oqc_app_refuse (error, "%s is '%s'; give a whole number from %u to %d, in digits alone",
                           option, text, min, G_MAXINT);
  *out = value;
  return TRUE;
}
