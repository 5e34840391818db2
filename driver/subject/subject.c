#include "subject.h"

#include "driver/heap/memlib_control.h"
#include "driver/heap/regions.h"
#include "driver/support/support.h"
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
    enum memory_model memory = subject->traits.memory = subject->interface->memory;
    subject->clean = comes_in_pieces(memory)    ? regions_reset
                     : memory == MEMORY_SEGMENT ? mem_wipe
                                                : NULL;
    if (facts->adapt)
        facts->adapt(subject);
    malloc_function = subject->malloc;
    free_function = subject->free;
    if (!resizes_keep_data(subject))
        subject->realloc = mdriver_realloc_by_parts;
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
    subject.alignment = (unsigned)larger(facts->alignment, subject.course->alignment);
    bind_functions(&subject);
    return subject;
}

void subject_use_checkpoint(struct subject *subject)
{
    static struct course rules;
    struct checkpoint checkpoint = subject->course->checkpoint;
    if (checkpoint.util.points == 0)
        return;
    rules = *subject->course;
    rules.util = checkpoint.util;
    rules.speed = checkpoint.speed;
    rules.reference_kops = checkpoint.reference_kops;
    subject->course = &rules;
    subject->is_checkpoint = true;
}

uint64_t statics_outside_heap(const struct subject *subject)
{
    const struct own_variable *array = own_variable_named(subject->traits.array);
    uint64_t bytes = subject->facts.static_bytes;
    return bytes - smaller(bytes, array ? array->size : 0);
}
