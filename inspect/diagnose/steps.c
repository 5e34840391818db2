#include "steps.h"

#include <stdlib.h>

#include "driver/support/support.h"

static void place_in_blocks(struct store_view *view, const struct walk *walk,
                            const struct event *event)
{
    const struct layout *layout = walk->layout;
    uint64_t start = event->address - walk->history->heap.start + layout->header;
    const struct block *block = block_before(walk, start - 1);
    const struct block *next = block_before(walk, start);
    bool says_used = !layout->used.bit ||
                     (((uint32_t)event->value & layout->used.bit) != 0) == layout->used.when_true;
    view->tag = (struct tag_view){TAG_SET, size_in(layout, (uint32_t)event->value), says_used,
                                  !layout->used.bit};
    view->is_end_mark = start == walk->end;
    if (view->is_end_mark || (next && next->start == start)) {
        view->kind = STORED_HEADER;
        view->block = (size_t)start;
        view->tag.is_used =
            layout->used.back == layout->header || view->is_end_mark ? says_used : next->is_used;
    } else if (block && event->address == footer_address(walk, block)) {
        view->kind = STORED_FOOTER;
        view->block = block->start;
        view->tag.is_used = layout->footers_have_flag ? says_used : block->is_used;
        view->tag.is_bare = !layout->footers_have_flag;
    }
    for (int link = 0; link < (int)layout->link_count && view->kind == STORED_WORD; link++) {
        block = block_before(walk, start - layout->header -
                                       (uint64_t)(int64_t)layout->links[link].offset);
        if (!block || event->address != link_address(walk, block, link) ||
            event->size != layout->links[link].width)
            continue;
        view->kind = STORED_LINK;
        view->block = block->start;
        view->link = (struct link_view){link_name(layout, link), .is_null = false};
        view->link.is_null = !decode_value(walk->history, event->value, layout->links[link].code,
                                           block->start, &view->link.offset);
    }
}

static void place_in_roots(struct store_view *view, const struct walk *walk,
                           const struct event *event)
{
    const struct layout *layout = walk->layout;
    for (const struct root *root = layout->roots; root < layout->roots + layout->root_count;
         root++) {
        for (uint64_t word = 0; next_root_word(walk, root, &word);) {
            if (word != event->address)
                continue;
            /* What else lies before the first block, such as a prologue, names no block. */
            view->link.is_null =
                !decode_value(walk->history, event->value, root->code, 0, &view->link.offset);
            if (!view->link.is_null && view->link.offset < layout->first)
                return;
            view->kind = STORED_ROOT;
            name_root(view->name, walk, root, word);
        }
    }
}

void view_value(struct store_view *view, const struct history *history, uint64_t value)
{
    view->points_into_heap = value - history->heap.start <= history->heap_size;
    view->value = value - (view->points_into_heap ? history->heap.start : 0);
}

struct store_view view_store(const struct code_map *map, const struct walk *walk,
                             const struct event *event)
{
    const struct history *history = walk->history;
    uint32_t line = line_of(map, event->site);
    uint32_t caller = line_of(map, caller_of(map, event->site));
    struct store_view view = {.value = event->value,
                              .line = line ? &map->lines[line] : NULL,
                              .caller = caller ? &map->lines[caller] : NULL};
    name_word(view.name, map, history, event->address);
    if (event->kind != EVENT_STORE) {
        view.kind = event->kind == EVENT_COPY ? STORED_COPY : STORED_FILL;
        return view;
    }
    view_value(&view, history, event->value);
    if (walk->layout->header && !is_static(history, event->address))
        place_in_blocks(&view, walk, event);
    if (view.kind == STORED_WORD)
        place_in_roots(&view, walk, event);
    return view;
}

uint32_t next_store(const struct history *history, uint32_t index)
{
    const struct event *events = history->tape->events;
    /* A small copy is on the tape twice, the second time as stores. */
    uint32_t copy_site = events[index].kind == EVENT_COPY ? events[index].site : NO_SITE;
    for (index++; index < history->step.end_event; index++) {
        const struct event *event = &events[index];
        if (bytes_written(event) > 0 && !(event->kind == EVENT_STORE && event->site == copy_site) &&
            word_at(history, event->address).state != WORD_OUTSIDE)
            break;
    }
    return index;
}

static void show_step(const struct code_map *map, const struct walk *walk, step_visitor *visit,
                      void *context)
{
    const struct history *history = walk->history;
    const struct step *step = &history->step;
    struct store_view *stores = new_array(step->end_event - step->first_event, sizeof *stores);
    struct step_view view = {step->at.step,
                             step->returned,
                             step->result != 0,
                             (size_t)(step->result - history->heap.start),
                             history->heap_size,
                             stores,
                             0,
                             {0}};
    for (uint32_t i = next_store(history, step->first_event); i < step->end_event;
         i = next_store(history, i))
        stores[view.store_count++] = view_store(map, walk, &map->tape->events[i]);
    picture_blocks(&view.picture, walk, (struct span){0, SIZE_MAX});
    picture_lists(&view.picture, walk, 0);
    visit(context, &view);
    picture_free(&view.picture);
    free(stores);
}

bool go_through_steps(struct study *study, const struct trace *trace, step_visitor *visit,
                      void *context)
{
    const struct tape_run *run = session_order(&study->session, trace, trace->request_count,
                                               (struct moment){PASS_FIRST, trace->request_count});
    if (!run || !study_play(study, UINT64_MAX))
        return false;
    struct history history;
    struct walk walk = {0};
    history_open(&history, study->session.tape, run);
    while (history_advance(&history, NULL, NULL)) {
        walk_heap(&walk, &history, &study->layout);
        show_step(&study->map, &walk, visit, context);
    }
    walk_free(&walk);
    history_close(&history);
    return true;
}
