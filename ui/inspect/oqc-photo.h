/* Makes a photo that the records take out of whatever picture a camera has left. */
#pragma once

#include <gio/gio.h>

/* Blocks. Returns: (transfer full): an upright JPEG of at most OQC_PHOTO_MAX_BYTES. */
GBytes *oqc_photo_load (const char *path, GError **error);
/* The same on a thread. The GTask's pointer is the GBytes. */
void oqc_photo_load_async (gpointer source, const char *path, GCancellable *cancellable,
                           GAsyncReadyCallback callback, gpointer data);
