/* The kinds of fault whose line follows from the record, with no ranking. */
#ifndef INSPECT_RULES_H
#define INSPECT_RULES_H

#include "chain.h"
#include "fact.h"

enum { MAX_SUSPECTS = 3 };

/* Starts out zeroed. */
struct suspects {
    struct fact list[MAX_SUSPECTS];
    size_t count;
    bool is_closed; /* there is no more to say */
};

/* Does nothing if the fact has no statement, if that is there already, or if there is no room. */
void add_suspect(struct suspects *suspects, struct fact fact);

/* The scan has a cause. */
struct suspects apply_rules(const struct scan *scan, const struct layout *layout);

#endif
