/*
 * An explicit-list allocator in the style of a first attempt, with a switch for each of the usual
 * mistakes. FAULT_NUMBER in the environment picks one, or else the macro FAULT; with NO_FAULT it is
 * correct.
 */
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "memlib.h"
#include "mm.h"

enum fault {
    NO_FAULT,
    INVERTED_INIT_TEST,
    GIVES_UP_ON_LARGE,
    NO_ROUNDING,
    PAYLOAD_BEFORE_HEAP,
    STAYS_ON_LIST,
    REALLOC_WITHOUT_COPY,
    REALLOC_FREES_FIRST,
    REALLOC_COPIES_TOO_MUCH,
    CALLOC_WITHOUT_CLEAR,
    CALLOC_CLEARS_ONE_ELEMENT,
    FOOTER_TOO_FAR,
    FENCE_PAST_BREAK,
    NO_MERGING,
    POINTER_IN_INT,
    LINKS_4_APART,
    LINKS_STORED_IN_HALF,
    SMALLEST_BLOCK_16,
    STALE_STATIC,
    HEAD_NOT_CLEARED,
    FREE_OF_NULL,
    UNLINK_OF_LAST,
    SEARCH_STANDS_STILL,
    ENDLESS_RECURSION,
    WRONG_ASSERTION,
    EXITS,
    PRINTS_A_LOT,
    PRINTS_FOR_EVER,
    CHECKER_CRASHES,
};

#ifndef FAULT
#define FAULT NO_FAULT
#endif

/* Volatile, so that the compiler leaves each mistake as it was written. */
static volatile enum fault fault = FAULT;

__attribute__((constructor)) static void choose_fault(void)
{
    const char *number = getenv("FAULT_NUMBER");
    if (number)
        fault = (enum fault)strtol(number, NULL, 10);
}

enum { TAG = 4, CHUNK = 1024, FIRST_PAYLOAD = 16 };

static char **head; /* at the start of the heap */

static uint32_t load(const char *place)
{
    return *(const uint32_t *)place; /* NOLINT(clang-analyzer-core.NullDereference): a mistake */
}

static void store(char *place, size_t value)
{
    *(uint32_t *)place = (uint32_t)value;
}

static size_t size_of(const char *block)
{
    return load(block - TAG) & ~1U;
}

static bool is_free(const char *block)
{
    return !(load(block - TAG) & 1);
}

static void set_tags(char *block, size_t size, size_t used)
{
    store(block - TAG, size | used);
    store(block + size - TAG - TAG, size | used);
}

static char **previous_of(char *block)
{
    return (char **)block;
}

static char **next_of(char *block)
{
    return (char **)(block + (fault == LINKS_4_APART || fault == LINKS_STORED_IN_HALF ? 4 : 8));
}

static size_t smallest_block(void)
{
    return fault == SMALLEST_BLOCK_16 ? 16 : 24;
}

static void set_link(char **link, char *block)
{
    if (fault == LINKS_STORED_IN_HALF)
        store((char *)link, (uintptr_t)block);
    else
        *link = block;
}

static void link_block(char *block)
{
    set_link(previous_of(block), NULL);
    set_link(next_of(block), *head);
    if (*head)
        set_link(previous_of(*head), block);
    *head = fault == POINTER_IN_INT ? (char *)(uintptr_t)(unsigned)(uintptr_t)block : block;
}

static void unlink_block(char *block)
{
    char *previous = *previous_of(block);
    char *next = *next_of(block);
    if (next || fault == UNLINK_OF_LAST)
        *previous_of(next) = previous; /* the crash of UNLINK_OF_LAST */
    *(previous ? next_of(previous) : head) = next;
}

static char *release(char *block, size_t size)
{
    if (fault != NO_MERGING && is_free(block + size)) {
        unlink_block(block + size);
        size += size_of(block + size);
    }
    if (fault != NO_MERGING && is_free(block - TAG)) {
        size += size_of(block - TAG);
        block -= size_of(block - TAG);
        unlink_block(block);
    }
    set_tags(block, size, 0);
    link_block(block);
    return block;
}

