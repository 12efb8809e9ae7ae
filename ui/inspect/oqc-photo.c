#include "ui/inspect/oqc-photo.h"

#include "app/oqc-i18n.h"
#include "sequences/oqc-evidence.h"

#include <gdk-pixbuf/gdk-pixbuf.h>
#include <glib/gstdio.h>

#define LONGEST_SIDE 1600
#define MOST_MEGAPIXELS 200
#define MOST_MIB 128

static GBytes *
encode (const char *path, int side, GError **error)
{
  g_autoptr (GdkPixbuf) stored = gdk_pixbuf_new_from_file_at_size (path, side, side, error);
  g_autoptr (GdkPixbuf) upright =
      stored != NULL ? gdk_pixbuf_apply_embedded_orientation (stored) : NULL;
  char *jpeg = NULL;
  gsize length = 0;

  if (upright == NULL
      || !gdk_pixbuf_save_to_buffer (upright, &jpeg, &length, "jpeg", error, "quality", "85", NULL))
    return NULL;
  return g_bytes_new_take (jpeg, length);
}

GBytes *
oqc_photo_load (const char *path, GError **error)
{
  g_autofree char *name = g_filename_display_basename (path);
  int width = 0, height = 0;
  GStatBuf status = { 0 };
  gboolean usable = g_stat (path, &status) == 0 && S_ISREG (status.st_mode);
  gboolean is_huge = usable && status.st_size > (goffset) MOST_MIB << 20;

  /* That reads no more than the header. */
  usable = usable && !is_huge && gdk_pixbuf_get_file_info (path, &width, &height) != NULL;
  if (is_huge || (double) width * height > MOST_MEGAPIXELS * 1e6)
    {
      g_set_error (error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                   _ ("%s is over %d MiB or %d megapixels. Choose a smaller photo."), name,
                   MOST_MIB, MOST_MEGAPIXELS);
      return NULL;
    }
  for (int side = MIN (MAX (width, height), LONGEST_SIDE); usable && side > 0; side = side * 3 / 4)
    {
      g_autoptr (GBytes) jpeg = encode (path, side, NULL);

      usable = jpeg != NULL;
      if (usable && g_bytes_get_size (jpeg) <= OQC_PHOTO_MAX_BYTES)
        return g_steal_pointer (&jpeg);
    }
  g_set_error (error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
               _ ("%s cannot be read as a photo. Choose a JPEG or PNG file."), name);
  return NULL;
}

static void
load_on_thread (GTask *task, gpointer source, gpointer path, GCancellable *cancellable)
{
  GError *error = NULL;
  GBytes *jpeg = oqc_photo_load (path, &error);

  if (jpeg != NULL)
    g_task_return_pointer (task, jpeg, (GDestroyNotify) g_bytes_unref);
  else
    g_task_return_error (task, error);
}

void
oqc_photo_load_async (gpointer source, const char *path, GCancellable *cancellable,
                      GAsyncReadyCallback callback, gpointer data)
{
  g_autoptr (GTask) task = g_task_new (source, cancellable, callback, data);

  g_task_set_task_data (task, g_strdup (path), g_free);
  g_task_run_in_thread (task, load_on_thread);
}
