/*
 * A correct allocator as the 2002 edition would have it: a team, type-punning macros, its own bool,
 * a plain inline function, libm, and global names that the driver or libc use as well.
 */
#include <math.h>
#include <string.h>

#include "memlib.h"
#include "mm.h"

team_t team = {"sample team", "first member", "id-1", "", ""};

typedef enum { false, true } bool;

#define ALIGNMENT 8
#define CLASSES 32
#define CLASS_OF(payload) (*(unsigned *)((char *)(payload)-ALIGNMENT))
#define LINK(payload) (*(void **)(payload))

void *trace_read[CLASSES]; /* the free lists */
int die, qsort, program_name;

inline unsigned class_for(size_t size)
{
    return (unsigned)ceil(log2((double)size + ALIGNMENT + sizeof(void *)));
}

int mm_init(void)
{
    memset(trace_read, 0, sizeof trace_read);
    die = qsort = program_name = true;
    return 0;
}

void *mm_malloc(size_t size)
{
    unsigned rank = class_for(size);
    char *payload = trace_read[rank];
    if (payload) {
        trace_read[rank] = LINK(payload);
        return payload;
    }
    payload = mem_sbrk(1 << rank);
    if (payload == (void *)-1)
        return NULL;
    CLASS_OF(payload + ALIGNMENT) = rank;
    return payload + ALIGNMENT;
}

void mm_free(void *payload)
{
    LINK(payload) = trace_read[CLASS_OF(payload)];
    trace_read[CLASS_OF(payload)] = payload;
}

void *mm_realloc(void *payload, size_t size)
{
    size_t old_size = ((size_t)1 << CLASS_OF(payload)) - ALIGNMENT;
    void *moved = size <= old_size ? payload : mm_malloc(size);
    if (moved && moved != payload) {
        memcpy(moved, payload, old_size);
        mm_free(payload);
    }
    return moved;
}
