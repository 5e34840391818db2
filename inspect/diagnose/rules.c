#include "rules.h"

#include <stdlib.h>

#include "driver/support/support.h"
#include "rejection.h"

enum { SLICE_FOR_RULES = 12, LARGEST_PROLOGUE = 256, LARGEST_HEADER = 16 };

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

static struct suspect suspect_of(const struct visit *visit, enum deed deed, uint64_t number)
{
    const struct statement *statement = visit ? past_accessors(visit)->statement : NULL;
    return (struct suspect){statement, deed, number, .doer = statement};
}

static void name(struct scene *scene, const struct visit *visit, enum deed deed, uint64_t number)
{
    add_suspect(&scene->suspects, suspect_of(visit, deed, number));
}

/* The innermost macro in the tokens that adds to an argument: a size that it reads, or a constant.
 */
static const struct statement *adding_macro(const struct scene *scene, struct range tokens,
                                            bool adds_size)
{
    for (const struct token *token = tokens.end; token-- > tokens.first;) {
        const struct routine *macro = macro_named(scene->path->map, token->text);
        if (!macro || !macro->parameters.first)
            continue;
        struct range sum = macro->body;
        while (sum.first < sum.end && !is_one_of(sum.first, "+ -"))
            sum.first++;
        bool reads = false;
        for (const struct token *it = sum.first; it + 1 < sum.end; it++)
            reads |= is_name(it) && !is_one_of(it, "sizeof") && is_one_of(it + 1, "(");
        if (sum.first < sum.end && reads == adds_size)
            return macro->first;
    }
    return NULL;
}

/* Names the macro that does the sum for a statement, if that does not do it itself. */
static void name_with_macro(struct scene *scene, struct input input, struct suspect suspect)
{
    struct suspect inner = suspect;
    inner.link = LINK_DEFINES;
    bool is_in_helper = input.visit && input.visit->statement != suspect.statement;
    inner.statement = is_in_helper ? input.visit->statement
                                   : adding_macro(scene, input.tokens, suspect.deed == DEED_ADDED);
    if (is_in_helper || !find_token(input.tokens, "+"))
        add_suspect(&scene->suspects, inner);
    add_suspect(&scene->suspects, suspect);
}

/* It belongs with the static nearest to it that the initialization sets. */
static void name_initialization(struct scene *scene, uint64_t word, enum deed deed, size_t number)
{
    const struct path *path = scene->path;
    const struct visit *place = path->visits;
    uint64_t least = path->run->image_size;
    for (uint32_t i = path->run->first_event; event_at(path, i)->kind != EVENT_END; i++) {
        uint64_t address = event_at(path, i)->address;
        uint64_t distance = larger(address, word) - smaller(address, word);
        if (bytes_written(event_at(path, i)) > 0 && distance < least && visit_of(path, i) &&
            !visit_of(path, i)->caller) {
            place = visit_of(path, i);
            least = distance;
        }
    }
    name(scene, place, deed, number);
    scene->suspects.is_closed = true;
}

static void follow_null(struct scene *scene)
{
    struct suspect local = suspect_of(scene->chain.end, DEED_SET_LOCAL, 0);
    local.text = scene->chain.local;
    name(scene, scene->origin, DEED_FAILED, 0);
    if (scene->chain.count == 0 && scene->chain.is_made_null)
        add_suspect(&scene->suspects, local);
    scene->suspects.is_closed = scene->suspects.count > 1;
    const struct chained_load *load = scene->chain.count > 0 ? scene->chain.loads : NULL;
    const struct tape_run *run = scene->path->run;
    if (load && !load->store && load->address - run->image_start < run->image_size &&
        load->held.state != WORD_STORED)
        name_initialization(scene, load->address, DEED_NEVER_SET, 0);
    const struct visit *crash = past_accessors(scene->origin);
    if (load && load->store && crash->previous &&
        crash->previous->statement == crash->statement->parent)
        name(scene, crash->previous, DEED_LET_PASS, 0);
}

