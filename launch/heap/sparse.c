#include "sparse.h"

#include <signal.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "launch/support/words.h"
#include "memlib.h"
#include "spans.h"

enum {
    PAGE = 512,           /* small, since a giant block is only touched at its ends */
    MOST_PAGES = 1 << 20, /* 512 MiB */
    SLACK = 4096,         /* past the break, as in memlib.c */
    WIDEST_ACCESS = 256,
};

struct page {
    uintptr_t start;
    _Alignas(16) unsigned char bytes[PAGE];
};

static struct {
    struct page **slots; /* a hash table that is at most half full */
    size_t slot_count, page_count;
    uintptr_t stray;
    struct span_set payloads;

    /* An access that crosses into the next page works on a copy, which is put back later. */
    _Alignas(16) unsigned char copy[WIDEST_ACCESS];
    uintptr_t copy_start;
    size_t unsaved;
} sparse;

static struct page **slot_for(uintptr_t start)
{
    size_t index = (size_t)(start / PAGE * UINT64_C(0x9E3779B97F4A7C15) >> 32);
    for (;; index++) {
        struct page **slot = &sparse.slots[index & (sparse.slot_count - 1)];
        if (!*slot || (*slot)->start == start)
            return slot;
    }
}

static struct page *find_page(uintptr_t address)
{
    return sparse.slots ? *slot_for(address - address % PAGE) : NULL;
}

static void grow_table(void)
{
    struct page **old = sparse.slots;
    size_t old_count = sparse.slot_count;
    sparse.slot_count = old_count ? 2 * old_count : 1024;
    sparse.slots = new_array(sparse.slot_count, sizeof(struct page *));
    for (size_t i = 0; i < old_count; i++)
        if (old[i])
            *slot_for(old[i]->start) = old[i];
    free((void *)old);
}

static struct page *page_to_write(uintptr_t address)
{
    struct page *page = find_page(address);
    if (page)
        return page;
    if (++sparse.page_count > MOST_PAGES) {
        fputs("The allocator has written to more than 512 MiB, all that a sparse heap holds.\n",
              stderr);
        abort();
    }
    if (2 * sparse.page_count > sparse.slot_count)
        grow_table();
    page = new_array(1, sizeof *page);
    page->start = address - address % PAGE;
    return *slot_for(page->start) = page;
}

static size_t rest_of_page(uintptr_t address, size_t size)
{
    return (size_t)smaller(size, PAGE - address % PAGE);
}

static void write_bytes(uintptr_t to, const unsigned char *from, size_t size)
{
    for (size_t part = 0; size > 0; to += part, from += part, size -= part) {
        part = rest_of_page(to, size);
        memcpy(page_to_write(to)->bytes + to % PAGE, from, part);
    }
}

static void read_bytes(unsigned char *to, uintptr_t from, size_t size)
{
    for (size_t part = 0; size > 0; to += part, from += part, size -= part) {
        const struct page *page = find_page(from);
        part = rest_of_page(from, size);
        if (page)
            memcpy(to, page->bytes + from % PAGE, part);
        else
            memset(to, 0, part);
    }
}

static void begin_access(const void *address, size_t size)
{
    size_t offset = (uintptr_t)address - (uintptr_t)mem_heap_lo();
    size_t end = mem_heapsize() + SLACK;
    write_bytes(sparse.copy_start, sparse.copy, sparse.unsaved);
    sparse.unsaved = 0;
    if (is_sparse(address) && (offset > end || size > end - offset)) {
        sparse.stray = (uintptr_t)mem_heap_lo() + (size_t)larger(offset, end);
        raise(SIGSEGV);
    }
}

void *mdriver_sparse_at(void *address, size_t size, bool is_store)
{
    if (!is_sparse(address))
        return address;
    uintptr_t start = (uintptr_t)address;
    begin_access(address, size);
    struct page *page = is_store ? page_to_write(start) : find_page(start);
    if (page && rest_of_page(start, size) == size)
        return page->bytes + start % PAGE;
    sparse.copy_start = start;
    size = (size_t)smaller(size, WIDEST_ACCESS);
    sparse.unsaved = is_store ? size : 0;
    read_bytes(sparse.copy, start, size);
    return sparse.copy;
}

