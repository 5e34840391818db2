/* Scenarios and deliberate damage for the textbook variant in MM_VARIANT_SOURCE. */
#include MM_VARIANT_SOURCE

#include "damage.h"
#include "fresh.h"

/* The blocks in address order, such as "48 [96] 48", with the free ones in brackets. */
static struct sentence heap_blocks(void)
{
    struct sentence words = {""};
    EXPECT_VERDICT("sound");
    for (struct block *block = first_block(); block != end_fence(); block = next_block(block))
        add_word(&words, is_free(block) ? "[%zu]" : "%zu", block_size(block));
    return words;
}

#define EXPECT_BLOCKS(wanted) EXPECT_TEXT(heap_blocks().text, (wanted))

/* Scenarios name whole block sizes, in multiples of 16, so that they hold at both alignments. */
static void *block_of_size(size_t size)
{
    return mm_malloc(size - BOTH_TAGS);
}

static void merges_on_either_side(void)
{
    start_afresh(1 << 20);
    EXPECT_BLOCKS("");
    void *blocks[6];
    for (int i = 0; i < 6; i++)
        blocks[i] = block_of_size(48);
    mm_free(blocks[1]);
    EXPECT_BLOCKS("48 [48] 48 48 48 48");
    mm_free(blocks[0]);
    EXPECT_BLOCKS("[96] 48 48 48 48");
    mm_free(blocks[2]);
    EXPECT_BLOCKS("[144] 48 48 48");
    mm_free(blocks[4]);
    mm_free(blocks[3]);
    EXPECT_BLOCKS("[240] 48");
}

static void splits_and_grows_by_what_is_missing(void)
{
    start_afresh(1 << 20);
    mm_free(block_of_size(160));
    block_of_size(48);
    EXPECT_BLOCKS("48 [112]");
    mm_free(block_of_size(208));
    EXPECT_BLOCKS("48 [208]");
    block_of_size(208 - block_size_for(0) + ALIGNMENT);
    EXPECT_BLOCKS("48 208"); /* the rest would be too small for a block */
}

static void reallocs_in_place_where_it_can(void)
{
    start_afresh(1 << 20);
    void *first = block_of_size(160);
    void *second = block_of_size(48);
    EXPECT(mm_realloc(first, 48 - BOTH_TAGS) == first);
    EXPECT_BLOCKS("48 [112] 48");
    EXPECT(mm_realloc(first, 96 - BOTH_TAGS) == first);
    EXPECT_BLOCKS("96 [64] 48");
    EXPECT(mm_realloc(second, 320 - BOTH_TAGS) == second);
    EXPECT_BLOCKS("96 [64] 320");
    EXPECT(mm_realloc(first, 176 - BOTH_TAGS) != first);
    EXPECT_BLOCKS("[160] 320 176");
}

/* Three holes of one size class, freed from the lowest address up. */
static void make_holes(void *holes[3])
{
    static const size_t SIZES[] = {208, 144, 256};
    start_afresh(1 << 20);
    for (int i = 0; i < 3; i++) {
        holes[i] = block_of_size(SIZES[i]);
        block_of_size(32);
    }
    for (int i = 0; i < 3; i++)
        mm_free(holes[i]);
    EXPECT_BLOCKS("[208] 32 [144] 32 [256] 32");
}

static void policy_picks_the_hole(void)
{
    void *holes[3];
    make_holes(holes);
    block_of_size(144);
#ifdef TEXTBOOK_LIST_H
    enum order order = MM_ORDER;
#else
    enum order order = ORDER_ADDRESS;
#endif
    /* The implicit list's rover has followed the last allocation to the end, and wraps round. */
    if (MM_FIT == FIT_BEST)
        EXPECT_BLOCKS("[208] 32 144 32 [256] 32");
    else if (order == ORDER_LIFO)
        EXPECT_BLOCKS("[208] 32 [144] 32 144 [112] 32");
    else
        EXPECT_BLOCKS("144 [64] 32 [144] 32 [256] 32");
}

static void next_fit_resumes_where_it_stopped(void)
{
    void *holes[3];
    make_holes(holes);
    void *first = block_of_size(144);
    void *second = block_of_size(144);
    mm_free(first);
    EXPECT(second == holes[1]);
    EXPECT(block_of_size(144) == holes[first == holes[0] ? 2 : 0]);
}

static void checker_names_damaged_tags(void)
{
    void *holes[3];
    make_holes(holes);
    struct block *hole = block_of(holes[1]);
    struct block *used = next_block(hole);
    EXPECT_CAUGHT(*footer_before(first_block()), 0, "fence before");
    EXPECT_CAUGHT(end_fence()->header, 0, "fence after");
    EXPECT_CAUGHT(hole->header, 148, "multiple of the alignment");
    EXPECT_CAUGHT(hole->header, 0, "minimum size");
    EXPECT_CAUGHT(hole->header, 1 << 20, "past the end");
    EXPECT_CAUGHT(*footer_before(used), 160, "header and footer differ");
    write_tags(used, 32, FREE);
    EXPECT_VERDICT("adjacent");
}

static void checker_names_a_damaged_index(void)
{
    void *holes[3];
    make_holes(holes);
#ifndef TEST_SEGREGATED
    EXPECT_CAUGHT(free_index->rover, (struct block *)((char *)block_of(holes[1]) + 16), "rover");
#endif
#ifdef TEXTBOOK_LIST_H
    struct block *hole = block_of(holes[1]);
    EXPECT_CAUGHT(links_of(hole)->next, (struct block *)4096, "does not point to a block");
    EXPECT_CAUGHT(links_of(hole)->next, next_block(hole), "used block");
    EXPECT_CAUGHT(links_of(hole)->next, hole, "back link");
    EXPECT_CAUGHT(links_of(hole)->next, NULL, "on no list");
#ifdef TEST_SEGREGATED
    EXPECT_CAUGHT(free_index->filled, 0, "a class's bit");
    free_index->filled ^= 1;
    free_index->classes[0] = free_index->classes[class_of(block_size(hole))];
    EXPECT_VERDICT("wrong size class");
    free_index->classes[0].head = NULL;
    free_index->filled ^= 1;
#endif
    /* The list's last block gives way to a forgery inside it. */
    struct block *last = links_of(hole)->next;
    struct block *forgery = (struct block *)((char *)last + 48);
    forgery->header = 144;
    *links_of(forgery) = (struct links){hole, NULL};
    EXPECT_CAUGHT(links_of(hole)->next, forgery, "not a block of the heap");
    if (MM_ORDER == ORDER_ADDRESS) {
        forgery = (struct block *)((char *)block_of(holes[0]) + 48);
        forgery->header = 144;
        *links_of(forgery) = (struct links){hole, NULL};
        EXPECT_CAUGHT(links_of(hole)->next, forgery, "address order");
    }
#endif
}

int main(void)
{
    RUN(merges_on_either_side);
    RUN(splits_and_grows_by_what_is_missing);
    RUN(reallocs_in_place_where_it_can);
    RUN(policy_picks_the_hole);
    if (MM_FIT == FIT_NEXT)
        RUN(next_fit_resumes_where_it_stopped);
    RUN(checker_names_damaged_tags);
    RUN(checker_names_a_damaged_index);
    return 0;
}
