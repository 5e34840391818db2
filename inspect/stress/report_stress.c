#include "report_stress.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/report/headline.h"
#include "inspect/diagnose/next_steps.h"
#include "launch/report/style.h"

static const struct {
    const char *key, *name, *rule;
} CORNER_WORDS[CORNERS] = {
    [CORNER_NONE] = {"ordinary", "ordinary requests", NULL},
    [CORNER_FREE_NULL] = {"free-null", "free(NULL)", "A free of NULL does nothing."},
    [CORNER_ZERO] = {"size-0", "size 0",
                     "A malloc of 0 bytes returns NULL, or a block that can be freed."},
    [CORNER_REALLOC_NULL] = {"realloc-null", "realloc of NULL", "A realloc of NULL is a malloc."},
    [CORNER_REALLOC_ZERO] = {"realloc-0", "realloc to 0", "A realloc to 0 bytes frees the block."},
    [CORNER_REFUSAL] =
        {"refusal", "no more memory",
         "If the heap cannot grow, the call returns NULL and leaves all blocks as they were. In "
         "the trace, s makes the heap refuse to grow for the request after it."},
    [CORNER_INIT_REFUSAL] = {"init-refusal", "no memory at the start",
                             "If the first memory is refused, the initialization reports failure. "
                             "In the trace, i 1 refuses its first call, and i 2 its second."},
    [CORNER_HUGE] = {"huge", "huge sizes",
                     "A size that no heap can hold gets NULL. Test the size first: a sum can wrap "
                     "round, and a cast to int drops the upper half."},
    [CORNER_CALLOC] = {"calloc-overflow", "calloc overflow",
                       "If the product of calloc's arguments does not fit a size_t, it returns "
                       "NULL. In the trace, c N is calloc(16, N)."},
};

static void report_discovery(FILE *out, const struct stress *stress, const struct lab *lab,
                             size_t index)
{
    const struct discovery *it = &stress->discoveries[index];
    set_colour(out, COLOUR_BOLD);
    fprintf(out, "\n%s %s: %s\n", it->corner ? "Corner," : "With", CORNER_WORDS[it->corner].name,
            it->witness->result.cause);
    set_colour(out, COLOUR_PLAIN);
    if (it->corner)
        print_entry(out, "rule:", "%s", CORNER_WORDS[it->corner].rule);
    failures_report_one(&stress->failures, out, lab, it->inquiry);
}

static void print_list(FILE *out, const char *label, const char *start, struct words *items)
{
    char *text = words_join(items, ", ");
    if (items->count > 0)
        print_entry(out, label, "%s%s", start, text);
    free(text);
    words_free(items);
}

static void report_unrun(FILE *out, const struct unrun_lines *unrun)
{
    struct words functions = {0};
    if (!unrun->is_known)
        return;
    fputs(unrun->count ? "\nThese lines never ran, so they were not tested:\n"
                       : "\nEvery line with code of its own ran.\n",
          out);
    for (const struct stretch *it = unrun->stretches; it < unrun->stretches + unrun->count; it++) {
        char *lines = it->last > it->first ? new_string("%u-%u", it->first, it->last)
                                           : new_string("%u", it->first);
        if (it->is_whole_function) {
            words_add(&functions, "%s (%s)", it->function, lines);
        } else {
            print_message(out, "  %s:%s in %s\n", it->file, lines, it->function);
            print_code(out, 6, it->text);
        }
        free(lines);
    }
    print_list(out, "all of:", "", &functions);
}

static bool has_failed(const struct stress *stress, enum corner corner)
{
    for (size_t i = 0; i < stress->count; i++)
        if (stress->discoveries[i].corner == corner)
            return true;
    return false;
}

static void report_corners(FILE *out, const struct stress *stress)
{
    struct words failed = {0};
    struct words passed = {0};
    for (enum corner corner = CORNER_NONE + 1; corner < CORNERS; corner++)
        if (stress->was_tried[corner])
            words_add(has_failed(stress, corner) ? &failed : &passed, "%s",
                      CORNER_WORDS[corner].name);
    if (failed.count + passed.count > 0)
        fputs("Corners of the C standard, which your course may not ask for:\n", out);
    print_list(out, "pass:", "", &passed);
    print_list(out, "fail:", "", &failed);
}