/* Of two links that overlap, the one further in has the wrong offset. */
static void name_overlap(struct scene *scene)
{
    const struct fault *cause = scene->cause;
    const uint32_t stores[] = {cause->event, cause->partner};
    const uint64_t addresses[] = {cause->access.address, cause->word};
    for (size_t i = 0; i < 2; i++) {
        size_t which = (i == 0) == (cause->word > cause->access.address);
        const struct visit *visit = visit_of(scene->path, stores[which]);
        struct suspect suspect =
            suspect_of(visit, DEED_STORED_AT, addresses[which] - cause->heap_start);
        if (i == 0 && visit)
            name_with_macro(scene, target_of_store(visit), suspect);
        add_suspect(&scene->suspects, suspect);
    }
    scene->suspects.is_closed = true;
}

/* The first condition from where the block's header was first read. */
static void name_choice(struct scene *scene)
{
    const struct path *path = scene->path;
    const struct visit *reader = NULL;
    for (uint32_t i = scene->cause->step.first_event; i < scene->cause->event && !reader; i++)
        if (event_at(path, i)->kind == EVENT_LOAD &&
            event_at(path, i)->address == scene->cause->word)
            reader = past_accessors(visit_of(path, i));
    for (const struct visit *visit = reader; visit && visit->first_event < scene->cause->event;
         visit++) {
        struct range tokens = visit->statement->tokens;
        if (is_control(visit->statement) && visit->caller == reader->caller &&
            holds_one_of(tokens, "< > <= >=") &&
            visit->statement->routine != past_accessors(scene->origin)->statement->routine) {
            name(scene, visit, DEED_CHOSE, 0);
            scene->suspects.is_closed = true;
            return;
        }
    }
}

/* A store of the block's size that is neither its header nor its footer was meant to be one. */
static void name_tag_aside(struct scene *scene)
{
    const struct fault *cause = scene->cause;

    for (uint32_t i = cause->step.first_event; i < cause->step.end_event; i++) {
        const struct event *store = event_at(scene->path, i);
        const struct visit *visit = past_accessors(visit_of(scene->path, i));
        const struct visit *partner = past_accessors(visit_of(scene->path, cause->partner));
        if (store->kind != EVENT_STORE || !visit || !partner || visit->caller != partner->caller ||
            size_in(scene->layout, (uint32_t)store->value) != cause->block.header.size ||
            i == cause->partner || store->address == cause->word ||
            (visit->previous != partner && partner->previous != visit))
            continue;
        struct suspect suspect =
            suspect_of(visit, DEED_TAGGED_ASIDE, store->address - cause->heap_start);
        suspect.second_number = cause->word - cause->heap_start;
        add_suspect(&scene->suspects, suspect);
        scene->suspects.is_closed = true;
    }
}

/* A step of the heap that is no multiple of the alignment moves all that comes after it. */
static void name_odd_growth(struct scene *scene)
{
    const struct path *path = scene->path;
    const struct fault *cause = scene->cause;
    uint64_t offset = cause->step.result - cause->heap_start;
    uint64_t size = 0;
    for (uint32_t i = path->run->first_event; i < cause->event; i++) {
        const struct event *growth = event_at(path, i);
        if (growth->kind != EVENT_GROW)
            continue;
        if (growth->value <= offset && (growth->value - size) % scene->layout->alignment != 0)
            name(scene, growth_at(path, i), DEED_SET_OFFSET, growth->value - size);
        size = growth->value;
    }
    scene->suspects.is_closed = scene->suspects.count > 0 && cause->step.at.step == 1;
}

/* The line that worked out the length, which is the third argument, and then the call. */
static void name_length(struct scene *scene)
{
    struct input length = whole_of(scene->origin);
    const struct token *call = length.tokens.first;
    while (call < length.tokens.end && !(strstr(call->text, "mem") && is_one_of(call + 1, "(")))
        call++;
    if (call < length.tokens.end)
        length.tokens = nth_part(inside(call + 1), ",", 2);
    struct slice slice = slice_from(scene->path, length, ON_MAYBE_LOCAL, SLICE_FOR_RULES);
    struct suspect suspect = suspect_of(scene->origin, DEED_FAILED, 0);
    for (const struct input *it = slice.inputs;
         it < slice.inputs + slice.count && !suspect.link && scene->cause->held.writer != NO_EVENT;
         it++)
        if (it->how == ON_LOCAL && it->visit->caller == scene->origin->caller &&
            it->tokens.end > it->tokens.first + 1)
            suspect = (struct suspect){it->visit->statement, DEED_FAILED, .link = LINK_FEEDS,
                                       suspect.doer, it->name};
    free(slice.inputs);
    add_suspect(&scene->suspects, suspect);
    name(scene, scene->origin, DEED_FAILED, 0);
}

