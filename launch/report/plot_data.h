/* Data for the timeline and the heap map, of one size however long the trace is. */
#ifndef LAUNCH_PLOT_DATA_H
#define LAUNCH_PLOT_DATA_H

#include "driver/replay/check.h"

/* Writes PREFIX.timeline.tsv and PREFIX.map.tsv, or dies. */
void write_plot_data(const char *prefix, const struct trace *trace,
                     const struct placement *placements);

#endif
