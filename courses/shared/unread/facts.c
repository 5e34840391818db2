/* The facts of a plain link, as through pkg-config: all that can be told without the source. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "launch/inspector.h"
#include "launch/subject/facts.h"
#include "launch/support/process.h"
#include "memlib.h"

#ifndef MDRIVER_HOME
#define MDRIVER_HOME "."
#endif

const struct inspector *const mdriver_inspector = &mdriver_inspection;

/* The true types are unknown. */
void mm_init(void);
void mm_malloc(void);
void mm_free(void);

/*
 * These stand in for what the allocator leaves out, and its own take their place. A weak name that
 * is not defined at all would be simpler, but macOS's linker rejects that.
 */
#define ABSENT "(absent)"
__attribute__((weak)) const char mm_realloc[] = ABSENT, mm_calloc[] = ABSENT;
__attribute__((weak)) const char mm_checkheap[] = ABSENT, mm_check[] = ABSENT;
__attribute__((weak)) const char team[] = ABSENT, mm_course[] = ABSENT;

/* Volatile, or the compiler would go by the declarations above. */
static void (*volatile const init_function)(void) = mm_init;

static const char *if_present(const char *volatile symbol)
{
    return strcmp(symbol, ABSENT) == 0 ? NULL : symbol;
}

static void (*function_at(const char *symbol))(void)
{
    return (void (*)(void))(uintptr_t)if_present(symbol);
}

/* For mm_course.h. A call that ignores the result does not mind what was in the register. */
bool mdriver_call_checker(int line);
bool mdriver_call_checker(int line)
{
    int (*checker)(int) = (int (*)(int))function_at(mm_checkheap);
    return !checker || (checker(line) & 0xFF) != 0;
}

enum { SAID_TRUE = 100, PATIENCE_SECONDS = 2 };

static int try_init(const void *unused)
{
    static void *empty_list; /* see launch/subject/subject.c */
    (void)unused;
    close(STDOUT_FILENO);
    close(STDERR_FILENO);
    alarm(PATIENCE_SECONDS);
    mem_init();
    return (((int (*)(void **))init_function)(&empty_list) & 0xFF) == 1 ? SAID_TRUE : 0;
}

/* On success the 2016 mm_init returns 1 and the others 0. It may crash, so a child asks it. */
static bool init_returns_true(void)
{
    char *output = NULL;
    int status = process_finish(child_start(try_init, NULL), &output);
    free(output);
    return status == SAID_TRUE;
}

static void bind_checker(struct facts *facts, bool returns_bool)
{
    if (if_present(mm_checkheap)) {
        facts->checker = (struct entry_point){"mm_checkheap", function_at(mm_checkheap)};
        facts->checker_kind = returns_bool ? CHECKER_BOOL : CHECKER_VOID;
    } else if (if_present(mm_check)) {
        /* It may return nothing, so its result cannot count. */
        facts->checker = (struct entry_point){"mm_check", function_at(mm_check)};
        facts->checker_kind = CHECKER_VOID;
    }
}

struct facts mdriver_facts(void)
{
    bool is_oldest = if_present(team) || (!if_present(mm_calloc) && !if_present(mm_checkheap));
    bool returns_bools = !is_oldest && init_returns_true();
    struct facts facts = {
        .name = "mm.c",
        .interface = returns_bools                         ? "2016"
                     : !is_oldest && if_present(mm_calloc) ? "2013"
                                                           : "2002",
        .init = {"mm_init", mm_init},
        .malloc = {"mm_malloc", mm_malloc},
        .free = {"mm_free", mm_free},
        .realloc = {"mm_realloc", function_at(mm_realloc)},
        .calloc = {"mm_calloc", function_at(mm_calloc)},
        .declared_course = if_present(mm_course),
        .init_returns_bool = returns_bools,
        .grows_by = "mem_sbrk",
        .team = if_present(team),
        .home = MDRIVER_HOME,
    };
    bind_checker(&facts, returns_bools || course_named(mm_course) == lab_course());
    return facts;
}
