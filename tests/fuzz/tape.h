/* A host whose instruments answer from a tape, whatever they are asked. It opens nothing.
 *
 * A tape is what each read brings, with TAPE_MARK after each. An empty piece is a time-out on a
 * stream, and an empty packet on USB. Past the end, every read times out. */
#pragma once

#include "hw/host/oqc-host.h"

#define TAPE_MARK "\x1e\x1f"

/* With @endless it starts again at the end: an instrument that never stops talking. @bytes must
 * outlive it. Returns: (transfer full) */
OqcHost *tape_new_player (const char *bytes, gsize length, gboolean endless);
/* Appends to @tape what the streams of @inner bring. Takes @inner. Returns: (transfer full) */
OqcHost *tape_new_recorder (OqcHost *inner, GString *tape);
