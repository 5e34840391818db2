#include "hints.h"

#include <signal.h>

#include "driver/replay/pattern.h"
#include "driver/support/support.h"
#include "launch/build/toolchain.h"
#include "launch/report/style.h"
#include "memlib.h"
#include "rerun.h"

/* Places for the heap: where neither half of a pointer looks like a size, and where 32 bits do. */
static const uintptr_t TELLTALE_HEAP = (uintptr_t)UINT64_C(0x5A5D50000000);
static const uintptr_t LOW_HEAP = 0x10000000;
enum {
    NEAR_THE_HEAP = 4096
}; /* how far off the heap a pointer may be and still count as into it */

/* Signs of 8-byte pointers in room meant for 4-byte ones, which a child leaves for its parent. */
static struct link_evidence {
    bool cramped;     /* two pointers were stored with less than 8 bytes for each */
    bool only_halves; /* the heap holds lower halves of pointers, and no upper half at all */
} * evidence;

static bool is_lower_half(uint32_t half)
{
    return half - (uint32_t)(uintptr_t)mem_heap_lo() < mem_heapsize();
}

static bool is_upper_half(uint32_t half)
{
    return half != 0 && half == (uint32_t)((uint64_t)(uintptr_t)mem_heap_lo() >> 32);
}

/*
 * Links at payload offsets 0 and 4 leave the upper half of the second at offset 8. What stands
 * before it, in little-endian order, depends on which was stored last and which was NULL.
 */
static bool shows_overlap(uint32_t header, uint32_t first, uint32_t second)
{
    if (is_lower_half(first))
        return is_lower_half(second) || is_upper_half(second);
    return first == 0 && (second == 0 || (is_lower_half(second) && header != 0));
}

static bool is_link_half(uint32_t half)
{
    return half == 0 || is_lower_half(half) || is_upper_half(half);
}

/* A free block of 16 bytes has room for two 4-byte links. Wider ones run over its footer. */
static bool shows_overflow(const uint32_t *words)
{
    return (words[0] & ~6U) == 16 && is_link_half(words[1]) && is_link_half(words[2]) &&
           is_link_half(words[3]);
}

/* Returns whether the range holds lower halves and no upper ones. */
static bool search(size_t start, size_t end)
{
    bool any_lower = false;
    bool any_upper = false;
    uint32_t words[4]; /* a header and what follows it */
    end = (size_t)smaller(end, mem_heapsize());
    for (size_t offset = start / 8 * 8 + 4; offset + sizeof words <= end; offset += 8) {
        memcpy(words, (const char *)mem_heap_lo() + offset, sizeof words);
        any_lower |= is_lower_half(words[0]) || is_lower_half(words[1]);
        any_upper |= is_upper_half(words[0]) || is_upper_half(words[1]);
        evidence->cramped |= shows_overflow(words) || (is_upper_half(words[3]) &&
                                                       shows_overlap(words[0], words[1], words[2]));
    }
    return any_lower && !any_upper;
}

static void search_heap(bool has_failed)
{
    if (has_failed)
        evidence->only_halves = search(0, PATTERN_LIMIT);
}

static void search_near(size_t offset)
{
    enum { REACH = 48 };
    search(offset > REACH ? offset - REACH : 0, offset + REACH);
}

/* A request has just stored links there, which are soon overwritten. */
static void search_block_ends(struct live_block before, struct live_block after)
{
    const struct live_block blocks[] = {before, after};
    for (size_t i = 0; i < 2; i++) {
        if (blocks[i].size == 0)
            continue;
        size_t offset = (size_t)(blocks[i].payload - (const unsigned char *)mem_heap_lo());
        search_near(offset);
        search_near(offset + blocks[i].size);
    }
}

static bool passes(struct job rerun)
{
    return job_run(&rerun).check.failure.kind == FAILURE_NONE;
}

/* Whether the fault was at or soon after this address. */
static bool faulted_near(const struct failure *failure, uint64_t address, size_t length)
{
    return failure->has_address &&
           failure->address + (uint64_t)NEAR_THE_HEAP - address < (uint64_t)length + NEAR_THE_HEAP;
}

/* Runs with the heap where both halves of a pointer can be recognised. */
static unsigned read_telltale_run(struct job rerun)
{
    rerun.plan.heap_address = TELLTALE_HEAP;
    rerun.plan.observer =
        (struct step_observer){.passed = search_block_ends, .finish = search_heap};
    evidence = map_pages(sizeof *evidence, PAGES_SHARED);
    struct check_record record = job_run(&rerun).check;
    struct link_evidence links = *evidence;
    unmap_pages(evidence, sizeof *evidence);
    const struct failure *failure = &record.failure;
    if (failure->kind == FAILURE_NONE || failure->heap_start != TELLTALE_HEAP)
        return 0;
    if (links.cramped || faulted_near(failure, (uint64_t)TELLTALE_HEAP >> 32, NEAR_THE_HEAP))
        return HINT_WIDE_LINKS;
    if (faulted_near(failure, (uint32_t)TELLTALE_HEAP, failure->heap_size))
        return HINT_CUT_POINTER;
    /* Pointers are stored in 4 bytes, yet something followed one that is no address at all. */
    bool torn = failure->kind == FAILURE_CRASH && failure->code == SIGSEGV && !failure->has_address;
    return torn && links.only_halves ? HINT_WIDE_LINKS : 0;
}

