#include "subject.h"

#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "driver/support/support.h"
#include "memlib.h"

/*
 * The editions disagree on return types, so mm.h is of no use here. Weak symbols are NULL where
 * the allocator leaves a part out.
 */
void mm_init(void);
void *mm_malloc(size_t size);
void mm_free(void *payload);
__attribute__((weak)) void *mm_realloc(void *payload, size_t size);
__attribute__((weak)) void *mm_calloc(size_t count, size_t size);
__attribute__((weak)) void mm_checkheap(void);
__attribute__((weak)) extern const struct team team;

/* Keys and values in turn, written by scripts/build/mdriver. A plain link has none. */
__attribute__((weak)) extern const char *const mdriver_facts[];

/* Volatile, or the compiler would hold the casts below against the declarations above. */
static void (*volatile const init_function)(void) = mm_init;
static void (*volatile const checker_function)(void) = mm_checkheap;

static const char *fact(const char *key)
{
    for (const char *const *pair = mdriver_facts; pair && *pair; pair += 2)
        if (strcmp(pair[0], key) == 0)
            return pair[1];
    return NULL;
}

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
    pid_t child = fork();
    if (child == 0) {
        close(STDOUT_FILENO);
        close(STDERR_FILENO);
        alarm(PATIENCE_SECONDS);
        mem_init();
        _exit((((int (*)(void))init_function)() & 0xFF) == 1 ? SAID_TRUE : 0);
    }
    int status = 0;
    return child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status) &&
           WEXITSTATUS(status) == SAID_TRUE;
}

static const char *interface_by_symbols(void)
{
    if (&team || (!mm_calloc && !mm_checkheap))
        return "2002";
    if (init_returns_true())
        return "2016";
    return mm_calloc ? "2013" : "2002";
}

static void bind_checker(struct subject *subject, const char *type)
{
    if (!checker_function) {
        subject->checker_kind = CHECKER_NONE;
    } else if (strcmp(type, "bool") == 0) {
        subject->checker_kind = CHECKER_BOOL;
        subject->checker = mdriver_checker_bool;
    } else if (strcmp(type, "int") == 0) {
        subject->checker_kind = CHECKER_INT;
        subject->checker = mdriver_checker_int;
    } else {
        subject->checker_kind = CHECKER_VOID;
        subject->checker = mdriver_checker_void;
    }
}

static const char *fact_or(const char *key, const char *otherwise)
{
    const char *value = fact(key);
    return value ? value : otherwise;
}

struct subject subject_describe(const struct course *chosen)
{
    const char *interface = fact("interface") ? fact("interface") : interface_by_symbols();
    bool returns_bools = strcmp(interface, "2016") == 0;
    if (!chosen)
        chosen = course_named(fact_or("course", ""));

    struct subject subject = {
        .name = fact_or("name", "mm.c"),
        .interface = course_named(interface),
        .course = chosen ? chosen : course_named(interface),
        .course_origin = chosen ? "chosen" : "detected",
        .team = &team,
        .init = returns_bools ? mdriver_init_bool : mdriver_init_int,
        .malloc = mm_malloc,
        .free = mm_free,
        .realloc = mm_realloc,
        .calloc = mm_calloc,
        .static_bytes = fact("static_bytes"),
        .libc_calls = fact("libc_calls"),
        .trace_folder = fact("traces"),
    };
    bind_checker(&subject, fact_or("checker", returns_bools ? "bool" : "void"));
    uint64_t alignment = 0;
    parse_count(fact_or("alignment", ""), &alignment);
    subject.alignment = (unsigned)larger(alignment, subject.course->alignment);
    return subject;
}
