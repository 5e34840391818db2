/*
 * An allocator in which each change that can be advised is really made, by defining its name as 1.
 * The other settings give it the habits of different students. bench/advice/run defines them all.
 */
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "memlib.h"
#include "mm.h"

enum { WORD = 4, USED = 1, BEFORE_USED = 2, LISTS = SIZE_CLASSES ? 24 : 1 };
enum { TAGS = FOOTERS ? WORD : 2 * WORD, LEAST = SMALLEST_BLOCK ? 16 : USUAL_SMALLEST };
enum { HAS_LISTS = FREE_LIST || SIZE_CLASSES, LARGE = 96, SLOT_LIMIT = 64, RUN = 1024 };

/* Blocks go by the offsets of their payloads. */
static char *base;
static uint32_t end, rover, heads[LISTS], open_runs[SLOT_LIMIT / 8 + 1];
static uint32_t run_in_page[1 << 20]; /* that starts in that stretch of RUN bytes */

static uint32_t *at(uint32_t offset)
{
    return (uint32_t *)(base + offset);
}

static uint32_t size_of(uint32_t block)
{
    return at(block)[-1] & ~7U;
}

static bool is_free(uint32_t block)
{
    return !(at(block)[-1] & USED);
}

static uint32_t free_before(uint32_t block)
{
    return at(block)[-1] & BEFORE_USED ? 0 : block - (at(block)[-2] & ~7U);
}

static void tag(uint32_t block, uint32_t size, bool is_used)
{
    at(block)[-1] = size | is_used | (at(block)[-1] & BEFORE_USED);
    if (!is_used || !FOOTERS)
        at(block + size)[-2] = size | is_used;
    at(block + size)[-1] = (at(block + size)[-1] & ~2U) | (is_used ? BEFORE_USED : 0);
}

static uint32_t *list_for(uint32_t size)
{
    uint32_t *head = heads;
    for (; size >= 32 && head + 1 < heads + LISTS; size /= 2)
        head++;
    return head;
}

/* A member's first word leads forwards, and its second back. */
static void link_in(uint32_t *head, uint32_t member, bool is_sorted)
{
    uint32_t before = 0;
    for (; is_sorted && *head && *head < member; head = at(*head))
        before = *head;
    at(member)[0] = *head;
    at(member)[1] = before;
    if (*head)
        at(*head)[1] = member;
    *head = member;
}

static void link_out(uint32_t *head, uint32_t member)
{
    *(at(member)[1] ? at(at(member)[1]) : head) = at(member)[0];
    if (at(member)[0])
        at(at(member)[0])[1] = at(member)[1];
}

static void enlist(uint32_t block, uint32_t size)
{
    tag(block, size, false);
    if (HAS_LISTS)
        link_in(list_for(size), block, SORTS_LISTS);
    rover = rover - block < size ? block : rover;
}

static uint32_t delist(uint32_t block)
{
    if (HAS_LISTS)
        link_out(list_for(size_of(block)), block);
    return size_of(block);
}

static uint32_t release(uint32_t block, uint32_t size)
{
    if (MERGE && is_free(block + size))
        size += delist(block + size);
    if (MERGE && free_before(block))
        size += delist(block = free_before(block));
    enlist(block, size);
    return block;
}

static bool grow(uint32_t bytes)
{
    if (mem_sbrk((int)bytes) == (void *)-1)
        return false;
    end += bytes;
    at(end)[-1] = USED;
    return true;
}

int mm_init(void)
{
    if (SLOTS)
        memset(run_in_page, 0, end / RUN * sizeof *run_in_page + WORD);
    base = mem_sbrk(8);
    end = rover = 8;
    at(end)[-1] = USED | BEFORE_USED;
    memset(heads, 0, sizeof heads);
    memset(open_runs, 0, sizeof open_runs);
    if (REUSE && !GROWTH && grow(STEP))
        enlist(8, STEP);
    return 0;
}

static uint32_t better(uint32_t best, uint32_t block, uint32_t size)
{
    return size_of(block) >= size && (!best || size_of(block) < size_of(best)) ? block : best;
}

static uint32_t find(uint32_t size)
{
    uint32_t best = 0;
    for (const uint32_t *head = list_for(size); head < heads + LISTS && HAS_LISTS && !best; head++)
        for (uint32_t block = *head; block && (FIT || !best); block = *at(block))
            best = better(best, block, size);
    uint32_t from = ROVES && !FIT ? rover : 8;
    for (int lap = 0; !HAS_LISTS && lap < 2; lap++)
        for (uint32_t block = lap ? 8 : from; block < (lap ? from : end) && (FIT || !best);
             block += size_of(block))
            best = is_free(block) ? better(best, block, size) : best;
    rover = best ? best : rover;
    return best;
}

