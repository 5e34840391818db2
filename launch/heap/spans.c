#include "spans.h"

#include <string.h>

#include "driver/support/support.h"

static size_t rank_of(const struct span_set *set, size_t offset)
{
    return count_starts_up_to(offset, set->spans, set->count, sizeof *set->spans);
}

static void insert(struct span_set *set, size_t index, struct span span)
{
    if (span.start == span.end)
        return;
    if (set->count == set->capacity) {
        set->capacity = 2 * set->capacity + 16;
        set->spans = resize_array(set->spans, set->capacity, sizeof *set->spans);
    }
    memmove(set->spans + index + 1, set->spans + index, (set->count++ - index) * sizeof span);
    set->spans[index] = span;
}

static struct span extract(struct span_set *set, size_t index)
{
    struct span span = set->spans[index];
    memmove(set->spans + index, set->spans + index + 1, (--set->count - index) * sizeof span);
    return span;
}

void span_set_add(struct span_set *set, struct span span)
{
    if (span.start == span.end)
        return;
    size_t index = rank_of(set, span.start);
    if (index < set->count && set->spans[index].start == span.end)
        span.end = extract(set, index).end;
    if (index > 0 && set->spans[index - 1].end == span.start)
        set->spans[index - 1].end = span.end;
    else
        insert(set, index, span);
}

void span_set_remove(struct span_set *set, struct span span)
{
    if (span.start == span.end)
        return;
    size_t index = rank_of(set, span.start) - 1;
    struct span whole = extract(set, index);
    insert(set, index, (struct span){span.end, whole.end});
    insert(set, index, (struct span){whole.start, span.start});
}

bool span_set_covers(const struct span_set *set, struct span span)
{
    size_t rank = rank_of(set, span.start);
    return span.start <= span.end && rank > 0 && span.end <= set->spans[rank - 1].end;
}

bool span_set_overlaps(const struct span_set *set, struct span span)
{
    size_t rank = rank_of(set, span.end - 1);
    return rank > 0 && span.start < set->spans[rank - 1].end;
}
