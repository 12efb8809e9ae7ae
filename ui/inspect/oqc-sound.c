#include "ui/inspect/oqc-sound.h"

#include <alsa/asoundlib.h>
#include <glib.h>
#include <math.h>

#define RATE 44100
#define LATENCY_US 100000
#define FADE_MS 8 /* without it a note clicks */
#define LOUDNESS (0.4 * G_MAXINT16)

typedef struct
{
  double hertz; /* 0 for a rest */
  guint ms;
  guint n_harmonics; /* odd ones; a small speaker carries a low note only by these */
} Note;

/* Each ends with an empty note. They differ in rhythm as well as pitch. */
static const Note tunes[][6] = {
  [OQC_SOUND_PASS] = { { 880, 90, 1 }, { 1320, 160, 1 } },
  [OQC_SOUND_FAIL] = { { 247, 280, 5 }, { 0, 50 }, { 165, 480, 5 } },
  [OQC_SOUND_TROUBLE] = { { 620, 90, 2 }, { 0, 70 }, { 620, 90, 2 }, { 0, 70 }, { 620, 90, 2 } },
};

static int playing;

static void
append_note (GArray *samples, const Note *note)
{
  guint length = RATE * note->ms / 1000;

  for (guint i = 0; i < length; i++)
    {
      double envelope = MIN (1, MIN (i, length - i) / (RATE * FADE_MS / 1000.0));
      double wave = 0;

      for (guint k = 1; k < 2 * note->n_harmonics; k += 2)
        wave += sin (2 * G_PI * k * note->hertz * i / RATE) / k;
      g_array_append_vals (samples, &(gint16){ (gint16) (LOUDNESS * envelope * wave) }, 1);
    }
}

static void
keep_quiet (const char *file, int line, const char *function, int code, const char *format,
            va_list arguments)
{
}

static gpointer
play (gpointer tune)
{
  g_autoptr (GArray) samples = g_array_new (FALSE, FALSE, sizeof (gint16));
  snd_pcm_t *device = NULL;

  for (const Note *note = tune; note->ms > 0; note++)
    append_note (samples, note);
  /* ALSA would explain at length, on standard error, that there is no sound card. */
  snd_lib_error_set_local (keep_quiet);
  if (snd_pcm_open (&device, "default", SND_PCM_STREAM_PLAYBACK, 0) == 0)
    {
      if (snd_pcm_set_params (device, SND_PCM_FORMAT_S16, SND_PCM_ACCESS_RW_INTERLEAVED, 1, RATE,
                              TRUE, LATENCY_US)
              == 0
          && snd_pcm_writei (device, samples->data, samples->len) > 0)
        snd_pcm_drain (device);
      snd_pcm_close (device);
    }
  g_atomic_int_set (&playing, FALSE);
  return NULL;
}

void
oqc_sound_play (OqcSound sound)
{
  /* Nothing waits for the thread, so a device that hangs costs only the sounds. */
  if (g_atomic_int_compare_and_exchange (&playing, FALSE, TRUE))
    g_thread_unref (g_thread_new ("sound", play, (gpointer) tunes[sound]));
}
