#include "report_memory.h"

#include <inttypes.h>
#include <string.h>

/* The first course that allows less, or NULL. */
static const struct course *course_forbidding(uint64_t static_bytes)
{
    for (const struct course *course = all_courses(); course->name; course++)
        if (course->static_limit > 0 && static_bytes > course->static_limit)
            return course;
    return NULL;
}

static void print_statics(FILE *out, const struct summary *summary, uint64_t bytes)
{
    const struct course *strict = course_forbidding(bytes);
    fprintf(out, "Static data: %" PRIu64 " bytes%s", bytes,
            *summary->subject->traits.array ? " besides the array" : "");
    if (summary->score.deduction > 0)
        fprintf(out, "; the course allows %u, and takes off %.2f points",
                summary->subject->course->static_limit, summary->score.deduction);
    else if (strict)
        fprintf(out, ", which the score does not count (the %s allows %u)", strict->title,
                strict->static_limit);
    fputc('\n', out);
}

void report_memory(FILE *out, const struct summary *summary)
{
    const struct options *options = summary->options;
    const struct facts *facts = &summary->subject->facts;
    bool is_wanted = options->verbosity >= 2 || options->table_path || is_for_platform(options);
    bool is_scored = summary->score.failed == 0 && !options->correctness_only;
    uint64_t bytes = statics_outside_heap(summary->subject);
    if (!facts->knows_footprint) {
        if (is_wanted)
            fputs("Static data and use of libc's allocator: not known for this build\n", out);
        return;
    }
    if (is_wanted || (is_scored && course_forbidding(bytes)))
        print_statics(out, summary, bytes);
    if (facts->libc_calls && (is_wanted || is_scored))
        fprintf(out, "Use of libc's allocator: calls %s; the score does not count that memory\n",
                facts->libc_calls);
    else if (is_wanted && !summary->subject->interface->is_plain)
        fputs("Use of libc's allocator: none\n", out);
}

void report_memory_as_json(FILE *out, const struct summary *summary)
{
    const struct facts *facts = &summary->subject->facts;
    fprintf(out, ",\n  \"deduction\": %.3f", summary->score.deduction);
    if (!facts->knows_footprint) {
        fputs(",\n  \"static_bytes\": null,\n  \"libc_calls\": null", out);
        return;
    }
    fprintf(out, ",\n  \"static_bytes\": %" PRIu64 ",\n  \"libc_calls\": [",
            statics_outside_heap(summary->subject));
    for (const char *name = facts->libc_calls; name && *name; name += strspn(name, ", ")) {
        int length = (int)strcspn(name, ",");
        fprintf(out, "\"%.*s\"%s", length, name, name[length] ? ", " : "");
        name += length;
    }
    fputc(']', out);
}

void report_memory_as_row(FILE *out, const struct summary *summary)
{
    const struct facts *facts = &summary->subject->facts;
    if (facts->knows_footprint)
        fprintf(out, "Memory\t%" PRIu64 "\t%s\t%g\n", statics_outside_heap(summary->subject),
                facts->libc_calls ? facts->libc_calls : "", summary->score.deduction);
}
