/*
 * The lab's rules. To set your own, put an edited copy of this file into your handout, as
 * docs/teaching.md describes. make overrides the MM_ settings.
 */
#ifndef CONFIG_H
#define CONFIG_H

#define MALLOCLAB_VERSION "1.0.0"

/* Every payload starts at a multiple of this: 8 or 16. */
#ifndef MM_ALIGNMENT
#define MM_ALIGNMENT 8
#endif
#if MM_ALIGNMENT != 8 && MM_ALIGNMENT != 16
#error "the alignment must be 8 or 16"
#endif
#define ALIGNMENT MM_ALIGNMENT

/* The heap limit, unless --max-heap or a course edition sets another. */
#define DEFAULT_MAX_HEAP (1 << 30)

/* A course's file may include config.h for its course's limit. */
#if defined(MM_MAX_HEAP)
#define MAX_HEAP MM_MAX_HEAP
#elif defined(MM_INTERFACE)
#define MAX_HEAP (100 << 20)
#endif

/* The default index: points for utilization, and for being as fast as libc. */
#define UTIL_POINTS 60
#define SPEED_POINTS 40

/* Points for each trace that passes. Unlike the index, they are kept if another trace fails. */
#define TRACE_POINTS 0

/* A file with more bytes of writable static data than the limit loses the penalty, in points. */
#define STATIC_LIMIT 128
#define STATIC_PENALTY 0

/* What a report gives away: "nothing", "what", "line" or "repair". "" leaves it to --hints. */
#define HINTS ""

/* What mdriver runs when no trace is named. Those in a handout's traces/ come before ours. */
#define DEFAULT_TRACES                                                                             \
    "coalesce.rep", "alternate.rep", "grow.rep", "random.rep", "powerlaw.rep", "phases.rep",       \
        "tree.rep", "strings.rep", "cc1.rep", "gawk.rep", "git.rep", "perl.rep", "python.rep",     \
        "sqlite.rep"

#endif