static char *grow(size_t size)
{
    char *block = mem_sbrk((intptr_t)size);
    if (block == (void *)-1)
        return NULL;
    store(block + size - TAG, 1);
    if (fault == FENCE_PAST_BREAK)
        store(block + size + 100, 1);
    return release(block, size);
}

/* NOLINTNEXTLINE(misc-no-recursion): one of the mistakes */
static char *find(char *block, size_t size)
{
    while (block && size_of(block) < size) {
        if (fault == ENDLESS_RECURSION) {
            char *volatile found = find(block, size);
            return found;
        }
        if (fault == PRINTS_FOR_EVER)
            printf("looking at %p\n", (void *)block);
        else if (fault != SEARCH_STANDS_STILL)
            block = *next_of(block);
    }
    return block;
}

int mm_init(void)
{
    char *start = mem_sbrk(FIRST_PAYLOAD);
    if ((start == (void *)-1) != (fault == INVERTED_INIT_TEST))
        return -1;
    bool first_time = !head;
    head = (char **)start;
    if (fault != HEAD_NOT_CLEARED && (fault != STALE_STATIC || first_time))
        *head = NULL;
    store(start + FIRST_PAYLOAD - TAG - TAG, 1);
    store(start + FIRST_PAYLOAD - TAG, 1);
    return 0;
}

static size_t block_size_for(size_t request)
{
    size_t unit = fault == NO_ROUNDING ? 4 : 8;
    size_t size = (request + TAG + TAG + unit - 1) / unit * unit;
    return size < smallest_block() ? smallest_block() : size;
}

void *mm_malloc(size_t request)
{
    for (int line = 0; fault == PRINTS_A_LOT && line < 1000; line++)
        printf("{\"malloc\": %zu, \n", request);
    size_t size = block_size_for(request);
    if (fault == GIVES_UP_ON_LARGE && size > CHUNK)
        return NULL;
    if (fault == EXITS && size > CHUNK)
        exit(0);
    assert(fault != WRONG_ASSERTION || size <= CHUNK);

    char *block = find(*head, size);
    if (!block)
        block = grow(size < CHUNK ? CHUNK : size);
    if (!block)
        return NULL;
    if (fault == STAYS_ON_LIST && size_of(block) == size)
        return block;
    size_t rest = size_of(block) - size;
    unlink_block(block);
    set_tags(block, rest < smallest_block() ? size + rest : size, 1);
    if (rest >= smallest_block())
        release(block + size, rest);
    return fault == PAYLOAD_BEFORE_HEAP ? block - size : block;
}

void mm_free(void *payload)
{
    if (!payload && fault != FREE_OF_NULL)
        return;
    char *block = payload;
    size_t size = size_of(block);
    if (fault == FOOTER_TOO_FAR && !is_free(block + size))
        store(block + size, size);
    release(block, size);
}

void *mm_realloc(void *payload, size_t request)
{
    size_t old_size = payload ? size_of(payload) - TAG - TAG : 0;
    char *moved = request ? mm_malloc(request) : NULL;
    if (!moved && request)
        return NULL;
    if (fault == REALLOC_FREES_FIRST)
        mm_free(payload);
    if (moved && payload && fault != REALLOC_WITHOUT_COPY)
        memmove(moved, payload,
                old_size < request || fault == REALLOC_COPIES_TOO_MUCH ? old_size : request);
    if (fault != REALLOC_FREES_FIRST)
        mm_free(payload);
    return moved;
}

void *mm_calloc(size_t count, size_t size)
{
    void *payload = mm_malloc(count * size);
    if (payload && fault != CALLOC_WITHOUT_CLEAR)
        memset(payload, 0, fault == CALLOC_CLEARS_ONE_ELEMENT ? size : count * size);
    return payload;
}

bool mm_checkheap(int line)
{
    if (fault == CHECKER_CRASHES && size_of(*head) == 0)
        return false;
    for (char *block = (char *)head + FIRST_PAYLOAD; size_of(block); block += size_of(block)) {
        if (is_free(block) && is_free(block + size_of(block))) {
            printf("line %d: two free blocks are adjacent\n", line);
            return false;
        }
    }
    return true;
}
