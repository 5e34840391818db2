#include "guard.h"

#include <string.h>

#include "driver/heap/memlib_control.h"
#include "driver/support/support.h"
#include "memlib.h"
#include "pattern.h"

enum { GUARD_SIZE = 128 * 1024 }; /* more than memlib opens past a new heap's break */

static struct {
    unsigned char filler;
    bool fills, saw_init;
    size_t filled; /* the heap offset up to which the filler was written */
    struct trespass trespass;
    bool refused;
    intptr_t refused_step;
} guard;

static void fill_ahead(void)
{
    if (!guard.fills)
        return;
    unsigned char *heap = mem_heap_lo();
    size_t size = mem_heapsize();
    /* The middle of a huge step stays untouched, like the middle of the block that it is for. */
    if (size > guard.filled && size - guard.filled > PATTERN_LIMIT) {
        memset(heap + guard.filled, guard.filler, PATTERN_LIMIT);
        guard.filled = size;
    }
    size_t end = (size_t)smaller(mem_accessible(), (uint64_t)size + GUARD_SIZE);
    if (end > guard.filled) {
        memset(heap + guard.filled, guard.filler, end - guard.filled);
        guard.filled = end;
    }
}

static void inspect(size_t heap_size, size_t reach)
{
    if (!guard.fills)
        return;
    size_t end = heap_size + (size_t)smaller(reach, guard.filled - heap_size);
    size_t offset = pattern_compare_byte(mem_heap_lo(), guard.filler, heap_size, end);
    if (offset != PATTERN_INTACT && guard.trespass.offset == GUARD_INTACT)
        guard.trespass = (struct trespass){offset, heap_size};
}

static void on_sbrk(size_t old_size, intptr_t step, bool granted)
{
    if (granted) {
        inspect(old_size, (size_t)step);
        fill_ahead();
    } else {
        guard.refused = true;
        guard.refused_step = step;
    }
}

/* After mem_init, its memory is zero as in the courses. */
static void on_init(void)
{
    guard.saw_init = true;
    guard.filler = 0;
}

void guard_start(unsigned char filler, bool fills)
{
    static const struct mem_observer OBSERVER = {on_sbrk, on_init};
    guard.fills = fills;
    guard.saw_init = false;
    guard.filler = filler;
    guard.filled = 0;
    guard.trespass.offset = GUARD_INTACT;
    guard.refused = false;
    mem_reset_brk();
    fill_ahead();
    mem_observe(&OBSERVER);
}

bool guard_stop(void)
{
    mem_observe(NULL);
    return guard.saw_init;
}

struct trespass guard_inspect(size_t reach)
{
    inspect(mem_heapsize(), reach);
    return guard.trespass;
}

bool guard_take_refusal(intptr_t *step)
{
    bool refused = guard.refused;
    guard.refused = false;
    *step = guard.refused_step;
    return refused;
}
