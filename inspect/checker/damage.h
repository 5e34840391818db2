/* Ways to damage one thing in a sound heap, worked out from its layout. */
#ifndef INSPECT_DAMAGE_H
#define INSPECT_DAMAGE_H

#include "inspect/watch/lists.h"

enum damage_kind {
    DAMAGE_FOOTER,
    DAMAGE_SIZE,
    DAMAGE_PREVIOUS_FLAG,
    DAMAGE_NEIGHBOURS,
    DAMAGE_UNLISTED,
    DAMAGE_WRONG_LIST,
    DAMAGE_USED_ON_LIST,
    DAMAGE_WILD_LINK,
    DAMAGE_BACK_LINK,
    DAMAGE_LOOP,
    DAMAGE_END_MARK,
    DAMAGE_KINDS,
};

enum { MOST_POKES = 10 };

/* A new value is an old one plus a change, so that it holds in any build, wherever the heap is. */
struct poke {
    size_t to, from; /* heap offsets */
    unsigned width;
    int64_t change;
};

struct damage {
    struct poke pokes[MOST_POKES];
    size_t count; /* 0 if this heap offers no place for it */
    size_t block; /* that it is about */
};

/* The heap to damage: blocks of two sizes, of which every second is freed. For the caller to free.
 */
struct trace sound_trace(uint64_t largest);

/* The walk is of the heap after that trace, with its listed blocks marked. */
struct damage plan_damage(const struct walk *walk, enum damage_kind kind);

void do_damage(const struct damage *damage, unsigned char *heap);

#endif
