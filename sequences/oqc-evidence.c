#include "sequences/oqc-evidence.h"

#include <stdlib.h>

/* Two marks that are made by hand for one pixel lie this close. */
#define SAME_PLACE_PIXELS 2

void
oqc_evidence_clear (OqcEvidence *self)
{
  g_free (self->note);
  g_clear_pointer (&self->photo, g_bytes_unref);
  *self = (OqcEvidence){ 0 };
}

void
oqc_evidence_copy (OqcEvidence *self, const OqcEvidence *from)
{
  oqc_evidence_clear (self);
  *self = (OqcEvidence){ from->place, g_strdup (from->note), from->has_photo,
                         from->photo != NULL ? g_bytes_ref (from->photo) : NULL };
}

void
oqc_evidence_set_note (OqcEvidence *self, const char *text)
{
  g_autofree char *note = g_utf8_make_valid (text != NULL ? text : "", -1);

  for (char *c = note; *c != '\0'; c++)
    if (g_ascii_iscntrl (*c))
      *c = ' ';
  g_free (self->note);
  self->note = *g_strstrip (note) != '\0' ? g_steal_pointer (&note) : NULL;
}

void
oqc_evidence_set_photo (OqcEvidence *self, GBytes *jpeg)
{
  g_return_if_fail (jpeg == NULL || g_bytes_get_size (jpeg) <= OQC_PHOTO_MAX_BYTES);

  if (jpeg != NULL)
    g_bytes_ref (jpeg);
  g_clear_pointer (&self->photo, g_bytes_unref);
  self->photo = jpeg;
  self->has_photo = jpeg != NULL;
}

gboolean
oqc_evidence_adds_to (const OqcEvidence *self, const OqcEvidence *earlier)
{
  const OqcPixel *here = &self->place, *there = &earlier->place;

  if (self->has_photo || (self->note != NULL && g_strcmp0 (self->note, earlier->note) != 0))
    return TRUE;
  return here->known
         && (!there->known || abs ((int) here->x - (int) there->x) > SAME_PLACE_PIXELS
             || abs ((int) here->y - (int) there->y) > SAME_PLACE_PIXELS);
}
