#include "coverage.h"

#include <unistd.h>

#include "driver/support/support.h"
#include "launch/support/object_file.h"
#include "launch/support/process.h"

enum { KNOWN_CONSTANTS = 1021, NEAR = 40 /* bytes; more than a block's overhead */ };

/* A feature is a step from one block of code to the next, or a comparison that was close. */
static struct {
    struct search *search; /* NULL while a constructor runs */
    uintptr_t image;
    uint64_t branches, patience;
    uint32_t last_place;
    uint32_t touched_count;
    uint16_t touched[FEATURES];
    uint8_t counts[FEATURES];
    uint64_t constants[KNOWN_CONSTANTS];
} coverage;

static uint32_t place_of(const void *code)
{
    return (uint32_t)((uintptr_t)code - coverage.image);
}

static uint8_t *touch_feature(uint32_t identity)
{
    uint16_t feature = (uint16_t)(identity * 0x9E3779B1U >> 16);
    if (coverage.counts[feature] == 0)
        coverage.touched[coverage.touched_count++] = feature;
    return &coverage.counts[feature];
}

/* launch/build/symbols.c points the compiler's calls at the functions of this form. */
void mdriver_covered_pc(void)
{
    if (!coverage.search)
        return;
    uint32_t place = place_of(__builtin_return_address(0));
    coverage.search->reached[place % CODE_BYTES] = true;
    uint8_t *count = touch_feature(place + coverage.last_place * 0x85EBCA6BU);
    *count = (uint8_t)(*count + (*count < UINT8_MAX));
    coverage.last_place = place;
    if (++coverage.branches > coverage.patience)
        _exit(STATUS_ALLOCATOR_FAILED);
}

static void compare(uint64_t a, uint64_t b, const void *code)
{
    uint64_t distance = a < b ? b - a : a - b;
    uint32_t nearness = 2 * (uint32_t)(distance < 4 ? distance : 3 + distance / 4) + (a < b);
    if (distance <= NEAR)
        *touch_feature(~place_of(code) + nearness * 0xC2B2AE35U) = 1;
}

static void compare_with_constant(uint64_t constant, uint64_t value, const void *code)
{
    if (coverage.search && coverage.constants[constant % KNOWN_CONSTANTS] != constant) {
        coverage.constants[constant % KNOWN_CONSTANTS] = constant;
        learn_size(coverage.search, constant);
    }
    compare(constant, value, code);
}

void mdriver_covered_cmp4(uint32_t a, uint32_t b)
{
    compare(a, b, __builtin_return_address(0));
}

void mdriver_covered_cmp8(uint64_t a, uint64_t b)
{
    compare(a, b, __builtin_return_address(0));
}

void mdriver_covered_const_cmp4(uint32_t constant, uint32_t value)
{
    compare_with_constant(constant, value, __builtin_return_address(0));
}

void mdriver_covered_const_cmp8(uint64_t constant, uint64_t value)
{
    compare_with_constant(constant, value, __builtin_return_address(0));
}

/* The cases follow their number and their width. */
void mdriver_covered_switch(uint64_t value, const uint64_t *cases)
{
    for (uint64_t i = 0; i < cases[0]; i++)
        compare_with_constant(cases[2 + i], value, __builtin_return_address(0));
}

void mdriver_covered_other(void)
{
}

void coverage_begin_call(uint64_t branches)
{
    coverage.patience = coverage.branches + branches;
    coverage.last_place = 0;
}

bool coverage_end_call(enum request_kind kind)
{
    struct search *search = coverage.search;
    bool is_new = false;
    for (uint32_t i = 0; i < coverage.touched_count; i++) {
        uint16_t feature = coverage.touched[i];
        /* A loop is new again each time that it turns twice as often. */
        uint8_t magnitude = (uint8_t)(0x80000000U >> __builtin_clz(coverage.counts[feature]));
        uint8_t *seen = &search->seen[(feature + (unsigned)kind * 0x3779U) % FEATURES];
        is_new |= !(*seen & magnitude);
        *seen |= magnitude;
        coverage.counts[feature] = 0;
    }
    search->task.events -= (int64_t)coverage.branches;
    coverage.patience -= coverage.branches;
    coverage.branches = coverage.touched_count = 0;
    return is_new;
}

/* Where a call of the hook at this address returns to, or NULL. The compiler lists no blocks. */
__attribute__((no_sanitize_address)) static const unsigned char *
after_hook(const unsigned char *code)
{
    uint32_t word = 0;
#if defined(__x86_64__) || defined(__i386__)
    for (int i = 4; i > 0 && *code == 0xE8; i--)
        word = word << 8 | code[i];
    uintptr_t target = (uintptr_t)code + 5 + (uintptr_t)(intptr_t)(int32_t)word;
    return word && target == (uintptr_t)mdriver_covered_pc ? code + 5 : NULL;
#elif defined(__aarch64__)
    word = (uintptr_t)code % 4 == 0 ? *(const uint32_t *)code : 0;
    uintptr_t target = (uintptr_t)code + (uintptr_t)((int32_t)(word << 6) / 16);
    return word >> 26 == 0x25 && target == (uintptr_t)mdriver_covered_pc ? code + 4 : NULL;
#else
    (void)code, (void)word;
    return NULL;
#endif
}

/* The code before the first hook is part of the first block. */
static void list_blocks(struct search *search, const struct symbol *function)
{
    enum { SHORTEST_CALL = 4 };
    const unsigned char *start =
        (const unsigned char *)(coverage.image + (uintptr_t)function->address);
    const unsigned char *end = start + function->size;
    struct code_block *last = NULL;
    for (const unsigned char *code = start; code + SHORTEST_CALL < end; code++) {
        if (!after_hook(code) || search->block_count == MAX_CODE_BLOCKS)
            continue;
        if (last)
            last->end = place_of(code);
        search->blocks[search->block_count] = (struct code_block){
            place_of(last ? code : start), place_of(end), place_of(after_hook(code)) % CODE_BYTES};
        last = &search->blocks[search->block_count++];
    }
}

void coverage_open(struct search *search, bool is_guided)
{
    coverage.search = search;
    coverage.image = executable_image().start;
    if (!is_guided || search->block_count > 0)
        return;
    struct object_file program = object_read(executable_path());
    for (const struct symbol *it = program.symbols; it < program.symbols + program.count; it++)
        if (it->kind == SYMBOL_FUNCTION)
            list_blocks(search, it);
    object_free(&program);
}
