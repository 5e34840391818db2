/* How much each clue counts. */
#ifndef DRIVER_WEIGHTS_H
#define DRIVER_WEIGHTS_H

#include "clues.h"

/* The log of the odds that a line with these clues is the mistake, but for a constant. */
double weigh_clues(const struct clues *clues, const struct fault *cause);

#endif
