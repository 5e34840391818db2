#include "survey.h"

enum { SURVEYED_STEPS = 90 };

static void visit_steps(const struct code_map *map, const struct layout *layout,
                        walk_visitor *visit, void *context, bool has_returned)
{
    const struct tape *tape = map->tape;
    struct walk walk = {0};
    for (uint32_t run = 0; run < tape->run_count; run++) {
        struct history history;
        history_open(&history, tape, &tape->runs[run]);
        while (history_advance(&history, NULL, NULL) && history.step.at.pass == PASS_FIRST &&
               history.step.at.step <= SURVEYED_STEPS) {
            if (history.step.returned != has_returned)
                continue;
            walk_heap(&walk, &history, layout);
            visit(context, &walk);
        }
        history_close(&history);
    }
    walk_free(&walk);
}

void survey(const struct code_map *map, const struct layout *layout, walk_visitor *visit,
            void *context)
{
    visit_steps(map, layout, visit, context, true);
}

void survey_endings(const struct code_map *map, const struct layout *layout, walk_visitor *visit,
                    void *context)
{
    visit_steps(map, layout, visit, context, false);
}
