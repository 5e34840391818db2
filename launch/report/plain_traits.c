#include "plain_traits.h"

#include <inttypes.h>

#include "driver/support/support.h"
#include "launch/build/manifest.h"
#include "launch/build/roles.h"
#include "launch/subject/statics.h"

static void print_set_up(FILE *out, const struct subject *subject, size_t heap_limit)
{
    const char *roles = words_value(&subject->facts.manifest, "roles0");
    const struct own_variable *array = own_variable_named(subject->traits.array);
    fprintf(out, "; set up by %s(", subject->facts.init.name);
    for (const char *it = roles; *it; it++) {
        fputs(it > roles ? ", " : "", out);
        if (*it == ROLE_SIZE)
            fputs(format_size(array ? array->size : pool_size_for(subject, heap_limit)).text, out);
        else if (*it == ROLE_MEMORY || *it == ROLE_END)
            fputs(*it == ROLE_END ? "its end" : "memory", out);
        else if (*it == ROLE_HANDLE || *it == ROLE_HANDLE_PLACE || *it == ROLE_TEXT)
            fputs(*it == ROLE_TEXT ? "a name" : "the handle", out);
        else
            fprintf(out, "%zu", number_for((enum role) * it));
    }
    fputc(')', out);
}

static void print_functions(FILE *out, const struct subject *subject, size_t heap_limit)
{
    const struct facts *facts = &subject->facts;
    fprintf(out, "Functions: %s, %s", facts->malloc.name, facts->free.name);
    if (facts->realloc.name)
        fprintf(out, ", %s", facts->realloc.name);
    if (facts->calloc.name)
        fprintf(out, ", %s", facts->calloc.name);
    if (facts->init.address || words_value(&facts->manifest, "constructor"))
        print_set_up(out, subject, heap_limit);
    fputs(facts->realloc.name ? "\n" : "; a resize is a malloc and a free\n", out);
    struct words others = manifest_values(&facts->manifest, "other-malloc");
    for (size_t i = 0; i < others.count; i++)
        fprintf(out, "Note: the file also has %s; --malloc %s runs that one.\n", others.items[i],
                others.items[i]);
    words_free(&others);
    const char *uncalled = words_value(&facts->manifest, "uncalled");
    if (uncalled)
        fprintf(out, "Note: we do not know how to call %s, so it is not called.\n", uncalled);
    if (subject->traits.far_page)
        fprintf(out,
                "Note: its mapping at %#" PRIx64
                " is outside our heap, so we can accept no block from there.\n",
                subject->traits.far_page);
}

static void print_source_of_memory(FILE *out, const struct subject *subject)
{
    const struct facts *facts = &subject->facts;
    const struct own_variable *array = own_variable_named(subject->traits.array);
    if (array)
        fprintf(out, "Memory: its array %s of %s", array->name, format_size(array->size).text);
    else if (subject->traits.memory == MEMORY_POOL)
        fputs("Memory: a pool of its own", out);
    else if (facts->moves_break || facts->maps_pages)
        fputs("Memory: from the simulated heap", out);
    else
        return;
    fputs(subject->traits.memory == MEMORY_POOL ? ", charged as far as its blocks reach\n"
                                                : ", charged for the most that it holds at once\n",
          out);
}

static void print_limits(FILE *out, const struct subject *subject)
{
    struct limits limits = subject->traits.limits;
    if (limits.largest)
        fprintf(out, "Limit: it refuses a request of more than %" PRIu64 " bytes\n",
                limits.largest);
    if (limits.bytes)
        fprintf(out, "Limit: it is full with %s of large blocks\n", format_size(limits.bytes).text);
    if (limits.blocks)
        fprintf(out, "Limit: it is full with %" PRIu64 " blocks of 1 byte\n", limits.blocks);
    if (subject->allocator.alignment < subject->course->alignment)
        fprintf(out,
                "Limit: its blocks are aligned to %u byte%s, where C programs need %u or more\n",
                subject->allocator.alignment, plural(subject->allocator.alignment),
                subject->course->alignment);
    if (limits.largest || limits.bytes || limits.blocks ||
        subject->allocator.alignment < subject->course->alignment)
        fputs("Note: we take such limits for part of its design, and keep to them; --strict does "
              "not.\n",
              out);
}

void report_traits(FILE *out, const struct subject *subject, size_t heap_limit)
{
    print_functions(out, subject, heap_limit);
    print_source_of_memory(out, subject);
    print_limits(out, subject);
}
