/* The kinds of fault whose line follows from the record, with no ranking. */
#ifndef INSPECT_RULES_H
#define INSPECT_RULES_H

#include "chain.h"
#include "deed.h"

enum { MAX_SUSPECTS = 3 };

/* Starts out zeroed. */
struct suspects {
    struct suspect list[MAX_SUSPECTS];
    size_t count;
    bool is_closed; /* there is no more to say */
};

/* Does nothing if the suspect has no statement, if that is there already, or if there is no room.
 */
void add_suspect(struct suspects *suspects, struct suspect suspect);

/* The scan has a cause. */
struct suspects apply_rules(const struct scan *scan, const struct layout *layout);

#endif
