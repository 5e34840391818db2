/* Goes through every order of a few mallocs, frees and reallocs of three sizes, shortest first. */
#ifndef INSPECT_ORDERS_H
#define INSPECT_ORDERS_H

#include "search.h"

/* Makes the next order the start of the trial. */
void write_next_order(struct search *search);

#endif
