/* The lines of the allocator that no trial of a search has run. */
#ifndef INSPECT_UNRUN_H
#define INSPECT_UNRUN_H

#include "search.h"

struct unrun_lines {
    struct stretch {
        char *file, *function, *text; /* of its first line */
        unsigned first, last;
        bool is_whole_function;
    } * stretches;
    size_t count;
    bool is_known;
};

/* program is the guided driver. The result is never freed. */
struct unrun_lines find_unrun_lines(const struct search *search, const char *program);

#endif
