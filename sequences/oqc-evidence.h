/* What an inspector can add to a flaw: where it is, a note and a photo. */
#pragma once

#include <glib.h>

/* The database takes no larger photo. */
#define OQC_PHOTO_MAX_BYTES (512 * 1024)

/* A pixel of the upright picture, from 0 at the top left. */
typedef struct
{
  gboolean known;
  guint x, y;
} OqcPixel;

/* All zero is none. */
typedef struct
{
  OqcPixel place;
  char *note; /* nullable; never empty */
  gboolean has_photo;
  GBytes *photo; /* a JPEG; NULL in a loaded lot, where oqc_records_load_photo() reads it */
} OqcEvidence;

void oqc_evidence_clear (OqcEvidence *self);
void oqc_evidence_copy (OqcEvidence *self, const OqcEvidence *from);
/* Keeps @text as one trimmed line of valid UTF-8; NULL or blanks are no note. */
void oqc_evidence_set_note (OqcEvidence *self, const char *text);
/* @jpeg is nullable, and at most OQC_PHOTO_MAX_BYTES. */
void oqc_evidence_set_photo (OqcEvidence *self, GBytes *jpeg);
/* Returns: TRUE if @self tells something that @earlier does not. */
gboolean oqc_evidence_adds_to (const OqcEvidence *self, const OqcEvidence *earlier);
