/* Calls a plain file's functions, with whatever arguments they take. */
#include "driver/heap/memlib_control.h"
#include "driver/support/support.h"
#include "launch/build/manifest.h"
#include "launch/build/roles.h"
#include "launch/heap/regions.h"
#include "launch/heap/resources.h"
#include "launch/heap/system_calls.h"
#include "launch/subject/statics.h"
#include "launch/subject/subject.h"
#include "memlib.h"

/* Every parameter is a word on the machines that we know, so one type serves for all functions. */
typedef void *any_function(uintptr_t, uintptr_t, uintptr_t, uintptr_t, uintptr_t, uintptr_t,
                           uintptr_t, uintptr_t);

enum { STATE_SIZE = 1 << 16 };

static struct call {
    any_function *function;
    const char *roles;
} calls[ENTRIES];
static void (**constructors)(void); /* the last is NULL */
static bool returns_handle;

static struct {
    char *memory;
    size_t size;
    void *handle;
    _Alignas(max_align_t) char state[STATE_SIZE]; /* for a struct that the caller has to provide */
} pool;

static uintptr_t word_for(enum role role, uintptr_t first, uintptr_t second)
{
    switch (role) {
    case ROLE_FIRST:
        return first;
    case ROLE_SECOND:
        return second;
    case ROLE_HANDLE:
        return (uintptr_t)pool.handle;
    case ROLE_HANDLE_PLACE:
        return (uintptr_t)&pool.handle;
    case ROLE_TEXT:
        return (uintptr_t) "the trace";
    case ROLE_MEMORY:
        return (uintptr_t)pool.memory;
    case ROLE_END:
        return (uintptr_t)pool.memory + pool.size;
    case ROLE_SIZE:
        return pool.size;
    default:
        return number_for(role);
    }
}

static void *mdriver_call_by_roles(enum entry entry, uintptr_t first, uintptr_t second)
{
    uintptr_t words[MOST_ARGUMENTS] = {0};
    for (size_t i = 0; calls[entry].roles[i]; i++)
        words[i] = word_for((enum role)calls[entry].roles[i], first, second);
    return calls[entry].function(words[0], words[1], words[2], words[3], words[4], words[5],
                                 words[6], words[7]);
}

static void *mdriver_malloc_by_roles(size_t size)
{
    return mdriver_call_by_roles(ENTRY_MALLOC, size, 0);
}

static void mdriver_free_by_roles(void *payload)
{
    mdriver_call_by_roles(ENTRY_FREE, (uintptr_t)payload, 0);
}

static void *mdriver_realloc_by_roles(void *payload, size_t size)
{
    return mdriver_call_by_roles(ENTRY_REALLOC, (uintptr_t)payload, size);
}

static void *mdriver_calloc_by_roles(size_t count, size_t size)
{
    return mdriver_call_by_roles(ENTRY_CALLOC, count, size);
}

/* Set-up functions disagree on what they return, so a failure only shows in the first malloc. */
static bool mdriver_init_plain(void)
{
    if (mem_is_borrowed())
        regions_append(mem_limit());
    for (void (**constructor)(void) = constructors; *constructor; constructor++)
        (*constructor)();
    const char *roles = calls[ENTRY_INIT].roles;
    pool.size = mem_is_borrowed() ? mem_limit() : pool_size_in_replay();
    pool.memory = strchr(roles, ROLE_MEMORY)
                      ? regions_take((size_t)align_up(pool.size, mem_pagesize()))
                      : NULL;
    pool.handle = *roles == ROLE_MEMORY ? pool.memory : pool.state;
    void *result = calls[ENTRY_INIT].function ? mdriver_call_by_roles(ENTRY_INIT, 0, 0) : NULL;
    pool.handle = returns_handle ? result : pool.handle;
    return true;
}

static void start_afresh(void)
{
    system_calls_reset();
    resources_reset();
    statics_restore();
    if (*calls[ENTRY_MALLOC].roles == ROLE_HANDLE)
        memset(pool.state, 0, sizeof pool.state);
}

/* The others are called directly, which is quicker. */
static bool takes_more(enum entry entry, size_t usual)
{
    return calls[entry].function && strlen(calls[entry].roles) > usual;
}

void course_adapt(struct subject *subject)
{
    const struct words *manifest = &subject->facts.manifest;
    for (enum entry entry = ENTRY_INIT; entry < ENTRIES; entry++) {
        char key[16];
        snprintf(key, sizeof key, "roles%d", (int)entry);
        calls[entry] =
            (struct call){(any_function *)mdriver_functions[entry], words_value(manifest, key)};
    }
    returns_handle = words_value(manifest, "returns-handle");
    struct words names = manifest_values(manifest, "constructor");
    constructors = new_array(names.count + 1, sizeof *constructors);
    for (size_t i = 0; i < names.count; i++)
        constructors[i] = own_function(names.items[i]);
    words_free(&names);
    statics_save();
    subject->clean = start_afresh;
    subject->init = mdriver_init_plain;
    subject->malloc = takes_more(ENTRY_MALLOC, 1) ? mdriver_malloc_by_roles : subject->malloc;
    subject->free = takes_more(ENTRY_FREE, 1) ? mdriver_free_by_roles : subject->free;
    subject->realloc = takes_more(ENTRY_REALLOC, 2) ? mdriver_realloc_by_roles : subject->realloc;
    subject->calloc = takes_more(ENTRY_CALLOC, 2) ? mdriver_calloc_by_roles : subject->calloc;
}
