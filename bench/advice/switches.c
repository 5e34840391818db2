/*
 * An allocator in which each change that can be advised is really made, by defining its name as 1.
 * The other settings give it the habits of different students. bench/advice/run defines them all.
 * With WIDE its tags and links have 64 bits, so that it passes giant traces.
 */
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "config.h"
#include "memlib.h"
#include "mm.h"

const char mm_course[] = "lab";

#if WIDE
typedef uint64_t word;
#else
typedef uint32_t word;
#endif

enum { WORD = sizeof(word), USED = 1, BEFORE_USED = 2, BEFORE_LEAST = 4, FLAGS = 7 };
enum { TAGS = FOOTERS ? WORD : 2 * WORD, HAS_LISTS = FREE_LIST || SIZE_CLASSES };
enum { USUAL = (USUAL_SMALLEST < 4 * WORD ? 4 * WORD : USUAL_SMALLEST) + ALIGNMENT - 1 };
enum { LEAST = SMALLEST_BLOCK ? 16 : USUAL / ALIGNMENT * ALIGNMENT };
enum { CHAINED = LEAST < 4 * WORD ? LEAST : 0 }; /* a free block with one link and no footer */
enum { FINE_LISTS = FINE_CLASSES ? 16 : 0, LISTS = SIZE_CLASSES ? FINE_LISTS + 20 : 1 };
enum { LARGE = 96, SLOT_LIMIT = 64, RUN = 1024, RUN_RECORD = 4 * WORD, RUNS_END = 1 << 30 };

