/* Talks to one of the bench's instruments in lines of text, at the address or port that the bench's
 * fixture file gives. Anything that fails ends the test. */
#pragma once

#include "hw/virtual/oqc-virtual-bench.h"

typedef struct
{
  OqcVirtualBench *bench;
  OqcHost *host;
  OqcStream *stream;
  char reply[256];
} Talk;

/* On TCP. */
Talk *talk_to_supply (const char *model);
Talk *talk_to_meter (const char *model);
/* @section is the instrument's in the fixture file. */
Talk *talk_new (const OqcVirtualSetup *setup, const char *section);
void talk_free (Talk *self);

/* Returns: (transfer full): another stream to the instrument in @section, or NULL. */
OqcStream *talk_open (Talk *self, const char *section, guint baud, GError **error);
void talk_wait_ms (Talk *self, guint ms);
void talk_set_trouble (Talk *self, const char *trouble, gboolean active);
/* Sets the adapter's C pins, and waits for the relays. */
void talk_set_controls (Talk *self, guint8 pins);

/* Exactly these bytes, in one write. */
void talk_write (Talk *self, const char *text);
/* Returns: the next line without its end, valid until the one after; NULL if none comes. */
const char *talk_listen (Talk *self);

/* For SCPI. */
const char *talk_ask (Talk *self, const char *message);
double talk_ask_number (Talk *self, const char *message);
/* Returns: the number of the error that @message causes, or 0. */
int talk_try (Talk *self, const char *message);

#define assert_reply(talk, message, expected)                                                      \
  g_assert_cmpstr (talk_ask (talk, message), ==, expected)
#define assert_reads(talk, message, expected, margin)                                              \
  g_assert_cmpfloat_with_epsilon (talk_ask_number (talk, message), expected, margin)
#define assert_taken(talk, message) g_assert_cmpint (talk_try (talk, message), ==, 0)
#define assert_refused(talk, message, error) g_assert_cmpint (talk_try (talk, message), ==, error)

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Talk, talk_free)
