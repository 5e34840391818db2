/* The facts of a plain link, as through pkg-config: all that can be told without the source. */
#include <sys/wait.h>
#include <unistd.h>

#include "driver/subject/facts.h"
#include "memlib.h"

#ifndef MDRIVER_HOME
#define MDRIVER_HOME "."
#endif

/* The true types are unknown. Weak symbols are NULL where the allocator leaves a part out. */
void mm_init(void);
void mm_malloc(void);
void mm_free(void);
__attribute__((weak)) void mm_realloc(void);
__attribute__((weak)) void mm_calloc(void);
__attribute__((weak)) void mm_checkheap(void);
__attribute__((weak)) void mm_check(void);
__attribute__((weak)) extern const char team[], mm_course[];

/* Volatile, or the compiler would hold the casts below against the declarations above. */
static void (*volatile const init_function)(void) = mm_init;
static void (*volatile const checker_function)(void) = mm_checkheap;

/* For mm_course.h. A call that ignores the result does not mind what was in the register. */
bool mdriver_call_checker(int line);
bool mdriver_call_checker(int line)
{
    return !checker_function || (((int (*)(int))checker_function)(line)&0xFF) != 0;
}

/* On success the 2016 mm_init returns 1 and the others 0. It may crash, so a child asks it. */
static bool init_returns_true(void)
{
    enum { SAID_TRUE = 100, PATIENCE_SECONDS = 2 };
    static void *empty_list; /* see driver/subject/subject.c */
    pid_t child = fork();
    if (child == 0) {
        close(STDOUT_FILENO);
        close(STDERR_FILENO);
        alarm(PATIENCE_SECONDS);
        mem_init();
        _exit((((int (*)(void **))init_function)(&empty_list) & 0xFF) == 1 ? SAID_TRUE : 0);
    }
    int status = 0;
    return child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status) &&
           WEXITSTATUS(status) == SAID_TRUE;
}

static void bind_checker(struct facts *facts, bool returns_bool)
{
    if (mm_checkheap) {
        facts->checker = (struct entry_point){"mm_checkheap", mm_checkheap};
        facts->checker_kind = returns_bool ? CHECKER_BOOL : CHECKER_VOID;
    } else if (mm_check) {
        /* It may return nothing, so its result cannot count. */
        facts->checker = (struct entry_point){"mm_check", mm_check};
        facts->checker_kind = CHECKER_VOID;
    }
}

struct facts mdriver_facts(void)
{
    bool is_plain = team || (!mm_calloc && !mm_checkheap);
    bool returns_bools = !is_plain && init_returns_true();
    struct facts facts = {
        .name = "mm.c",
        .interface = returns_bools            ? "2016"
                     : !is_plain && mm_calloc ? "2013"
                                              : "2002",
        .init = {"mm_init", mm_init},
        .malloc = {"mm_malloc", mm_malloc},
        .free = {"mm_free", mm_free},
        .realloc = {"mm_realloc", mm_realloc},
        .calloc = {"mm_calloc", mm_calloc},
        .declared_course = mm_course,
        .init_returns_bool = returns_bools,
        .grows_by = "mem_sbrk",
        .team = team,
        .home = MDRIVER_HOME,
    };
    bind_checker(&facts, returns_bools || (mm_course && course_named(mm_course) == lab_course()));
    return facts;
}
