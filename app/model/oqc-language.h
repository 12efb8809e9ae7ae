/* The window's language, which does not depend on the locales that the computer has. */
#pragma once

#include <glib.h>

/* "system", "en", "zh_CN" and "zh_TW"; NULL-terminated. */
extern const char *const oqc_language_names[];

/* Once, after setlocale() and before any thread starts. It binds the catalogues that lie with the
 * program, and makes numbers keep their decimal point. Nothing may call setlocale() afterwards. */
void oqc_language_init (void);

/* Returns: (nullable): the one of oqc_language_names that "zh-Hant" or "en_GB.UTF-8" means. */
const char *oqc_language_find (const char *text);
/* @name is one of oqc_language_names. It holds for the texts that are looked up from now on. */
void oqc_language_use (const char *name);
const char *oqc_language_get (void);
