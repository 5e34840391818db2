/* The model's tree against a plain list, and the model against heaps worked out by hand. */
#include "inspect/advice/model.h"
#include "inspect/advice/model_heap.h"
#include "tests/programs/expect.h"

static void the_tree_agrees_with_a_list(void)
{
    enum { CELLS = 60 };
    struct node nodes[CELLS] = {{0}};
    struct tree tree = {nodes, NO_NODE};
    uint64_t state = 1;
    for (int step = 0; step < 20000; step++) {
        uint32_t index = 1 + random_below(&state, CELLS - 1);
        nodes[index].is_free = !nodes[index].is_free;
        nodes[index].key = (struct key){index / 8, index};
        if (nodes[index].is_free) {
            nodes[index].length = 1 + random_below(&state, 100);
            tree_insert(&tree, index);
        } else {
            tree_remove(&tree, index);
        }
        uint32_t from = random_below(&state, CELLS);
        uint64_t length = 1 + random_below(&state, 100);
        uint32_t first = from;
        while (first < CELLS && !(nodes[first].is_free && nodes[first].length >= length))
            first++;
        uint32_t rank = 0;
        for (uint32_t i = 0; i < from; i++)
            rank += nodes[i].is_free;
        EXPECT(tree_find(&tree, (struct key){from / 8, from}, length) == first % CELLS);
        EXPECT(tree_rank(&tree, (struct key){from / 8, from}) == rank);
    }
}

/* Blocks of 208, 24, 112 and 24 bytes. The two large ones are freed, and come again swapped. */
static uint64_t heap_of(struct design design)
{
    static struct request requests[] = {{200, 1, REQUEST_MALLOC}, {16, 2, REQUEST_MALLOC},
                                        {104, 3, REQUEST_MALLOC}, {16, 4, REQUEST_MALLOC},
                                        {0, 3, REQUEST_FREE},     {0, 1, REQUEST_FREE},
                                        {104, 5, REQUEST_MALLOC}, {200, 6, REQUEST_MALLOC}};
    enum { COUNT = sizeof requests / sizeof *requests };
    struct placement placements[COUNT] = {{0}};
    struct trace trace = {requests, NULL, COUNT, .block_count = 7};
    design.unit = design.overhead = 8;
    design.smallest = design.least_rest = 16;
    return play_model(&design, &(struct sample){NULL, &trace, placements}, COUNT).heap_size;
}

static void the_model_follows_its_design(void)
{
    EXPECT(heap_of((struct design){.reuses = false}) == 368 + 112 + 208);
    EXPECT(heap_of((struct design){.reuses = true, .order = ORDER_ADDRESS}) == 368 + 208);
    EXPECT(heap_of((struct design){.reuses = true, .order = ORDER_FIFO}) == 368);
    EXPECT(heap_of((struct design){.reuses = true, .takes_best = true}) == 368);
    EXPECT(heap_of((struct design){.reuses = true, .step = 1000}) == 1000);
}

int main(void)
{
    RUN(the_tree_agrees_with_a_list);
    RUN(the_model_follows_its_design);
    return 0;
}
