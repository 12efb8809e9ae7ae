#include "hw/virtual/oqc-bench-vcd.h"

#include <errno.h>
#include <stdio.h>

#define FIRST_IDENTIFIER 'a'
/* A decoder reports an edge only once it has seen some time after it. */
#define TAIL_TICKS 1000

struct _OqcBenchVcd
{
  FILE *file;
  char *path;
  gint64 tick_ns;
  gint64 last_ns, last_tick;
  guint signals;
};

static void
write_change (gpointer user_data, gint64 time_ns, guint signals)
{
  OqcBenchVcd *self = user_data;
  guint changed = signals ^ self->signals;

  /* Edges closer than a tick keep their order, at the cost of coming a little late. */
  if (time_ns > self->last_ns)
    {
      self->last_ns = time_ns;
      self->last_tick = MAX (time_ns / self->tick_ns, self->last_tick + 1);
      fprintf (self->file, "#%" G_GINT64_FORMAT "\n", self->last_tick);
    }
  for (guint bit = 0; changed >> bit != 0; bit++)
    if (changed >> bit & 1)
      fprintf (self->file, "%u%c\n", signals >> bit & 1, FIRST_IDENTIFIER + bit);
  self->signals = signals;
}

static void
set_file_error (const char *path, int code, GError **error)
{
  g_set_error (error, G_FILE_ERROR, g_file_error_from_errno (code), "%s: %s", path,
               g_strerror (code));
}

OqcBenchVcd *
oqc_bench_vcd_new (OqcVirtualBench *bench, const char *path, GError **error)
{
  FILE *file = fopen (path, "we");
  g_auto (GStrv) names = NULL;
  OqcBenchVcd *self;

  if (file == NULL)
    {
      set_file_error (path, errno, error);
      return NULL;
    }
  self = g_new0 (OqcBenchVcd, 1);
  self->file = file;
  self->path = g_strdup (path);
  names = oqc_virtual_bench_trace (bench, write_change, self, &self->tick_ns);

  fprintf (file, "$version oqc-bench %s $end\n$timescale %d ns $end\n$scope module socket $end\n",
           OQC_VERSION, (int) self->tick_ns);
  for (guint i = 0; names[i] != NULL; i++)
    fprintf (file, "$var wire 1 %c %s $end\n", FIRST_IDENTIFIER + i, names[i]);
  fputs ("$upscope $end\n$enddefinitions $end\n#0\n", file);
  for (guint i = 0; names[i] != NULL; i++)
    fprintf (file, "0%c\n", FIRST_IDENTIFIER + i);
  return self;
}

gboolean
oqc_bench_vcd_finish (OqcBenchVcd *self, GError **error)
{
  fprintf (self->file, "#%" G_GINT64_FORMAT "\n", self->last_tick + TAIL_TICKS);
  errno = EIO;
  if (fflush (self->file) != 0 || ferror (self->file))
    {
      set_file_error (self->path, errno, error);
      return FALSE;
    }
  return TRUE;
}

void
oqc_bench_vcd_free (OqcBenchVcd *self)
{
  fclose (self->file);
  g_free (self->path);
  g_free (self);
}
