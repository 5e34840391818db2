/* Spreads spans of the heap over equal bands of addresses, for maps. */
#ifndef LAUNCH_SHARES_H
#define LAUNCH_SHARES_H

#include "driver/replay/occupancy.h"

/* Adds to each of the bands the share of it that span covers, times sign (1 or -1). */
static inline void add_shares(double *bands, size_t band_count, size_t heap_size, struct span span,
                              double sign)
{
    double scale = (double)band_count / (double)heap_size;
    double start = (double)span.start * scale;
    double end = (double)span.end * scale;
    for (size_t band = (size_t)start; band < band_count && (double)band < end; band++) {
        double low = start > (double)band ? start : (double)band;
        double high = end < (double)band + 1 ? end : (double)band + 1;
        bands[band] += sign * (high - low);
    }
}

#endif
