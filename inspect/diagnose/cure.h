/* Tries small edits of the source, for one with which the failure goes away. */
#ifndef INSPECT_CURE_H
#define INSPECT_CURE_H

#include "repair.h"
#include "suspects.h"

struct cure {
    struct suspect suspect; /* it has no statement if no edit is a repair */
    struct repair repair;   /* of that suspect */
    struct words texts;     /* that the suspect uses */
    const struct statement
        *helped; /* near a known suspect, an edit made more traces pass; or NULL */
};

struct cure find_cure(const struct standard *standard, const struct ranking *ranking,
                      const struct suspects *known);

#endif
