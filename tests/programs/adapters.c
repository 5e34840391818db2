/* Honest accounting and deliberate damage for the classroom adapter in MM_VARIANT_SOURCE. */
#include MM_VARIANT_SOURCE

#include "damage.h"
#include "fresh.h"

static char *payloads[6];

/* Six blocks, of which the second and the fourth are free. */
static void make_holes(void)
{
    start_afresh(1 << 20);
    for (size_t i = 0; i < 6; i++)
        payloads[i] = mm_malloc(96);
    mm_free(payloads[1]);
    mm_free(payloads[3]);
    EXPECT_VERDICT("sound");
}

#if defined(FIRST_FIT_OWN_ARENA)
static void is_charged_for_what_it_uses(void)
{
    make_holes();
    EXPECT(mem_heapsize() == 6 * (RECORD_SIZE + 96) + RECORD_SIZE);
}

static void checker_names_damage(void)
{
    make_holes();
    struct record *used = record_of(payloads[2]);
    EXPECT_CAUGHT(used->buffer, NULL, "its own buffer");
    EXPECT_CAUGHT(used->size, -16, "size is impossible");
    EXPECT_CAUGHT(free_list->next, NULL, "does not follow");
    EXPECT_CAUGHT(free_list->next->next->next, used, "goes on");
    join(used, free_list->next);
    join(free_list, used);
    EXPECT_VERDICT("adjacent");
}
#elif defined(BUDDY_OWN_MEMORY)
static void is_charged_for_what_it_uses(void)
{
    make_holes();
    size_t tables = round_up((MAX_ORDER + 1) * sizeof(void *), ALIGNMENT);
    EXPECT(mem_heapsize() == tables + 4096);
    EXPECT(mm_malloc(10000) && mem_heapsize() == tables + 32768);
}

static void checker_names_damage(void)
{
    make_holes();
    uint64_t *used = (uint64_t *)(payloads[2] - ALIGNMENT);
    EXPECT_CAUGHT(*used, 0, "no order");
    EXPECT_CAUGHT(*used, 12, "does not fit");
    EXPECT_CAUGHT(free_list_start[20], used + 1, "leads to no block");
    insert(7, used);
    EXPECT_VERDICT("not merged");
}
#elif defined(POOL_OWN_MEMORY)
static void is_charged_for_what_it_uses(void)
{
    make_holes();
    EXPECT(mem_heapsize() == (size_t)6 * 96 + 7 * sizeof(Node));
}

static void checker_names_damage(void)
{
    make_holes();
    Node *last = blocks;
    while (last->next)
        last = last->next;
    EXPECT_CAUGHT(blocks->next, blocks, "exactly once");
    EXPECT_CAUGHT(blocks->next, NULL, "exactly once");
    EXPECT_CAUGHT(blocks->size, 80, "does not start where");
    EXPECT_CAUGHT(blocks->is_free, 1, "adjacent");
    EXPECT_CAUGHT(last->is_free, 0, "high-water mark");
    EXPECT_CAUGHT(last->size, 16, "add up");
}
#else
static void is_charged_for_what_it_uses(void)
{
    make_holes();
    EXPECT(mem_heapsize() >= SBRK_SIZE && mem_heapsize() < SBRK_SIZE + ALIGNMENT);
}

static void checker_names_damage(void)
{
    make_holes();
    metadata_t *used = (metadata_t *)payloads[2] - 1;
    EXPECT_CAUGHT(used->canary, 0, "head canary");
    EXPECT_CAUGHT(used->size, 1 << 20, "size is impossible");
    EXPECT_CAUGHT(end_of(used)[-1], 0xFF, "tail canary");
    EXPECT_CAUGHT(address_list->next_addr->prev_addr, NULL, "back links");
    EXPECT_CAUGHT(address_list->next_addr, address_list, "leads to no block");
    EXPECT_CAUGHT(size_list->next_size, size_list, "links are damaged");
    EXPECT_CAUGHT(size_list->next_size, NULL, "two lists differ");
    list_block(used, address_list->next_addr);
    EXPECT_VERDICT("adjacent");
}
#endif

/* At 32 bits, the end of such a block can lie beyond the last address. */
static void a_block_larger_than_the_heap_is_refused(void)
{
    start_afresh(20 << 20);
    for (size_t size = 32 << 20; size < INT_MAX; size += 32 << 20)
        EXPECT(!mm_malloc(size));
    EXPECT_VERDICT("sound");
}

int main(void)
{
    RUN(a_block_larger_than_the_heap_is_refused);
    RUN(is_charged_for_what_it_uses);
    RUN(checker_names_damage);
    return 0;
}
