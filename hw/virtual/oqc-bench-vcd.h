/* Writes the signals at the module's pins as a value change dump, while the bench runs. */
#pragma once

#include "hw/virtual/oqc-virtual-bench.h"

typedef struct _OqcBenchVcd OqcBenchVcd;

/* Starts tracing @bench, which must not run after the dump is finished or freed. */
OqcBenchVcd *oqc_bench_vcd_new (OqcVirtualBench *bench, const char *path, GError **error);
/* Fails if any write has. */
gboolean oqc_bench_vcd_finish (OqcBenchVcd *self, GError **error);
void oqc_bench_vcd_free (OqcBenchVcd *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OqcBenchVcd, oqc_bench_vcd_free)
