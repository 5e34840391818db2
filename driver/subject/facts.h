/* What the build found out about the allocator. scripts/build/facts.sh writes the values. */
#ifndef DRIVER_FACTS_H
#define DRIVER_FACTS_H

#include "course.h"

enum checker_kind {
    CHECKER_NONE,
    CHECKER_VOID, /* can only print, exit or abort */
    CHECKER_BOOL, /* true means sound */
    CHECKER_INT,  /* solutions disagree on whether 0 means sound */
};

/* Files disagree on the types, so a function is cast where it is called. */
struct entry_point {
    const char *name;      /* NULL if the course has no such function */
    void (*address)(void); /* NULL if the file leaves it out */
};

/* The course's files: those beside the source, unless a folder was named. */
struct handout {
    const char *folder;         /* or NULL */
    const struct course *rules; /* or NULL if it sets none */
    const char *origin;         /* the files that they came from */
    bool was_named, sets_scoring;
    const char *const *traces;
    const char *trace_folder; /* or NULL */
};

/* How to build the same again. */
struct recipe {
    const char *folder; /* the working directory; NULL if the rest is not known either */
    const char *const *arguments;
    const char *const *toolchain, *const *settings; /* as NAME=VALUE */
};

/* A file that was compiled, with what cksum said of it. */
struct input {
    const char *path;
    uint32_t checksum;
    uint64_t size;
};

/* A warning of the compiler's that a wrong or missing statement can cause. */
struct warning {
    const char *file; /* without its folder */
    unsigned line;
    const char *name; /* that it is about, or empty */
};

struct subject;

/* Lists end in NULL. In a plain link they are NULL themselves. */
struct facts {
    const char *name;
    const char *interface;       /* the course that it was written for */
    const char *course;          /* whose rules were chosen, or NULL */
    const char *declared_course; /* whose rules the file asks for, or NULL */
    unsigned alignment;          /* that was chosen, or 0 */

    struct entry_point init, malloc, free, realloc, calloc, checker;
    bool init_returns_bool;
    enum checker_kind checker_kind;
    const char *checker_names; /* that would have counted */
    const void *team;          /* or NULL */
    void (*adapt)(struct subject *subject);

    bool counts_work; /* it was instrumented for that */
    bool knows_footprint;
    uint64_t static_bytes;
    const char *libc_calls;

    struct handout handout;
    const char *const *notes;
    const char *home; /* the top of the lab */
    struct recipe recipe;
    const struct input *inputs;
    const struct warning *warnings;
};

struct facts mdriver_facts(void);

/* In courses/NAME/adapter.c, if there is one: changes how the subject's functions are called. */
void course_adapt(struct subject *subject);

/* Linked right after the allocator's own statics, as an adapter's are right before them. */
extern char mdriver_data_end, mdriver_bss_end;

#endif
