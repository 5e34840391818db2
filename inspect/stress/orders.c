#include "orders.h"

#include "driver/support/support.h"

enum { SIZES = 3, TINY = 8, SMALL = 72, USUAL_STEP = 1024 };

/* Two of the largest need a second step of the heap, and two tiny ones fit in a small one. */
static void start_depth(struct search *search, unsigned depth)
{
    uint64_t step = search->growth_step ? search->growth_step : USUAL_STEP;
    uint64_t largest = smaller(search->scope.largest, search->scope.room / 64);
    search->odometer = (struct odometer){
        depth, depth - 1, .sizes = {TINY, smaller(SMALL, largest), smaller(step * 3 / 4, largest)}};
}

void write_next_order(struct search *search)
{
    struct odometer *odometer = &search->odometer;
    if (odometer->depth == 0)
        start_depth(search, 1);
    unsigned uses = search->scope.reallocs ? 1 + SIZES : 1; /* of a live block */
    unsigned limits[DEEPEST_ORDER] = {0};
    uint32_t live[DEEPEST_ORDER] = {0};
    unsigned live_count = 0;
    for (unsigned i = 0; i < odometer->depth; i++) {
        limits[i] = SIZES + live_count * uses;
        unsigned choice = odometer->choices[i] % limits[i];
        struct request *request = &search->trial.requests[search->trial.count++];
        if (choice < SIZES) {
            live[live_count++] = i + 1;
            *request = (struct request){odometer->sizes[choice], i + 1, REQUEST_MALLOC};
            continue;
        }
        uint32_t *block = &live[(choice - SIZES) / uses];
        unsigned use = (choice - SIZES) % uses;
        if (use > 0) {
            *request = (struct request){odometer->sizes[use - 1], *block, REQUEST_REALLOC};
        } else {
            *request = (struct request){0, *block, REQUEST_FREE};
            *block = live[--live_count];
        }
    }
    for (unsigned i = odometer->depth; i-- > 0;) {
        if (++odometer->choices[i] < limits[i])
            return;
        odometer->choices[i] = 0;
    }
    start_depth(search, (unsigned)smaller(odometer->depth + 1, DEEPEST_ORDER));
}
