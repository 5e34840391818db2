/* A small trace, step by step: the stores of each request, and the heap that it leaves. */
#ifndef INSPECT_STEPS_H
#define INSPECT_STEPS_H

#include "inspect/watch/study.h"
#include "picture.h"

enum { MOST_STEPS = 500 };

struct store_view {
    enum {
        STORED_WORD,
        STORED_HEADER,
        STORED_FOOTER,
        STORED_LINK,
        STORED_ROOT,
        STORED_COPY,
        STORED_FILL
    } kind;
    char name[MAX_NAME];   /* of a word or a root */
    size_t block;          /* that it is part of; for a copy or a fill, the offset */
    uint64_t value;        /* for a copy or a fill, the length */
    bool points_into_heap; /* and then the value is an offset */
    struct tag_view tag;
    bool is_end_mark;
    struct link_view link;
    const struct code_line *line, *caller; /* or NULL */
};

struct step_view {
    uint32_t step;
    bool returned, has_block;
    size_t block, heap_size;
    const struct store_view *stores;
    size_t store_count;
    struct picture picture;
};

/* The step's next event after this one that writes to the heap or a static, or else its end. */
uint32_t next_store(const struct history *history, uint32_t index);

/* Sets value and points_into_heap. */
void view_value(struct store_view *view, const struct history *history, uint64_t value);

/* The walk is of the heap after the event's step. */
struct store_view view_store(const struct code_map *map, const struct walk *walk,
                             const struct event *event);

typedef void step_visitor(void *context, const struct step_view *view);

/* The study has learnt its layout. False if it has an obstacle. */
bool go_through_steps(struct study *study, const struct trace *trace, step_visitor *visit,
                      void *context);

#endif