/* Each argument of one call needs a copy of its own, and it is done with once the call begins. */
void *mdriver_sparse_argument(void *address, size_t size)
{
    enum { MOST_COPIES = 16 };
    static unsigned char *copies[MOST_COPIES];
    static size_t count;
    if (!is_sparse(address))
        return address;
    unsigned char **copy = &copies[count++ % MOST_COPIES];
    *copy = resize_array(*copy, size, 1);
    return sparse_move(*copy, address, size);
}

/* The part of a page that lies in a range. */
struct piece {
    unsigned char *bytes;
    size_t offset, size; /* in the range */
};

/* Those that exist, found in whichever way is shorter. The last has no bytes. */
static struct piece *pieces_of(uintptr_t start, size_t size)
{
    bool is_short = size / PAGE + 2 < sparse.slot_count;
    size_t tries = is_short ? size / PAGE + 2 : sparse.slot_count;
    struct piece *pieces = new_array(tries + 1, sizeof *pieces);
    for (size_t i = 0, count = 0; i < tries; i++) {
        struct page *page = is_short ? find_page(start + i * PAGE) : sparse.slots[i];
        uintptr_t first = page ? (uintptr_t)larger(page->start, start) : 0;
        if (page && first < page->start + PAGE && first - start < size)
            pieces[count++] = (struct piece){page->bytes + first % PAGE, first - start,
                                             rest_of_page(first, size - (first - start))};
    }
    return pieces;
}

void *sparse_fill(void *to, int byte, size_t size)
{
    if (!is_sparse(to))
        return memset(to, byte, size);
    begin_access(to, size);
    for (size_t done = 0; (unsigned char)byte != 0 && done < size;
         done += rest_of_page((uintptr_t)to + done, size))
        page_to_write((uintptr_t)to + done);
    struct piece *pieces = pieces_of((uintptr_t)to, size);
    for (const struct piece *piece = pieces; piece->bytes; piece++)
        memset(piece->bytes, byte, piece->size);
    free(pieces);
    return to;
}

/* The two ranges may overlap, so what exists of the source is set aside first. */
static void move_within(void *to, const void *from, size_t size)
{
    struct piece *pieces = pieces_of((uintptr_t)from, size);
    for (struct piece *piece = pieces; piece->bytes; piece++)
        piece->bytes = copy_array(piece->bytes, piece->size, 1);
    sparse_fill(to, 0, size);
    for (struct piece *piece = pieces; piece->bytes; piece++) {
        write_bytes((uintptr_t)to + piece->offset, piece->bytes, piece->size);
        free(piece->bytes);
    }
    free(pieces);
}

void *sparse_move(void *to, const void *from, size_t size)
{
    if (!is_sparse(to) && !is_sparse(from))
        return memmove(to, from, size);
    begin_access(from, size);
    begin_access(to, size);
    if (!is_sparse(to))
        read_bytes(to, (uintptr_t)from, size);
    else if (!is_sparse(from))
        write_bytes((uintptr_t)to, from, size);
    else
        move_within(to, from, size);
    return to;
}

uintptr_t sparse_stray_address(void)
{
    return sparse.stray;
}

static void forget_payloads(void)
{
    sparse.payloads.count = 0;
}

static void add_payload(struct span payload)
{
    span_set_add(&sparse.payloads, payload);
}

static void remove_payload(struct span payload)
{
    span_set_remove(&sparse.payloads, payload);
}

static bool overlaps_payload(struct span payload)
{
    return span_set_overlaps(&sparse.payloads, payload);
}

const struct far_heap SPARSE_HEAP = {sparse_move, forget_payloads, add_payload, remove_payload,
                                     overlaps_payload};