/* A free with no store in it is a first draft, unless it has one that it never gets to. */
static void name_idle_free(struct scene *scene, const struct scan *scan)
{
    const struct path *path = scene->path;
    const struct request *requests = path->map->tape->requests + path->run->first_request;
    const struct visit *last = NULL;
    for (const struct visit *visit = path->visits; visit < path->visits + path->count; visit++)
        if (visit->step > 0 && requests[visit->step - 1].kind == REQUEST_FREE && !visit->caller)
            last = visit;
    for (const struct statement *it = last ? last->statement : NULL; it; it = it->parent)
        if (scan->free_has_stored || (it->next && it->next->kind != STATEMENT_JUMP))
            name(scene, last, DEED_ENDS_FREE, 0);
    scene->suspects.is_closed = true;
}

static void name_missing_footer(struct scene *scene)
{
    /* With a bit for the block before, it is the read that is wrong, and without one the store. */
    const struct layout *layout = scene->layout;
    uint32_t partner = scene->cause->partner;
    uint32_t tag = partner == NO_EVENT ? 0 : (uint32_t)event_at(scene->path, partner)->value;
    if (!layout->neighbour_bits[PREVIOUS_IS_USED].flag.bit &&
        !(tag & ~layout->size.mask & ~layout->used.bit))
        name(scene, visit_of(scene->path, scene->cause->partner), DEED_WROTE_PARTNER, 0);
    name(scene, scene->origin, DEED_FAILED, 0);
    scene->suspects.is_closed = true;
}

/* The test that led past an assignment to it, and then the use. */
static void name_unset(struct scene *scene)
{
    const struct statement *use = scene->origin->statement;
    for (const struct visit *visit = scene->origin; visit && !scene->suspects.count;
         visit = visit->previous)
        for (const struct statement *it = visit->statement + 1; it < use && it->parent; it++)
            if (it->parent == visit->statement && it->sets >> scene->cause->local & 1)
                name(scene, visit, DEED_SKIPPED, it->number);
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
    struct suspect suspect = suspect_of(growth.visit, DEED_TOOK, growth.to - growth.from);
    suspect.second_number = growth.from;
    if (growth.visit && !growth.visit->caller && scene->cause->step.at.step == 0)
        add_suspect(&scene->suspects, suspect);
}

/* No block starts at the heap's first byte. The step that is missing belongs after the last use. */
static void name_unmoved_static(struct scene *scene)
{
    const struct path *path = scene->path;
    for (size_t place = 0; place < scene->chain.count; place++) {
        const struct chained_load *load = &scene->chain.loads[place];
        if (!load->store || load->store->step > 0 || load->value != scene->cause->heap_start ||
            load->address - path->run->image_start >= path->run->image_size)
            continue;
        const struct visit *last = load->store;
        for (uint32_t i = load->held.writer; i < load->event; i++) {
            const struct visit *user = past_accessors(visit_of(path, i));
            if (event_at(path, i)->address == load->address && user && user->step == 0 &&
                user->statement->routine == load->store->statement->routine)
                last = user;
        }
        name(scene, last, DEED_USED_LAST, place);
    }
}

/* The heap's first growth is that for a block, and nothing was taken for a prologue. */
static void name_missing_start(struct scene *scene)
{
    struct growth first = growth_of(scene, 0);
    if (first.visit && first.visit->step > 0)
        name(scene, scene->path->visits, DEED_TOOK_NOTHING, 0);
    else if (first.visit && first.to > LARGEST_PROLOGUE)
        name(scene, first.visit->caller, DEED_TOOK_NOTHING, 0);
    else
        name_unmoved_static(scene);
}

static void name_load(struct scene *scene, bool is_certain)
{
    name(scene, scene->chain.loads->load, DEED_LOADED, 0);
    scene->suspects.is_closed = is_certain;
}

/* For an address that a start of the heap or of a block would have made right. */
static void follow_to_start(struct scene *scene, const struct chained_load *load, uint64_t address)
{
    bool is_just_before_heap = scene->cause->heap_start - address - 1 < LARGEST_HEADER;
    if (is_just_before_heap)
        name_missing_start(scene);
    else if (scene->cause->kind == FAULT_WROTE_OUTSIDE && (!load || load->use == USED_AS_POINTER))
        name_start(scene, address);
    else if (load && load->use == USED_AS_FOOTER && load->held.state == WORD_UNWRITTEN)
        name_start(scene, load->address);
}