/* Blocks go by the offsets of their payloads. */
struct tables {
    word heads[LISTS], open_runs[SLOTS ? SLOT_LIMIT / 8 + 1 : 1];
};
enum { TABLES = STATICS ? sizeof(struct tables) : 0 };
enum { FIRST = (TABLES + WORD + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT };

static char *base;
static word end, rover, chain;
static word page_map, mapped_pages; /* a byte for each RUN bytes: where in them a run starts */

static struct tables *tables(void)
{
    static struct tables outside;
    return STATICS ? (struct tables *)base : &outside;
}

static word *at(word offset)
{
    return (word *)(base + offset);
}

static word size_of(word block)
{
    return at(block)[-1] & ~(word)FLAGS;
}

static bool is_free(word block)
{
    return !(at(block)[-1] & USED);
}

static word free_before(word block)
{
    if (at(block)[-1] & BEFORE_USED)
        return 0;
    return block -
           (CHAINED && at(block)[-1] & BEFORE_LEAST ? CHAINED : at(block)[-2] & ~(word)FLAGS);
}

static void tag(word block, word size, bool is_used)
{
    word *next_header = &at(block + size)[-1];
    at(block)[-1] = size | is_used | (at(block)[-1] & (BEFORE_USED | BEFORE_LEAST));
    if (is_used ? !FOOTERS : size > CHAINED)
        next_header[-1] = size | is_used;
    *next_header = (*next_header & ~(word)(BEFORE_USED | BEFORE_LEAST)) |
                   (is_used ? BEFORE_USED : 0) | (CHAINED && size == CHAINED ? BEFORE_LEAST : 0);
}

static word *list_for(word size)
{
    word *heads = tables()->heads;
    if (SIZE_CLASSES && size < 16 * FINE_LISTS)
        return heads + size / 16;
    word *head = heads + (SIZE_CLASSES ? FINE_LISTS : 0);
    for (; size >= 32 && head + 1 < heads + LISTS; size /= 2)
        head++;
    return head;
}

/* A member's first word leads forwards, and its second back. */
static void link_in(word *head, word member, bool is_sorted)
{
    word before = 0;
    for (; is_sorted && *head && *head < member; head = at(*head))
        before = *head;
    at(member)[0] = *head;
    at(member)[1] = before;
    if (*head)
        at(*head)[1] = member;
    *head = member;
}

static void link_out(word *head, word member)
{
    *(at(member)[1] ? at(at(member)[1]) : head) = at(member)[0];
    if (at(member)[0])
        at(at(member)[0])[1] = at(member)[1];
}

static void enlist(word block, word size)
{
    tag(block, size, false);
    if (!HAS_LISTS) {
        rover = rover - block < size ? block : rover;
    } else if (size <= CHAINED) {
        *at(block) = chain;
        chain = block;
    } else {
        link_in(list_for(size), block, SORTS_LISTS);
    }
}

static word delist(word block)
{
    if (HAS_LISTS && size_of(block) <= CHAINED) {
        word *link = &chain;
        while (*link != block)
            link = at(*link);
        *link = *at(block);
    } else if (HAS_LISTS) {
        rover = LIST_ROVES && rover == block ? *at(block) : rover;
        link_out(list_for(size_of(block)), block);
    }
    return size_of(block);
}

static word release(word block, word size)
{
    if (MERGE && is_free(block + size))
        size += delist(block + size);
    if (MERGE && free_before(block))
        size += delist(block = free_before(block));
    enlist(block, size);
    return block;
}

static bool grow(word bytes)
{
    if (mem_sbrk((intptr_t)bytes) == (void *)-1)
        return false;
    end += bytes;
    at(end)[-1] = USED;
    return true;
}

int mm_init(void)
{
    base = mem_sbrk(FIRST);
    end = FIRST;
    rover = HAS_LISTS ? 0 : FIRST;
    chain = page_map = mapped_pages = 0;
    at(end)[-1] = USED | BEFORE_USED;
    *tables() = (struct tables){{0}, {0}};
    if (REUSE && !GROWTH && grow(STEP))
        enlist(FIRST, STEP);
    return 0;
}

static word better(word best, word block, word size)
{
    return size_of(block) >= size && (!best || size_of(block) < size_of(best)) ? block : best;
}

static word search_lists(word size)
{
    enum { ROVES_HERE = LIST_ROVES > FIT + SIZE_CLASSES }; /* in one list, by first fit */
    word best = size <= CHAINED ? chain : 0;
    for (word block = ROVES_HERE ? rover : 0; block && !best; block = *at(block))
        best = better(best, block, size);
    for (const word *head = list_for(size); head < tables()->heads + LISTS && !best; head++)
        for (word block = *head; block != rover && (FIT || !best); block = *at(block))
            best = better(best, block, size);
    rover = ROVES_HERE && best && size_of(best) > CHAINED ? best : rover;
    return best;
}

static word search_blocks(word size)
{
    word best = 0;
    word from = ROVES && !FIT ? rover : FIRST;
    for (int lap = 0; lap < 2; lap++)
        for (word block = lap ? FIRST : from; block < (lap ? from : end) && (FIT || !best);
             block += size_of(block))
            best = is_free(block) ? better(best, block, size) : best;
    rover = best ? best : rover;
    return best;
}

static word length_for(size_t request)
{
    while (ROUNDS_SMALL && request > 64 && request < 512 && request & (request - 1))
        request += request & -request;
    word size = ((word)request + TAGS + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    return size < LEAST ? LEAST : size;
}

static word take_block(word size)
{
    word block = !REUSE ? 0 : HAS_LISTS ? search_lists(size) : search_blocks(size);
    if (!block) {
        word last = GROWTH && REUSE ? free_before(end) : 0;
        word at_hand = last ? delist(last) : 0;
        word bytes = GROWTH || !REUSE || size > STEP ? size - at_hand : STEP;
        if (!grow(bytes))
            return 0;
        block = release(end - bytes - at_hand, bytes + at_hand);
    }
    word rest = delist(block) - size;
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

static unsigned char *page_of(word offset)
{
    return (unsigned char *)at(page_map) + offset / RUN;
}

/* The map is an ordinary block, which moves when the runs outgrow it. */
static bool map_run(word run)
{
    if (run / RUN >= mapped_pages) {
        word pages = 2 * (run / RUN) + 64;
        word map = run < RUNS_END ? take_block(length_for(pages)) : 0;
        if (!map)
            return false;
        memset(at(map), 0, pages);
        memcpy(at(map), at(page_map), mapped_pages);
        if (page_map)
            release(page_map, size_of(page_map));
        page_map = map;
        mapped_pages = pages;
    }
    *page_of(run) = (unsigned char)(1 + run % RUN / 8);
    return true;
}

/* A run starts with two links, the first free slot, and a slot's size with how many are taken. */
static word take_slot(word size)
{
    word *open = &tables()->open_runs[size / 8];
    word run = *open;
    if (!run) {
        run = take_block(length_for(RUN_RECORD + RUN / size * size));
        if (!run || !map_run(run))
            return run; /* as an ordinary block */
        at(run)[2] = 0;
        at(run)[3] = size << 16;
        for (word slot = run + RUN_RECORD; slot + size <= run + RUN_RECORD + RUN; slot += size) {
            *at(slot) = at(run)[2];
            at(run)[2] = slot;
        }
        link_in(open, run, false);
    }
    word slot = at(run)[2];
    at(run)[3]++;
    if (!(at(run)[2] = *at(slot)))
        link_out(open, run);
    return slot;
}

/* Or 0 if it is no slot. */
static word run_of(word payload)
{
    for (word back = 0; SLOTS && back < 3 && back <= payload / RUN; back++) {
        word page = (payload / RUN - back) * RUN;
        word run =
            page / RUN < mapped_pages && *page_of(page) ? page + 8 * (*page_of(page) - 1U) : 0;
        if (run && run < payload && payload < run + size_of(run))
            return run;
    }
    return 0;
}

void *mm_malloc(size_t request)
{
    word payload = SLOTS && request - 1 < SLOT_LIMIT
                       ? take_slot(((word)request + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT)
                       : take_block(length_for(request));
    return payload ? base + payload : NULL;
}

void mm_free(void *payload)
{
    word block = (word)((char *)payload - base);
    word run = payload && REUSE ? run_of(block) : 0;
    if (run) {
        word *open = &tables()->open_runs[at(run)[3] >> 19];
        if (!(*at(block) = at(run)[2]))
            link_in(open, run, false);
        at(run)[2] = block;
        if (--at(run)[3] & 0xFFFF)
            return;
        link_out(open, run);
        *page_of(run) = 0;
    }
    if (payload && REUSE)
        release(run ? run : block, size_of(run ? run : block));
}

static bool stretch(word block, word size)
{
    word room = size_of(block);
    word behind = size > room && is_free(block + room) ? size_of(block + room) : 0;
    if (room + behind < size && block + room + behind < end)
        return false;
    room += behind ? delist(block + room) : 0;
    word missing = room >= size ? 0 : GROWTH || !REUSE || size - room > STEP ? size - room : STEP;
    if (missing > 0 && !grow(missing))
        return false;
    room += missing;
    rover = !HAS_LISTS && rover - block < room ? block : rover;
    tag(block, SPLIT && room - size >= LEAST ? size : room, true);
    if (size_of(block) < room)
        release(block + size, room - size);
    return true;
}

void *mm_realloc(void *payload, size_t request)
{
    if (!payload)
        return mm_malloc(request);
    if (request == 0) {
        mm_free(payload);
        return NULL;
    }
    word block = (word)((char *)payload - base);
    word run = run_of(block);
    size_t room = (size_t)(run ? at(run)[3] >> 16 : size_of(block) - TAGS);
    if (run || (PADS_REALLOC && request <= room) ? request <= room
                                                 : REALLOC && stretch(block, length_for(request)))
        return payload;
    void *moved = mm_malloc(request + (PADS_REALLOC ? 128 : 0));
    if (moved) {
        memcpy(moved, payload, room < request ? room : request);
        mm_free(payload);
    }
    return moved;
}
