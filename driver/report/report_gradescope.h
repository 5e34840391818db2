/* The results file that Gradescope reads. It appears whole or not at all. */
#ifndef DRIVER_REPORT_GRADESCOPE_H
#define DRIVER_REPORT_GRADESCOPE_H

#include "summary.h"

/* overview is what stands above the tests. */
void write_gradescope(const char *path, const struct summary *summary, const char *overview);

/* For a file that does not build. */
void write_gradescope_rejection(const char *path, const char *messages);

#endif