static bool is_size_with_flag(const struct chained_load *load, uint64_t address)
{
    return load->use != USED_AS_POINTER && load->store && load->value % WORD_SIZE != 0 &&
           address % WORD_SIZE != 0;
}

/* A realloc has taken the data of the block that it resizes for a link. */
static bool is_resized_data(const struct chained_load *load, const struct fault *fault)
{
    struct span old = fault->step.old;
    bool is_resize = fault->step.request && fault->step.request->kind == REQUEST_REALLOC;
    bool is_in_block = load->address - fault->heap_start - old.start < old.end - old.start;
    return load->use == USED_AS_POINTER && load->held.state == WORD_LEFT && is_resize &&
           is_in_block;
}

static void follow_address(struct scene *scene, uint64_t address)
{
    const struct chained_load *load = scene->chain.count > 0 ? scene->chain.loads : NULL;
    const struct fault *fault = scene->cause;
    follow_to_start(scene, load, address);
    if (load && is_size_with_flag(load, address))
        name_with_macro(scene, whole_of(scene->chain.first_sum),
                        suspect_of(scene->chain.first_sum, DEED_ADDED, load->value));
    else if (load && is_resized_data(load, fault))
        name_load(scene, true);
    else if (load && load->use == USED_AS_FOOTER && !load->store)
        name_load(scene, false);
    else if (fault->kind == FAULT_BAD_ACCESS && is_near_null(address))
        follow_null(scene);
    else if (fault->kind == FAULT_BAD_RESULT && address == 0)
        name(scene, scene->origin, DEED_FAILED, 0);
    else if (fault->kind == FAULT_BAD_RESULT && fault->failure == FAILURE_MISALIGNED)
        name_odd_growth(scene);
}

static void name_rejection(struct scene *scene, const struct scan *scan)
{
    add_suspect(&scene->suspects, (struct suspect){rejecting_statement(scan->path.map, scan->run),
                                                   .deed = DEED_REJECTED});
    /* Without a layout, nothing says that the heap is sound. */
    scene->suspects.is_closed = scene->layout->header && scene->suspects.count > 0;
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
    if (cause->kind == FAULT_REJECTED) {
        name_rejection(&scene, scan);
        return scene.suspects;
    }
    if (cause->kind == FAULT_BAD_RESULT && cause->step.request &&
        belongs_to_try(cause->step.request)) {
        name(&scene, scene.origin, DEED_FAILED, 0);
        scene.suspects.is_closed = true;
        return scene.suspects;
    }
    switch (scene.origin || cause->kind == FAULT_NEVER_REUSED ? cause->kind : FAULT_NONE) {
    case FAULT_STALE_STATIC:
        name_initialization(&scene, cause->word, DEED_LEFT_STATIC, 0);
        break;
    case FAULT_UNSET_LOCAL:
        name_unset(&scene);
        break;
    case FAULT_CHOSE_SMALL:
        name_choice(&scene);
        break;
    case FAULT_STORES_OVERLAP:
        name_overlap(&scene);
        break;
    case FAULT_NO_FOOTER:
        name_missing_footer(&scene);
        break;
    case FAULT_FOOTER:
        name_tag_aside(&scene);
        break;
    case FAULT_LONG_COPY:
    case FAULT_SHORT_COPY:
        name_length(&scene);
        scene.suspects.is_closed = true;
        break;
    case FAULT_NEVER_REUSED:
        name_idle_free(&scene, scan);
        break;
    case FAULT_NO_RETURN:
    case FAULT_RECURSION:
    case FAULT_LIBC_POINTER:
        scene.suspects.is_closed = true;
        /* fall through */
    case FAULT_ENDLESS:
        name(&scene, scene.origin, DEED_FAILED, 0);
        break;
    case FAULT_BAD_RESULT:
    case FAULT_BAD_ACCESS:
    case FAULT_ODD_ADDRESS:
    case FAULT_WROTE_PAYLOAD:
    case FAULT_WROTE_OUTSIDE:
        follow_address(&scene, cause->kind == FAULT_BAD_RESULT ? cause->step.result
                                                               : cause->access.address);
        break;
    default:
        break;
    }
    scene.suspects.is_closed |= cause->kind == FAULT_HEAP_FULL;
    return scene.suspects;
}