static void report_effort(FILE *out, const struct stress *stress, const struct lab *lab)
{
    bool is_short = lab->options.tests.is_short;
    print_entry(out, "tried:",
                "%" PRIu64 " requests in %" PRIu64
                " traces, with every order of up to %u requests of three sizes. "
                "--effort %g tries %s, and --seed %" PRIu64 " tries other traces.",
                stress->requests, stress->traces, stress->depth,
                is_short ? 1 : 10 * lab->options.tests.effort,
                is_short ? "more" : "ten times as much", lab->options.tests.seed + 1);
    if (stress->lack_of_guide)
        print_entry(out, "note:", "The search could not follow the file's branches, since %s.",
                    stress->lack_of_guide);
    if (stress->needs_zeros)
        print_entry(out, "note:",
                    "The allocator reads heap memory that it never wrote. Some traces pass only "
                    "because that is zero in the course. Add --strict to see where.");
    if (stress->was_cut_short)
        print_entry(out, "note:",
                    "The search ended early, so it tried less than usual. Slow calls, such as ones "
                    "that print, can cause that.");
}

/* What matters most comes last, so that it stays on the screen. */
void report_stress(FILE *out, const struct stress *stress, const struct lab *lab)
{
    report_unrun(out, &stress->unrun);
    for (size_t i = stress->ordinary_count; i < stress->count; i++)
        report_discovery(out, stress, lab, i);
    for (size_t i = stress->ordinary_count; i-- > 0;)
        report_discovery(out, stress, lab, i);
    fputc('\n', out);
    if (stress->ordinary_count == 0) {
        fputs("Stress found no failure with ordinary requests.\n", out);
        report_effort(out, stress, lab);
    } else {
        fprintf(out, "Stress found %zu failure%s with ordinary requests.\n", stress->ordinary_count,
                plural(stress->ordinary_count));
    }
    report_corners(out, stress);
}

void report_brief_stress(FILE *out, const struct stress *stress)
{
    const struct witness *witness = stress->discoveries->witness;
    char *headline =
        witness ? failure_headline(&witness->attempt.job.plan, &witness->result.failure) : NULL;
    set_colour(out, witness ? COLOUR_RED : COLOUR_PLAIN);
    if (witness)
        print_entry(out, "stress:",
                    "The allocator passes these traces, but it fails on one that we made up: %s. "
                    "Add --stress to see why.",
                    headline);
    else if (stress->traces > 0)
        print_entry(out, "stress:",
                    "The allocator passes these traces, and %" PRIu64
                    " short ones that we made up. Add --stress to search harder.",
                    stress->traces);
    set_colour(out, COLOUR_PLAIN);
    free(headline);
}

static void print_discovery_as_json(struct json *json, const struct discovery *discovery,
                                    const struct lab *lab, key_adder *add_keys)
{
    const struct result *result = &discovery->witness->result;
    char *command = repeat_command(lab, result->path);
    json->indent = 4;
    json_open(json, NULL, '{');
    json_text(json, "case", CORNER_WORDS[discovery->corner].key);
    json_flag(json, "corner", discovery->corner != CORNER_NONE);
    json_text(json, "trace", result->path);
    json_text(json, "command", command);
    report_error_as_json(json, result, add_keys);
    json_close(json, '}');
    json->indent = 2;
    free(command);
}

static void print_unrun_as_json(struct json *json, const struct unrun_lines *unrun)
{
    json_open(json, "never_ran", '[');
    for (const struct stretch *it = unrun->stretches; it < unrun->stretches + unrun->count; it++) {
        json->indent = 4;
        json_open(json, NULL, '{');
        json_text(json, "file", it->file);
        json_value(json, "line", "%u", it->first);
        json_value(json, "last_line", "%u", it->last);
        json_text(json, "function", it->function);
        json_close(json, '}');
    }
    json_close(json, ']');
}

void report_stress_as_json(struct json *json, const struct stress *stress, const struct lab *lab,
                           key_adder *add_keys)
{
    json_open(json, "stress", '[');
    for (size_t i = 0; i < stress->count; i++)
        print_discovery_as_json(json, &stress->discoveries[i], lab, add_keys);
    json_close(json, ']');
    json_open(json, "search", '{');
    json_value(json, "seed", "%" PRIu64, lab->options.tests.seed);
    json_value(json, "effort", "%g", lab->options.tests.effort);
    json_value(json, "traces", "%" PRIu64, stress->traces);
    json_value(json, "requests", "%" PRIu64, stress->requests);
    json_flag(json, "cut_short", stress->was_cut_short);
    if (stress->unrun.is_known)
        print_unrun_as_json(json, &stress->unrun);
    json_close(json, '}');
}
