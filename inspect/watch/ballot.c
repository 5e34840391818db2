#include "ballot.h"

enum { STEPS_THAT_VOTE = 90 };

static void visit_steps(const struct code_map *map, const struct layout *layout,
                        walk_visitor *visit, void *context, bool has_returned)
{
    const struct tape *tape = map->tape;
    struct walk walk = {0};
    for (uint32_t run = 0; run < tape->run_count; run++) {
        struct history history;
        history_open(&history, tape, &tape->runs[run]);
        while (history_advance(&history, NULL, NULL) && history.step.at.pass == PASS_FIRST &&
               history.step.at.step <= STEPS_THAT_VOTE) {
            if (history.step.returned != has_returned)
                continue;
            walk_heap(&walk, &history, layout);
            visit(context, &walk);
        }
        history_close(&history);
    }
    walk_free(&walk);
}

void show_each_heap(const struct code_map *map, const struct layout *layout, walk_visitor *visit,
                    void *context)
{
    visit_steps(map, layout, visit, context, true);
}

void show_each_failed_heap(const struct code_map *map, const struct layout *layout,
                           walk_visitor *visit, void *context)
{
    visit_steps(map, layout, visit, context, false);
}
