/* How much a report of a failure gives away. One level holds for the whole run. */
#ifndef LAUNCH_DISCLOSURE_H
#define LAUNCH_DISCLOSURE_H

#include <stdbool.h>

/* In the order of HINT_LEVELS. Each includes those before it. */
enum disclosure { DISCLOSE_NOTHING, DISCLOSE_WHAT, DISCLOSE_LINE, DISCLOSE_REPAIR };

/* Takes one of HINT_LEVELS, or "" for all. */
void limit_disclosure(const char *level);

bool may_disclose(enum disclosure level);

#endif
