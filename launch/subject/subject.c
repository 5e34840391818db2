#include "subject.h"

#include "driver/heap/memlib_control.h"
#include "driver/support/support.h"
#include "frames.h"
#include "launch/heap/regions.h"
#include "launch/heap/sparse.h"
#include "memlib.h"
#include "statics.h"

static void (*init_function)(void);
static void (*checker_function)(void);
static void *(*malloc_function)(size_t size);
static void (*free_function)(void *payload);

/* Some files expect the address of a list of the driver's, and the others do not mind it. */
static bool mdriver_init_int(void)
{
    static void *empty_list;
    return ((int (*)(void **))init_function)(&empty_list) >= 0;
}

static bool mdriver_init_bool(void)
{
    return ((bool (*)(void))init_function)();
}

static bool mdriver_checker_void(int line)
{
    ((void (*)(int))checker_function)(line);
    return true;
}

static bool mdriver_checker_bool(int line)
{
    return ((bool (*)(int))checker_function)(line);
}

static bool mdriver_checker_int(int line)
{
    return ((int (*)(int))checker_function)(line) != 0;
}

static void *mdriver_realloc_by_parts(void *payload, size_t size)
{
    void *moved = size > 0 ? malloc_function(size) : NULL;
    if (payload && (moved || size == 0))
        free_function(payload);
    return moved;
}

static void bind_functions(struct subject *subject)
{
    static bool (*const CHECKERS[])(int) = {[CHECKER_VOID] = mdriver_checker_void,
                                            [CHECKER_BOOL] = mdriver_checker_bool,
                                            [CHECKER_INT] = mdriver_checker_int};
    const struct facts *facts = &subject->facts;
    init_function = facts->init.address;
    checker_function = facts->checker.address;
    subject->init = facts->init_returns_bool ? mdriver_init_bool : mdriver_init_int;
    subject->malloc = (void *(*)(size_t))facts->malloc.address;
    subject->free = (void (*)(void *))facts->free.address;
    subject->realloc = (void *(*)(void *, size_t))facts->realloc.address;
    subject->calloc = (void *(*)(size_t, size_t))facts->calloc.address;
    subject->checker = CHECKERS[facts->checker_kind];
    enum memory_model memory = subject->interface->memory;
    subject->clean = comes_in_pieces(memory)    ? regions_reset
                     : memory == MEMORY_SEGMENT ? mem_wipe
                                                : NULL;
    if (facts->adapt)
        facts->adapt(subject);
    malloc_function = subject->malloc;
    free_function = subject->free;
    if (!facts->realloc.name)
        subject->realloc = mdriver_realloc_by_parts;
}

static struct allocator allocator_of(const struct subject *subject)
{
    const struct facts *facts = &subject->facts;
    return (struct allocator){
        .name = facts->name,
        .names = {facts->init.name, facts->malloc.name, facts->free.name, facts->realloc.name,
                  facts->calloc.name, facts->checker.name, facts->grows_by},
        .alignment = (unsigned)larger(facts->alignment, subject->course->alignment),
        .init_returns_bool = facts->init_returns_bool,
        .checker_kind = facts->checker_kind,
        .init = subject->init,
        .malloc = subject->malloc,
        .free = subject->free,
        .realloc = subject->realloc,
        .calloc = subject->calloc,
        .checker = subject->checker,
        .clean = subject->clean,
        .note_crash = mdriver_record_crash,
    };
}

static struct {
    const struct subject *subject;
    size_t depth; /* of the payloads, counted back from the end of a pool, which some fill first */
} replay;

static void choose_memory(const struct check_plan *plan, struct mem_settings *settings)
{
    replay.subject = subject_of(plan);
    replay.depth = 0;
    settings->int_steps = replay.subject->interface->int_steps;
    const struct own_variable *array = own_variable_named(replay.subject->traits.array);
    if (array)
        *settings = (struct mem_settings){array->size, (uintptr_t)array->start, .is_kept = true,
                                          .is_borrowed = true};
    uint64_t first_page = replay.subject->traits.first_page;
    if (first_page && !array)
        settings->address =
            (uintptr_t)(first_page - (first_page / 2 > plan->break_room ? plan->break_room : 0));
    settings->has_front = replay.subject->traits.reads_in_front;
    if (plan->far) {
        settings->address = (uintptr_t)SPARSE_START;
        settings->is_borrowed = true;
    }
    regions_leave_room(plan->break_room);
}

size_t pool_size_for(const struct subject *subject, size_t heap_limit)
{
    size_t usual = heap_limit / (sizeof(size_t) == sizeof(uint32_t) ? 16 : 64);
    return subject->traits.pool_size ? (size_t)subject->traits.pool_size : usual;
}

size_t pool_size_in_replay(void)
{
    return pool_size_for(replay.subject, mem_limit());
}

static void account(struct usage *usage, struct span payload)
{
    enum memory_model model = replay.subject->traits.memory;
    struct holdings holdings = regions_holdings();
    if (payload.end > 0)
        replay.depth = (size_t)larger(replay.depth, mem_heapsize() - payload.start);
    usage->extent =
        (size_t)larger(usage->extent, is_charged_by_reach(model) ? payload.end : mem_heapsize());
    usage->held = model == MEMORY_REGIONS ? holdings.size : usage->extent;
    if (model == MEMORY_POOL)
        usage->held = (size_t)smaller(usage->extent, replay.depth) + holdings.outside;
    usage->charged = (size_t)larger(usage->charged, usage->held);
    /* The courses look only between requests. */
    if (replay.subject->interface->is_plain && model == MEMORY_REGIONS)
        usage->charged = holdings.peak;
}

void subject_take_traits(struct subject *subject, struct traits traits)
{
    bool may_map = !subject->interface->is_plain || subject->facts.maps_pages;
    subject->traits = traits;
    subject->allocator.heap = (struct heap_kind){
        .set_up = choose_memory,
        .holds = comes_in_pieces(traits.memory) ? regions_hold : NULL,
        .account = traits.memory != MEMORY_BREAK ? account : NULL,
        .comes_zeroed = traits.memory != MEMORY_BREAK,
        .is_all_there = is_charged_by_reach(traits.memory),
        .may_be_full = traits.memory == MEMORY_POOL,
        .has_gaps = traits.memory == MEMORY_REGIONS && may_map,
    };
}

struct subject subject_describe(const struct course *chosen)
{
    struct subject subject = {.facts = mdriver_facts()};
    const struct facts *facts = &subject.facts;
    if (!chosen && facts->course)
        chosen = course_named(facts->course);
    if (chosen && facts->handout.was_named && facts->handout.rules &&
        strcmp(chosen->name, facts->handout.rules->name) == 0)
        chosen = NULL; /* it has served as the base of the handout's rules */
    subject.interface = course_named(facts->interface);
    const struct course *declared =
        facts->declared_course ? course_named(facts->declared_course) : NULL;
    subject.origin = chosen ? RULES_CHOSEN : declared ? RULES_DECLARED : RULES_DETECTED;
    subject.follows_handout = !chosen && !declared && facts->handout.rules;
    subject.course = chosen ? chosen : declared ? declared : facts->handout.rules;
    if (!subject.course)
        subject.course = subject.interface;
    bind_functions(&subject);
    subject.allocator = allocator_of(&subject);
    subject_take_traits(&subject, (struct traits){.memory = subject.interface->memory});
    return subject;
}

uint64_t statics_outside_heap(const struct subject *subject)
{
    const struct own_variable *array = own_variable_named(subject->traits.array);
    uint64_t bytes = subject->facts.static_bytes;
    return bytes - smaller(bytes, array ? array->size : 0);
}
