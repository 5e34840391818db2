#include "notes.h"

#include <inttypes.h>
#include <stdlib.h>

#include "launch/build/manifest.h"
#include "launch/support/process.h"

/* The first course that allows less, or NULL. */
static const struct course *course_forbidding(uint64_t static_bytes)
{
    for (const struct course *course = all_courses(); course->name; course++)
        if (*course->title && course->static_limit > 0 && static_bytes > course->static_limit)
            return course;
    return NULL;
}

static void print_statics(FILE *out, const struct lab *lab, uint64_t bytes)
{
    const struct summary *summary = &lab->run->summary;
    const struct course *strict = course_forbidding(bytes);
    fprintf(out, "Static data: %" PRIu64 " byte%s%s", bytes, plural(bytes),
            *lab->subject.traits.array ? " besides the array" : "");
    if (summary->score.deduction > 0)
        fprintf(out, "; the course allows %u, and takes off %.2f points",
                lab->subject.course->static_limit, summary->score.deduction);
    else if (strict)
        fprintf(out, ", which the score does not count (the %s allows %u)", strict->title,
                strict->static_limit);
    fputc('\n', out);
}

/* What an allocator has outside the heap, which no utilization shows. */
static void print_memory(FILE *out, const struct lab *lab, bool is_wanted)
{
    const struct facts *facts = &lab->subject.facts;
    bool is_scored =
        lab->run->summary.score.failed == 0 && !lab->run->options->check.correctness_only;
    uint64_t bytes = statics_outside_heap(&lab->subject);
    if (!facts->knows_footprint) {
        if (is_wanted)
            fputs("Static data and use of libc's allocator: not known for this build\n", out);
        return;
    }
    if (is_wanted ||
        (is_scored && (course_forbidding(bytes) || lab->run->summary.score.deduction > 0)))
        print_statics(out, lab, bytes);
    if (facts->libc_calls && (is_wanted || is_scored))
        fprintf(out, "Use of libc's allocator: calls %s; the score does not count that memory\n",
                facts->libc_calls);
    else if (is_wanted && !lab->subject.interface->is_plain)
        fputs("Use of libc's allocator: none\n", out);
}

static void print_left_out(FILE *out, const struct summary *summary)
{
    uint64_t left_out = 0;
    uint64_t all = 0;
    for (const struct result *it = summary->results; it < summary->results + summary->count; it++) {
        left_out += it->extras ? it->extras->left_out : 0;
        all += it->ops;
    }
    if (left_out > 0)
        fprintf(out,
                "Only the requests that fit were run: %" PRIu64 " of %" PRIu64
                ". The figures are for those alone.\n",
                all, all + left_out);
}

/* A whole run looks like the grade, so it says what else the course runs. */
static void print_unrun_giants(FILE *out, const struct lab *lab)
{
    const struct summary *summary = &lab->run->summary;
    const struct words *giants = &lab->subject.facts.handout.giant_traces;
    size_t unrun = giants->count;
    for (const struct result *it = summary->results; it < summary->results + summary->count; it++)
        unrun -= unrun > 0 && it->verdict == VERDICT_VALID && words_hold(giants, it->name);
    if (unrun == 0 || summary->count < 2 || summary->score.failed > 0 ||
        lab->options.platform.stock)
        return;
    fprintf(out, "The handout lists %zu giant trace%s that did not run here; --giant runs them.\n",
            unrun, plural(unrun));
    if (lab->subject.course->giant_penalty > 0)
        fprintf(out, "If one fails, the course usually takes %g points off.\n",
                lab->subject.course->giant_penalty);
}

bool fails_only_at_this_width(const struct summary *summary)
{
    unsigned passing = 0;
    for (const struct result *it = summary->results; it < summary->results + summary->count; it++)
        passing += it->verdict == VERDICT_FAILED && it->extras->passes_at_other_width;
    return passing > 0 && passing == summary->score.failed;
}

char *describe_hidden(const struct hidden *hidden)
{
    size_t unrun = hidden->suite.count - hidden->passed - hidden->failed;
    char *rest = new_string(", and %zu could not be run", unrun);
    char *text =
        new_string("%u of %zu passed%s. They count for the points, and for no other figure.",
                   hidden->passed, hidden->suite.count, unrun > 0 ? rest : "");
    free(rest);
    return text;
}

void report_sum(FILE *out, const struct lab *lab)
{
    const struct score *score = &lab->run->summary.score;
    double each = lab->subject.course->trace_points;
    if (each == 0 || lab->run->options->check.correctness_only)
        return;
    fprintf(out, "Score = %.1f (index) + %u x %g (traces that pass)", score->index, score->valid,
            each);
    if (score->deduction > 0)
        fprintf(out, " - %.1f (static data)", score->deduction);
    fprintf(out, " = %.1f\n", final_score(score));
}

