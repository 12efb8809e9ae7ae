/* The sounds that end a unit, for an operator who is looking at the module. */
#pragma once

typedef enum
{
  OQC_SOUND_PASS,    /* two short notes, rising */
  OQC_SOUND_FAIL,    /* two long, low buzzes, falling */
  OQC_SOUND_TROUBLE, /* three quick beeps on one note */
} OqcSound;

/* Returns at once. Without a sound device, or while another sound plays, it does nothing. */
void oqc_sound_play (OqcSound sound);
