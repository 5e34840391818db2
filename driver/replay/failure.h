/* What went wrong, with the evidence. It holds no pointers, so it can cross from a child. */
#ifndef DRIVER_FAILURE_H
#define DRIVER_FAILURE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum failure_kind {
    FAILURE_NONE,
    FAILURE_INIT,
    FAILURE_NO_REALLOC,
    FAILURE_NULL,
    FAILURE_OUT_OF_MEMORY,
    FAILURE_MISALIGNED,
    FAILURE_OUTSIDE_HEAP,
    FAILURE_OVERLAP,
    FAILURE_REALLOC_DATA,
    FAILURE_CALLOC_DIRTY,
    FAILURE_DAMAGED,
    FAILURE_UNMAPPED,
    FAILURE_PAST_BREAK,
    FAILURE_CHECKER,
    FAILURE_CRASH,
    FAILURE_STACK_OVERFLOW,
    FAILURE_ABORT,
    FAILURE_EXIT,
    FAILURE_HANG,
    FAILURE_TIMEOUT,
    FAILURE_KINDS,
};

enum pass {
    PASS_FIRST,  /* the whole trace */
    PASS_AGAIN,  /* its start once more, after a second mm_init */
    PASS_CALLOC, /* its start with mm_calloc for mm_malloc */
    PASS_TIMING,
};

static inline const char *pass_name(enum pass pass)
{
    return (const char *const[]){"first", "again", "calloc", "timing"}[pass];
}

/* A moment in a run. Step 0 of a pass is mm_init, and step n is its nth request. */
struct moment {
    enum pass pass;
    uint32_t step;
};

static inline bool same_moment(struct moment a, struct moment b)
{
    return a.pass == b.pass && a.step == b.step;
}

struct block_note {
    uint32_t block; /* NULL_BLOCK if the note is empty */
    uint32_t step;  /* that last allocated or resized it */
    size_t offset, size;
};

/* What is worth a word, but is no failure. */
struct remarks {
    bool called_mem_init;
    bool overran; /* it wrote past the break, and was forgiven */
    uint32_t overrun_step;
    size_t overrun_offset, overrun_heap_size;
    uint32_t long_copy_step; /* a realloc that seems to have copied from the next block too, or 0 */
};

enum { MAX_FRAMES = 24, SHOWN_BYTES = 8 };

struct failure {
    enum failure_kind kind;
    struct moment at;
    bool in_checker;

    /* Damage that was traced back first showed at this step, and like this. */
    uint32_t noticed_step;
    enum failure_kind noticed_as;

    uintptr_t heap_start;
    size_t heap_size;
    uint64_t live_bytes;
    struct block_note own;    /* the request's block, as it was before the request */
    struct block_note victim; /* the block that was overlapped, damaged or lies nearest */

    uintptr_t address; /* that was returned, faulted or damaged */
    bool has_address;
    size_t byte; /* the first wrong one in the victim */
    unsigned char expected[SHOWN_BYTES], found[SHOWN_BYTES];
    unsigned shown_bytes;

    intptr_t refused_step; /* by mem_sbrk */
    bool refused;
    int code;       /* the signal, or the exit status */
    double seconds; /* the limit that was passed */

    uintptr_t frames[MAX_FRAMES]; /* of a crash, innermost first, if note_crash takes them */
    unsigned frame_count;
};

#endif
