#include "subject.h"

#include "driver/support/support.h"

static void (*init_function)(void);
static void (*checker_function)(void);

static bool mdriver_init_int(void)
{
    return ((int (*)(void))init_function)() >= 0;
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
}

struct subject subject_describe(const struct course *chosen)
{
    struct subject subject = {.facts = mdriver_facts()};
    const struct facts *facts = &subject.facts;
    if (!chosen && facts->course)
        chosen = course_named(facts->course);
    subject.interface = course_named(facts->interface);
    subject.course = chosen ? chosen : subject.interface;
    subject.course_origin = chosen ? "chosen" : "detected";
    subject.alignment = (unsigned)larger(facts->alignment, subject.course->alignment);
    subject.team = facts->team;
    bind_functions(&subject);
    return subject;
}
