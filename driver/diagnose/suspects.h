/* Weighs the clues, and picks the few lines to name. */
#ifndef DRIVER_SUSPECTS_H
#define DRIVER_SUSPECTS_H

#include "clues.h"

enum { MAX_SUSPECTS = 5 };

/* What a line was seen to do. */
enum role {
    ROLE_RAN,
    ROLE_BRANCH, /* it runs mostly when things go wrong */
    ROLE_WROTE,
    ROLE_WROTE_EARLIER,
    ROLE_PARTNER,
    ROLE_READ,
    ROLE_FED,
    ROLE_GREW,
    ROLE_INIT,
    ROLE_WARNED,
    ROLE_SIZES,
    ROLE_STOPPED, /* only that the failure came there */
};

struct suspect {
    char *file, *function, *text;
    unsigned line;
    enum role role;
    char *callee;     /* the function that played the role for it, or NULL */
    bool is_crash;    /* the run ended here */
    bool can_stop_at; /* a debugger, in the step that went wrong */
};

struct suspects {
    struct suspect list[MAX_SUSPECTS];
    size_t count;
};

/* The first run is the one to explain, and has a cause. */
struct suspects choose_suspects(const struct code_map *map, const struct testimony *runs,
                                size_t count);
void suspects_free(struct suspects *suspects);

#endif
