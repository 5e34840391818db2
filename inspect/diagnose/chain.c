#include "chain.h"

#include <stdlib.h>

#include "driver/support/support.h"

enum { NEAR = 64, TAG_REACH = 16, SLICE_FOR_CHAIN = 60 }; /* NEAR: from a pointer to its fields */

struct goal {
    struct input input;
    uint32_t before; /* the event */
    uint64_t value;
    bool is_address; /* otherwise it was stored, and must have been loaded just so */
};

static bool is_within(uint64_t a, uint64_t b, uintptr_t reach)
{
    return (uintptr_t)(a - b) + reach <= 2 * reach;
}

static bool gives_as_pointer(const struct event *load, struct goal goal, uint64_t heap_start)
{
    if (!goal.is_address)
        return load->value == goal.value && load->size >= WORD_SIZE;
    if (is_near_null(goal.value))
        return load->size == sizeof(void *) && is_within(load->value, goal.value, NEAR) &&
               (load->value == 0 || (load->value - goal.value) % WORD_SIZE == 0);
    return is_within(load->value, goal.value, NEAR) ||
           is_within((uint64_t)(int32_t)load->value, goal.value, NEAR) ||
           (load->value > 1 && load->value % WORD_SIZE == 0 &&
            is_within(heap_start + load->value, goal.value, 2 * WORD_SIZE) &&
            !is_within(load->address, heap_start, NEAR));
}

/* A size leads from its tag, forwards or backwards, to about a payload: a tag or link is there. */
static enum use use_of(const struct event *load, struct goal goal, uint64_t heap_start)
{
    const uint64_t sizes[] = {load->value, (uint32_t)load->value, (uint64_t)(int32_t)load->value};
    if (gives_as_pointer(load, goal, heap_start))
        return USED_AS_POINTER;
    for (size_t i = 0; goal.is_address && i < sizeof sizes / sizeof *sizes; i++) {
        uint64_t size = sizes[i] & ~(uint64_t)7;
        if (size > 0 && is_within(load->address + size + 8, goal.value, TAG_REACH))
            return USED_AS_SIZE;
        if (size > 0 && is_within(load->address - size + 8, goal.value, TAG_REACH))
            return USED_AS_FOOTER;
    }
    return NOT_USED;
}

/* Its value is 0 or 1, whatever its parts are. */
static bool is_comparison(struct range tokens)
{
    return range_until(tokens, "== != < > <= >= && ||").end < tokens.end &&
           range_until(tokens, "?").end == tokens.end;
}

static bool is_constant(struct range tokens)
{
    tokens.first += is_one_of(tokens.first, "return");
    return tokens.first + 1 == tokens.end && is_one_of(tokens.first, "0 NULL");
}

/* Whether its value surely went into that of the start. */
static bool carries(const struct input *input)
{
    for (; input->user; input = input->user)
        if (input->how == ON_MAYBE_LOCAL || (input->user->user && input->user->how != ON_RESULT &&
                                             is_comparison(input->user->tokens)))
            return false;
    return true;
}

/* Whether every variable between it and the start is a pointer, and one of them a local. */
static const struct input *pointer_local(const struct input *input)
{
    const struct input *local = NULL;
    for (; input->user; input = input->user) {
        if (input->name && !declares_pointer(input->user->visit->statement->routine, input->name))
            return NULL;
        local = !local && input->how == ON_LOCAL ? input : local;
    }
    return local;
}

static bool take_load(struct chain *chain, const struct path *path, const struct input *input,
                      struct goal goal)
{
    for (uint32_t event = goal.before; previous_load(path, input->visit, &event);) {
        const struct event *load = event_at(path, event);
        enum use use = use_of(load, goal, path->run->heap_start);
        struct word held = word_before(path, event);
        if (use == NOT_USED || held.state == WORD_OUTSIDE)
            continue;
        chain->loads[chain->count++] = (struct chained_load){
            event,
            past_accessors(input->visit),
            held.state == WORD_STORED ? past_accessors(visit_of(path, held.writer)) : NULL,
            held,
            load->address,
            load->value,
            use};
        return true;
    }
    return false;
}

/* Adds the nearest load that gives the goal. Failing that, the chain may end in a local. */
static bool extend(struct chain *chain, const struct path *path, struct goal goal)
{
    struct slice slice = slice_from(path, goal.input, ON_RESULT, SLICE_FOR_CHAIN);
    const struct input *only_local = NULL;
    unsigned locals = 0;
    bool has_load = false;
    for (const struct input *it = slice.inputs; it < slice.inputs + slice.count && !has_load;
         it++) {
        const struct input *local = carries(it) ? pointer_local(it) : NULL;
        if (local && is_near_null(goal.value) &&
            (is_constant(it->tokens) || (it == local && is_comparison(it->tokens)))) {
            only_local = local;
            locals = 1;
            chain->is_made_null = true;
            break;
        }
        if (local == it && !pointer_local(it->user) &&
            (!only_local || only_local->visit != it->visit)) {
            only_local = it;
            locals++;
        }
        has_load = carries(it) && take_load(chain, path, it, goal);
    }
    if (!has_load && locals == 1) {
        chain->end = only_local->visit;
        chain->local = only_local->name;
    }
    free(slice.inputs);
    return has_load;
}

struct chain chain_of(const struct scan *scan, const struct fault *fault)
{
    const struct path *path = &scan->path;
    struct chain chain = {.count = 0};
    struct goal goal = {origin_of(scan, fault), fault->event, fault->access.address,
                        .is_address = true};
    if (fault->kind == FAULT_BAD_RESULT && fault->step.result)
        goal.value = fault->step.result;
    else if (fault->kind != FAULT_BAD_ACCESS && fault->kind != FAULT_WROTE_PAYLOAD &&
             fault->kind != FAULT_WROTE_OUTSIDE && fault->kind != FAULT_ODD_ADDRESS &&
             fault->kind != FAULT_JUNK_READ)
        return chain;
    while (chain.count < LONGEST_CHAIN && goal.input.visit && extend(&chain, path, goal)) {
        const struct chained_load *last = &chain.loads[chain.count - 1];
        if (chain.count > 1 && last->load && last[-1].load &&
            last->load->statement == last[-1].load->statement && last->use == last[-1].use) {
            chain.count--; /* it would say the same again */
            break;
        }
        bool is_static_word = last->address - path->run->image_start < path->run->image_size;
        if (last->use != USED_AS_POINTER && last->store)
            break;
        if (last->store) {
            const struct visit *store = visit_of(path, last->held.writer);
            goal =
                (struct goal){whole_of(store), last->held.writer, last->value, .is_address = false};
            if (target_of_store(store).tokens.end < goal.input.tokens.end)
                goal.input.tokens.first = target_of_store(store).tokens.end;
        } else if (last->held.state != WORD_STORED && !is_static_word) {
            goal = (struct goal){whole_of(visit_of(path, last->event)), last->event, last->address,
                                 .is_address = true};
        } else {
            break;
        }
    }
    return chain;
}