static unsigned pointer_width_hint(struct job rerun, enum failure_kind kind)
{
    if (sizeof(void *) <= sizeof(uint32_t))
        return 0;
    unsigned hint = read_telltale_run(rerun);
    if (!hint) {
        struct job zeroed = rerun; /* junk can end the run before any pointer has been stored */
        zeroed.plan.filling = FILL_ZEROS;
        hint = read_telltale_run(zeroed);
    }
    /* Stray links also do less harm when their upper half is 0, so only wild pointers count. */
    bool wild = kind == FAILURE_CRASH || kind == FAILURE_OUTSIDE_HEAP || kind == FAILURE_HANG;
    rerun.plan.heap_address = LOW_HEAP;
    return !hint && wild && passes(rerun) ? HINT_CUT_POINTER : hint;
}

unsigned find_hints(const struct job *job, const struct failure *failure,
                    const struct finding *finding)
{
    struct job rerun = rerun_of(job, failure);
    enum fault_kind fault = finding ? finding->fault.kind : FAULT_NONE;
    if (failure->kind == FAILURE_TIMEOUT || failure->kind == FAILURE_NO_REALLOC ||
        failure->at.pass == PASS_TIMING || rerun.plan.filling == FILL_NOTHING)
        return 0;
    /* If the same requests fail on memory that they went well on, only the statics differ. */
    rerun.plan.has_one_junk = true;
    if (failure->at.pass == PASS_AGAIN && !passes(rerun))
        return HINT_STALE_STATICS;
    rerun.plan.has_one_junk = false;

    unsigned hints = 0;
    if (failure->kind == FAILURE_OUT_OF_MEMORY && failure->live_bytes < failure->heap_size / 2 &&
        fault != FAULT_OVERSIZED)
        hints |= HINT_MOSTLY_FREE;
    if (subject_of(&rerun.plan)->traits.memory != MEMORY_BREAK)
        return hints;
    /* A block that is smaller than all that are handed out is too small at any word size. */
    if (failure->at.pass == PASS_FIRST && fault != FAULT_CRAMPED)
        hints |= pointer_width_hint(rerun, failure->kind);
    /* Zeros would only hide a tag that was never written, or a write past the break. */
    if (rerun.plan.filling == FILL_JUNK && failure->kind != FAILURE_PAST_BREAK &&
        (!is_heap_fault(fault) || is_list_fault(fault))) {
        rerun.plan.filling = FILL_ZEROS;
        hints |= passes(rerun) ? HINT_NEEDS_ZEROS : 0;
    }
    return hints;
}

static const char *hint_name(enum hint hint)
{
    static const char *const NAMES[] = {"cut-pointer", "wide-links", "stale-statics", "needs-zeros",
                                        "mostly-free"};
    return NAMES[__builtin_ctz(hint)];
}

static void print_width_hint(FILE *out, const char *sign, const char *lack)
{
#if !defined(__x86_64__) || defined(__APPLE__)
    lack = lack ? lack : way_to_32_bits(false);
#endif
    print_entry(out, "hint:", "%s. If the file was written for -m32%s%s.", sign, lack ? ": " : ", ",
                lack ? lack : "use --bits 32 (for make, BITS=32)");
}

static void print_hint(FILE *out, enum hint hint, const struct failure *failure, const char *lack)
{
    switch (hint) {
    case HINT_CUT_POINTER:
        print_width_hint(out, "a pointer is cut to 32 bits, as in an int or a 4-byte word", lack);
        break;
    case HINT_WIDE_LINKS:
        print_width_hint(out, "8-byte links are stored in room for 4-byte ones", lack);
        break;
    case HINT_STALE_STATICS:
        print_entry(out, "hint:",
                    "the same requests passed the first time, so a static variable still "
                    "holds its value from then. Initializing must reset every one.");
        break;
    case HINT_NEEDS_ZEROS:
        print_entry(out, "hint:",
                    "the failure goes away with zeroed memory (--zero-heap), so something "
                    "reads heap memory before it is written.");
        break;
    case HINT_MOSTLY_FREE:
        print_entry(out, "hint:",
                    "the program holds only %s of the heap's %s. The rest may be free blocks "
                    "that are not merged or found again, or blocks that are too large.",
                    format_size(failure->live_bytes).text, format_size(failure->heap_size).text);
        break;
    }
}

void report_hints(FILE *out, unsigned hints, const struct failure *failure,
                  const char *lack_of_32_bits)
{
    for (unsigned hint = 1; hint <= hints; hint *= 2)
        if (hints & hint)
            print_hint(out, (enum hint)hint, failure, lack_of_32_bits);
}

void report_hints_as_json(struct json *json, unsigned hints)
{
    json_open(json, "hints", '[');
    for (unsigned hint = 1; hint <= hints; hint *= 2)
        if (hints & hint)
            json_text(json, NULL, hint_name((enum hint)hint));
    json_close(json, ']');
}
