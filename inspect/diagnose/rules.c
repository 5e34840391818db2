#include "rules.h"

#include <stdlib.h>

#include "driver/support/support.h"
#include "rejection.h"

enum { SLICE_FOR_RULES = 24, LARGEST_PROLOGUE = 256, LARGEST_HEADER = 16 };

struct scene {
    const struct path *path;
    const struct fault *cause;
    const struct layout *layout;
    const struct visit *origin;
    struct chain chain;
    struct suspects suspects;
};

void add_suspect(struct suspects *suspects, struct suspect suspect)
{
    bool is_new = suspect.statement && suspects->count < MAX_SUSPECTS;
    for (size_t i = 0; is_new && i < suspects->count; i++)
        is_new = suspects->list[i].statement->number != suspect.statement->number ||
                 suspects->list[i].statement->source != suspect.statement->source;
    if (is_new)
        suspects->list[suspects->count++] = suspect;
}

static void name_with(struct scene *scene, const struct visit *visit, enum deed deed,
                      uint64_t number, uint64_t second_number)
{
    add_suspect(&scene->suspects,
                (struct suspect){doer_of(visit), deed, number, second_number, scene->chain.local});
}

static void name(struct scene *scene, const struct visit *visit, enum deed deed, uint64_t number)
{
    name_with(scene, visit, deed, number, 0);
}

/* It belongs with the nearest static that is set there, unless a line that sets it did not run. */
static void name_initialization(struct scene *scene, uint64_t word)
{
    const struct path *path = scene->path;
    const struct statement *place = path->visits->statement;
    const struct routine *init = place->routine;
    const struct variable *variable = variable_at(path->map, word - path->run->image_start);
    uint64_t least = path->run->image_size;
    for (uint32_t i = path->run->first_event; event_at(path, i)->kind != EVENT_END; i++) {
        uint64_t address = event_at(path, i)->address;
        uint64_t distance = larger(address, word) - smaller(address, word);
        if (bytes_written(event_at(path, i)) > 0 && distance < least && visit_of(path, i) &&
            !visit_of(path, i)->caller) {
            place = visit_of(path, i)->statement;
            least = distance;
        }
    }
    for (const struct statement *it = init->first; variable && it < init->first + init->length;
         it++)
        place = same_text(it->tokens.first->text, variable->name) ? it : place;
    add_suspect(&scene->suspects, (struct suspect){place, DEED_LEFT_STATIC,
                                                   .text = variable ? variable->name : "it"});
    scene->suspects.is_closed = true;
}

/* The nearest line that works out a number in the input. A block's size comes from the top call. */
static void name_sum(struct scene *scene, struct input input, enum deed deed)
{
    size_t known = scene->suspects.count;
    struct slice slice = slice_from(scene->path, input, ON_RESULT, SLICE_FOR_RULES);
    for (const struct input *it = slice.inputs; it < slice.inputs + slice.count; it++)
        if (it->how == ON_LOCAL && it->tokens.end > it->tokens.first + 1 &&
            scene->suspects.count == known &&
            (deed == DEED_SET_LENGTH ? it->visit->caller == input.visit->caller
                                     : !it->visit->caller) &&
            !declares_pointer(it->visit->statement->routine, it->name))
            add_suspect(&scene->suspects,
                        (struct suspect){it->visit->statement, deed, .text = it->name});
    free(slice.inputs);
}

static void name_length(struct scene *scene)
{
    if (scene->cause->kind == FAULT_LONG_COPY)
        name(scene, scene->origin, DEED_FAILED, 0);
    if (scene->cause->held.writer != NO_EVENT)
        name_sum(scene, argument_of_copy(whole_of(scene->origin), 2), DEED_SET_LENGTH);
    name(scene, scene->origin, DEED_FAILED, 0);
    scene->suspects.is_closed = true;
}

/* One call that made the heap grow. */
struct growth {
    const struct visit *visit; /* or NULL */
    uint64_t from, to;
};

