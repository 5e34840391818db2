/* Finds the design whose model comes closest to what the allocator did. */
#ifndef INSPECT_FITTING_H
#define INSPECT_FITTING_H

#include "inspection.h"
#include "model.h"

/* At the deadline, it gives the best so far. */
struct design fit_design(const struct inspection *inspection, const struct sample *samples,
                         size_t count, double deadline);

#endif
