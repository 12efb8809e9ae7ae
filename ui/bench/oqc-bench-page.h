/* The window's Bench section. */
#pragma once

#include "app/model/oqc-station-model.h"

#include <adwaita.h>

#define OQC_TYPE_BENCH_PAGE (oqc_bench_page_get_type ())
G_DECLARE_FINAL_TYPE (OqcBenchPage, oqc_bench_page, OQC, BENCH_PAGE, GtkBox)

/* @station must outlive the widget. */
void oqc_bench_page_watch (OqcBenchPage *self, OqcStationModel *station);