/* The one that brought in that offset, or else the last before the fault. */
static struct growth growth_of(const struct scene *scene, uint64_t offset)
{
    struct growth growth = {NULL, 0, 0};
    for (uint32_t i = scene->path->run->first_event; i < scene->cause->event && growth.to <= offset;
         i++)
        if (event_at(scene->path, i)->kind == EVENT_GROW)
            growth = (struct growth){growth_at(scene->path, i), growth.to,
                                     event_at(scene->path, i)->value};
    return growth;
}

/* In the initialization, a word beyond the heap or a gap in it comes from how much was taken. */
static void name_start(struct scene *scene, uint64_t address)
{
    struct growth growth = growth_of(scene, address - scene->cause->heap_start);
    if (growth.visit && !growth.visit->caller && scene->cause->step.at.step == 0)
        name_with(scene, growth.visit, DEED_TOOK, growth.to - growth.from, growth.from);
}

/* The heap's first growth is that for a block, and nothing was taken for a prologue. */
static void name_missing_start(struct scene *scene)
{
    struct growth first = growth_of(scene, 0);
    if (first.visit && first.visit->step > 0)
        name(scene, scene->path->visits, DEED_TOOK_NOTHING, 0);
    else if (first.visit && first.to > LARGEST_PROLOGUE)
        name(scene, first.visit->caller, DEED_TOOK_NOTHING, 0);
}

/* For an address that a start of the heap or of a block would have made right. */
static void follow_to_start(struct scene *scene, const struct chained_load *load, uint64_t address)
{
    const struct fault *cause = scene->cause;
    bool is_gap = cause->kind == FAULT_JUNK_READ && cause->held.state == WORD_UNWRITTEN &&
                  growth_of(scene, address - cause->heap_start).from == 0;
    if (cause->heap_start - address - 1 < LARGEST_HEADER)
        name_missing_start(scene);
    else if (is_gap ||
             (cause->kind == FAULT_WROTE_OUTSIDE && (!load || load->use == USED_AS_POINTER)))
        name_start(scene, address);
}

static void name_rejection(struct scene *scene, const struct scan *scan)
{
    add_suspect(&scene->suspects, (struct suspect){rejecting_statement(scan->path.map, scan->run),
                                                   .deed = DEED_REJECTED});
    /* Without a layout, nothing says that the heap is sound. */
    scene->suspects.is_closed = scene->layout->header && scene->suspects.count > 0;
}

static bool is_freed_between(const struct path *path, uint32_t step, uint32_t later_step)
{
    const struct request *requests = path->map->tape->requests + path->run->first_request;
    bool is_freed = false;
    for (uint32_t i = step; i < later_step; i++)
        is_freed |= requests[i].block == requests[step - 1].block;
    return is_freed;
}

/* With no layout: a pointer was loaded whose block had been handed out since it was stored. */
static void name_handing_out(struct scene *scene, size_t place)
{
    const struct chained_load *load = &scene->chain.loads[place];
    uint64_t block = 0;
    for (uint32_t i = load->event; load->store && i-- > load->held.writer + 1;) {
        const struct event *event = event_at(scene->path, i);
        const struct visit *visit = visit_of(scene->path, i);
        if (event->kind == EVENT_END && event->address - load->value <= LARGEST_HEADER)
            block = event->address;
        else if (event->kind == EVENT_BEGIN)
            block = 0;
        if (!block || event->kind != EVENT_STORE || block - event->address - 1 >= 2 * WORD_SIZE)
            continue;
        if (visit && visit->step > 0 &&
            !is_freed_between(scene->path, visit->step, scene->cause->step.at.step))
            name_with(scene, visit, DEED_HANDED_OUT, block - scene->cause->heap_start, place + 1);
        return;
    }
}

static const struct visit *last_of_call(const struct path *path, const struct visit *visit)
{
    const struct visit *last = visit;
    while (last && last + 1 < path->visits + path->count &&
           !(last->is_last && last->caller == visit->caller))
        last++;
    return last;
}