static uint32_t length_for(size_t request)
{
    uint32_t size = ((uint32_t)request + TAGS + 7) & ~7U;
    return size < LEAST ? LEAST : size;
}

static uint32_t take_block(uint32_t size)
{
    uint32_t block = REUSE ? find(size) : 0;
    if (!block) {
        uint32_t last = GROWTH && REUSE ? free_before(end) : 0;
        uint32_t at_hand = last ? delist(last) : 0;
        uint32_t bytes = GROWTH || !REUSE || size > STEP ? size - at_hand : STEP;
        if (!grow(bytes))
            return 0;
        block = release(end - bytes - at_hand, bytes + at_hand);
    }
    uint32_t rest = delist(block) - size;
    if (!SPLIT || rest < LEAST) {
        tag(block, size + rest, true);
    } else if (ENDS && size >= LARGE) {
        enlist(block, rest);
        tag(block += rest, size, true);
    } else {
        tag(block, size, true);
        enlist(block + size, rest);
    }
    return block;
}

/* A run starts with two links, the first free slot, and the size of a slot with how many are taken.
 */
static uint32_t take_slot(uint32_t size)
{
    uint32_t *open = &open_runs[size / 8];
    uint32_t run = *open;
    if (!run) {
        if (!(run = take_block(length_for(16 + RUN / size * size))))
            return 0;
        at(run)[2] = 0;
        at(run)[3] = size << 16;
        for (uint32_t slot = run + 16; slot + size <= run + 16 + RUN; slot += size) {
            *at(slot) = at(run)[2];
            at(run)[2] = slot;
        }
        link_in(open, run_in_page[run / RUN] = run, false);
    }
    uint32_t slot = at(run)[2];
    at(run)[3]++;
    if (!(at(run)[2] = *at(slot)))
        link_out(open, run);
    return slot;
}

/* Or 0 if it is no slot. */
static uint32_t run_of(uint32_t payload)
{
    for (uint32_t back = 0; SLOTS && back < 3 && back <= payload / RUN; back++) {
        uint32_t run = run_in_page[payload / RUN - back];
        if (run && run < payload && payload < run + size_of(run))
            return run;
    }
    return 0;
}

void *mm_malloc(size_t request)
{
    uint32_t payload = SLOTS && request - 1 < SLOT_LIMIT ? take_slot(((uint32_t)request + 7) & ~7U)
                                                         : take_block(length_for(request));
    return payload ? base + payload : NULL;
}

void mm_free(void *payload)
{
    uint32_t block = (uint32_t)((char *)payload - base);
    uint32_t run = payload && REUSE ? run_of(block) : 0;
    if (run) {
        uint32_t *open = &open_runs[at(run)[3] >> 19];
        if (!(*at(block) = at(run)[2]))
            link_in(open, run, false);
        at(run)[2] = block;
        if (--at(run)[3] & 0xFFFF)
            return;
        link_out(open, run);
        run_in_page[run / RUN] = 0;
    }
    if (payload && REUSE)
        release(run ? run : block, size_of(run ? run : block));
}

static bool stretch(uint32_t block, uint32_t size)
{
    uint32_t room = size_of(block);
    uint32_t behind = size > room && is_free(block + room) ? size_of(block + room) : 0;
    if (room + behind < size && block + room + behind < end)
        return false;
    room += behind ? delist(block + room) : 0;
    uint32_t missing = room >= size                             ? 0
                       : GROWTH || !REUSE || size - room > STEP ? size - room
                                                                : STEP;
    if (missing > 0 && !grow(missing))
        return false;
    room += missing;
    rover = rover - block < room ? block : rover;
    tag(block, SPLIT && room - size >= LEAST ? size : room, true);
    if (size_of(block) < room)
        release(block + size, room - size);
    return true;
}

void *mm_realloc(void *payload, size_t request)
{
    if (!payload)
        return mm_malloc(request);
    uint32_t block = (uint32_t)((char *)payload - base);
    uint32_t run = run_of(block);
    size_t room = run ? at(run)[3] >> 16 : size_of(block) - TAGS;
    if (run ? request <= room : REALLOC && stretch(block, length_for(request)))
        return payload;
    void *moved = mm_malloc(request);
    if (moved) {
        memcpy(moved, payload, room < request ? room : request);
        mm_free(payload);
    }
    return moved;
}