void report_notes(FILE *out, const struct lab *lab, bool is_verbose)
{
    const struct summary *summary = &lab->run->summary;
    print_memory(out, lab,
                 is_verbose || lab->options.platform.table_path || is_for_platform(&lab->options));
    struct words remarks = manifest_values(&lab->subject.facts.manifest, "remark");
    for (size_t i = 0; i < remarks.count; i++)
        fprintf(out, "Note: the file %s.\n", remarks.items[i]);
    words_free(&remarks);
    if (lab->hidden.results) {
        char *text = describe_hidden(&lab->hidden);
        fprintf(out, "Hidden traces: %s\n", text);
        free(text);
    }
    print_left_out(out, summary);
    print_unrun_giants(out, lab);
    unsigned sparse = 0;
    for (const struct result *it = summary->results; it < summary->results + summary->count; it++)
        sparse += it->verdict <= VERDICT_FAILED && it->extras->is_sparse;
    if (sparse > 0)
        fprintf(out, "%u trace%s ran on a sparse heap: checked, but not timed.\n", sparse,
                plural(sparse));
    unsigned other = word_bits() == 32 ? 64 : 32;
    if (fails_only_at_this_width(summary))
        fprintf(out,
                "The file fails only at %u bits: built for %u, it passes what failed here.\n"
                "Run it with --bits %u (for make, BITS=%u).\n",
                word_bits(), other, other, other);
    else if (lab->is_fallback && summary->score.failed > lab->hidden.failed &&
             summary->score.valid > 0)
        fputs("These traces are ours, and try cases that the course's may not.\n", out);
}

void report_remarks(FILE *out, const struct attempt *attempt, const struct remarks *remarks)
{
    static struct {
        bool called_mem_init, overran, needs_zeros;
    } said;
    bool needs_zeros = attempt->result->extras->needs_zeros;
    if (remarks->called_mem_init && !said.called_mem_init)
        fputs("Note: the allocator calls mem_init, which resets the heap. That is the driver's "
              "job.\n",
              out);
    if (remarks->overran && !said.overran) {
        fprintf(out, "Warning: the allocator wrote to offset %zu of a heap of %zu bytes, ",
                remarks->overrun_offset, remarks->overrun_heap_size);
        if (remarks->overrun_step > 0)
            fprintf(out, "by line %" PRIu32 " of ",
                    attempt->trace->lines[remarks->overrun_step - 1]);
        else
            fputs("at the start of ", out);
        print_plain(out, attempt->entry->name);
        fputs(".\n         The course lets a store past the end pass; --strict fails it, and says "
              "where it is.\n",
              out);
    }
    if (attempt->result->extras->read_in_front > 0) {
        fprintf(out, "Warning: the allocator reads %zu bytes before the start of the heap, in ",
                attempt->result->extras->read_in_front);
        print_plain(out, attempt->entry->name);
        fputs(
            ".\n         It passes if there are zeros; --strict fails it, and says where it is.\n",
            out);
    }
    if (needs_zeros && !said.needs_zeros) {
        fputs("Warning: the allocator reads heap memory that it never wrote, and passes ", out);
        print_plain(out, attempt->entry->name);
        fputs(
            "\n         only because that is zero in the course; --strict fails it, and says where "
            "it is.\n",
            out);
    }
    said.needs_zeros |= needs_zeros;
    said.called_mem_init |= remarks->called_mem_init;
    said.overran |= remarks->overran;
}

static void add_memory_keys(struct json *json, const struct lab *lab)
{
    const struct facts *facts = &lab->subject.facts;
    json_value(json, "deduction", "%.3f", lab->run->summary.score.deduction);
    if (!facts->knows_footprint) {
        json_value(json, "static_bytes", "null");
        json_value(json, "libc_calls", "null");
        return;
    }
    json_value(json, "static_bytes", "%" PRIu64, statics_outside_heap(&lab->subject));
    json_open(json, "libc_calls", '[');
    for (const char *rest = facts->libc_calls; rest && *rest; rest += strspn(rest, ", ")) {
        char *name = new_string("%.*s", (int)strcspn(rest, ","), rest);
        json_text(json, NULL, name);
        rest += strlen(name);
        free(name);
    }
    json_close(json, ']');
}

void add_note_keys(struct json *json, const struct lab *lab, enum json_place place,
                   const struct result *result)
{
    if (place == AFTER_SCORE) {
        add_memory_keys(json, lab);
        if (lab->options.build.counts_work)
            json_value(json, "work", "%" PRIu64, lab->run->summary.score.work);
        if (lab->subject.course->trace_points > 0)
            json_value(json, "trace_points", "%.3f", lab->run->summary.score.trace_points);
        if (lab->hidden.results) {
            json_value(json, "hidden_traces", "%zu", lab->hidden.suite.count);
            json_value(json, "hidden_passed", "%u", lab->hidden.passed);
        }
    } else if (place == AFTER_MEASUREMENTS) {
        if (result->extras->is_sparse)
            json_flag(json, "sparse", true);
        if (result->extras->left_out > 0)
            json_value(json, "left_out", "%" PRIu32, result->extras->left_out);
        if (result->work > 0)
            json_value(json, "work", "%" PRIu64, result->work);
    }
}