/* The end of the call that read the links of the block, outside any search; or NULL. */
static const struct visit *unlinking_of(const struct scene *scene)
{
    uint64_t links = scene->cause->heap_start + scene->cause->pointer.offset;
    for (uint32_t i = scene->cause->step.end_event; i-- > scene->cause->step.first_event;) {
        const struct visit *visit = past_accessors(visit_of(scene->path, i));
        const struct statement *loop = visit ? visit->statement : NULL;
        while (loop && loop->kind != STATEMENT_LOOP)
            loop = loop->parent;
        if (event_at(scene->path, i)->kind == EVENT_LOAD && visit && visit->caller && !loop &&
            i > scene->cause->held.writer &&
            event_at(scene->path, i)->address - links < 2 * sizeof(void *))
            return last_of_call(scene->path, visit);
    }
    return NULL;
}

/* The pointer was right, until its block was handed out or merged away. */
static void name_missing_update(struct scene *scene)
{
    const struct fault *cause = scene->cause;
    const struct visit *change = past_accessors(visit_of(scene->path, cause->partner));
    bool is_taken = cause->step.result == cause->heap_start + cause->pointer.offset;
    if (cause->step.at.step == 0 && cause->held.writer < cause->step.first_event) {
        name_initialization(scene, cause->word);
    } else if (cause->other.start &&
               (is_taken || (cause->pointer.was_block && cause->pointer.kind == TARGET_INSIDE)) &&
               change && cause->held.writer < cause->partner &&
               cause->partner > cause->step.first_event) {
        name(scene, unlinking_of(scene), DEED_UNLINKED, cause->pointer.offset);
        name(scene, change, is_taken ? DEED_HANDED_OUT : DEED_MERGED, cause->pointer.offset);
        scene->suspects.is_closed = scene->suspects.count > 1;
    }
}

/* The test before the store of a header whose block is too small. */
static void name_guard(struct scene *scene)
{
    const struct visit *store = past_accessors(visit_of(scene->path, scene->cause->held.writer));
    for (const struct visit *it = store; it; it = it->previous)
        if (is_control(it->statement) && holds_one_of(it->statement->tokens, "< > <= >=") &&
            scene->suspects.count == 0)
            name(scene, it, DEED_LET_THROUGH, 0);
    scene->suspects.is_closed = scene->suspects.count > 0;
}

/* A link that is missing belongs with the last one that was stored beside it. */
static void name_store_beside(struct scene *scene, uint64_t word)
{
    for (uint32_t i = scene->cause->event; i-- > scene->path->run->first_event;) {
        const struct event *event = event_at(scene->path, i);
        if (event->kind == EVENT_STORE &&
            event->address - word + sizeof(void *) <= 2 * sizeof(void *) &&
            (event->value == 0 || event->value >= scene->cause->heap_start)) {
            name(scene, visit_of(scene->path, i), DEED_WROTE_BESIDE,
                 event->address - scene->cause->heap_start);
            return;
        }
    }
}

/* The innermost macro of the line that adds a constant to its argument, and reads no size. */
static void name_offset_macro(struct scene *scene, const struct visit *visit)
{
    struct range tokens = visit ? target_of_store(visit).tokens : (struct range){0};
    for (const struct token *token = tokens.end; token > tokens.first; token--) {
        const struct routine *macro = macro_named(scene->path->map, token[-1].text);
        const struct token *sum =
            macro && macro->parameters.first ? find_token(macro->body, "+") : NULL;
        if (sum && !(is_name(sum + 1) && is_one_of(sum + 2, "("))) {
            add_suspect(&scene->suspects, (struct suspect){macro->first, .deed = DEED_ADDS});
            return;
        }
    }
}

