/* The heap over time: a fixed number of moments, each as bands of addresses. */
#ifndef INSPECT_COLUMNS_H
#define INSPECT_COLUMNS_H

#include "recording.h"

/*
 * A JSON list of Column (see web/data.js), for the caller to free. If the heaps do not bear the
 * layout out, the recording loses it.
 */
char *make_columns(struct recording *recording);

#endif