static void follow_address(struct scene *scene, uint64_t address)
{
    const struct chained_load *load = scene->chain.count > 0 ? scene->chain.loads : NULL;
    follow_to_start(scene, load, address);
    for (size_t place = 0; place < scene->chain.count; place++)
        if (scene->chain.loads[place].use == USED_AS_POINTER)
            name_handing_out(scene, place);
    bool is_junk = scene->cause->kind == FAULT_JUNK_READ;
    if (load && load->held.writer == NO_EVENT && is_near_null(address) &&
        load->address - scene->path->run->image_start < scene->path->run->image_size)
        name_initialization(scene, load->address);
    if (scene->cause->kind == FAULT_ODD_ADDRESS && load && load->value % WORD_SIZE == 0)
        name_offset_macro(scene, scene->origin);
    if (load && load->use == USED_AS_FOOTER && load->store && load->store->step == 0)
        name(scene, load->store, DEED_STORED, 0); /* a prologue of the wrong size */
    if (is_junk && scene->cause->held.state == WORD_UNWRITTEN)
        name_store_beside(scene, address);
    if (is_junk || is_near_null(address))
        name(scene, scene->origin, DEED_FAILED, 0);
    if (!load)
        name(scene, scene->chain.end, DEED_SET_LOCAL, 0);
}

static void follow_heap_fault(struct scene *scene)
{
    const struct fault *cause = scene->cause;
    bool was_written = cause->held.writer + 1 > cause->step.first_event; /* in this request */
    if (cause->kind == FAULT_BAD_ROOT || cause->kind == FAULT_BAD_LINK)
        name_missing_update(scene);
    else if (cause->kind == FAULT_CRAMPED)
        name_guard(scene);
    else if (cause->kind == FAULT_STILL_USED && !was_written &&
             cause->block.start == cause->step.old.start)
        name(scene, last_of_call(scene->path, visit_by(scene->path, cause->event)), DEED_LEFT_USED,
             0);
    else if (cause->kind == FAULT_FOOTER && !was_written &&
             cause->partner > cause->step.first_event)
        name(scene, visit_of(scene->path, cause->partner), DEED_WROTE_PARTNER, 0);
    else if ((cause->kind == FAULT_TOO_SMALL || cause->kind == FAULT_ODD_SIZE) && was_written)
        name_sum(scene, whole_of(visit_of(scene->path, cause->held.writer)), DEED_SET_SIZE);
}

struct suspects apply_rules(const struct scan *scan, const struct layout *layout)
{
    const struct fault *cause = scan->cause;
    struct scene scene = {&scan->path,
                          cause,
                          layout,
                          origin_of(scan, cause).visit,
                          chain_of(scan, cause),
                          .suspects = {.count = 0}};
    bool is_try = cause->step.request && belongs_to_try(cause->step.request);
    switch (scene.origin || cause->kind == FAULT_REJECTED ? cause->kind : FAULT_NONE) {
    case FAULT_REJECTED:
        name_rejection(&scene, scan);
        break;
    case FAULT_STALE_STATIC:
        name_initialization(&scene, cause->word);
        break;
    case FAULT_STORES_OVERLAP:
        name_offset_macro(&scene,
                          visit_of(scene.path, cause->word > cause->access.address ? cause->partner
                                                                                   : cause->event));
        break;
    case FAULT_LONG_COPY:
    case FAULT_SHORT_COPY:
        name_length(&scene);
        break;
    case FAULT_UNSET_LOCAL:
    case FAULT_NO_RETURN:
    case FAULT_RECURSION:
    case FAULT_LIBC_POINTER:
        scene.suspects.is_closed = true;
        /* fall through */
    case FAULT_ENDLESS:
        name(&scene, scene.origin, DEED_FAILED, 0);
        break;
    case FAULT_BAD_RESULT:
        follow_address(&scene, is_try ? 0 : cause->step.result);
        scene.suspects.is_closed |= is_try;
        break;
    case FAULT_BAD_ACCESS:
    case FAULT_JUNK_READ:
    case FAULT_ODD_ADDRESS:
    case FAULT_WROTE_PAYLOAD:
    case FAULT_WROTE_OUTSIDE:
        follow_address(&scene, cause->access.address);
        break;
    default:
        follow_heap_fault(&scene);
    }
    scene.suspects.is_closed |= is_shortage(cause->kind) || cause->kind == FAULT_UNSEEN;
    return scene.suspects;
}
