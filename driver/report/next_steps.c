#include "next_steps.h"

#include <inttypes.h>

#include "driver/support/files.h"
#include "driver/support/format.h"
#include "driver/support/support.h"
#include "report_failure.h"
#include "style.h"

static void print_command(FILE *out, const char *label, struct words *words)
{
    print_label(out, label);
    for (size_t i = 0; i < words->count; i++) {
        print_shell_word(out, words->items[i]);
        fputc(i + 1 < words->count ? ' ' : '\n', out);
    }
    words_free(words);
}

/* The driver as it was called, with the options that bear on how the trace fails. */
static void add_driver(struct words *words, const struct options *options,
                       const struct subject *subject)
{
    words_add(words, "%s", options->program);
    for (size_t i = 0; i < options->allocator_sources.count; i++) {
        const char *source = options->allocator_sources.items[i];
        words_add(words, "%s%s", *source == '-' ? "./" : "", source);
    }
    if (options->handout)
        words_add(words, "--handout=%s", options->handout);
    if (options->function)
        words_add(words, "--malloc=%s", options->function);
    if (options->bits)
        words_add(words, "--bits=%u", options->bits);
    add_rerun_options(words, options, subject);
}

/* gdb cannot quote every name, but a line alone is taken to be in the file that was last listed. */
static void add_breakpoint(struct words *words, const struct statement *suspect)
{
    const char *name = base_name(suspect->source->text.path);
    const char *function = suspect->routine->name->text;
    bool is_plain = *name != '-' && is_plain_word(name) && !strchr(name, ':');
    if (!is_plain) {
        words_add(words, "-ex");
        words_add(words, "list %s,%s", function, function);
    }
    words_add(words, "-ex");
    words_add(words, "tbreak %s%s%u", is_plain ? name : "", is_plain ? ":" : "", suspect->number);
}

/* The driver stops before the request, and a second breakpoint carries on into the allocator. */
static void add_stops(struct words *words, const struct check_plan *plan,
                      const struct failure *failure, const struct statement *suspect)
{
    bool watches =
        !suspect && (failure->kind == FAILURE_DAMAGED || failure->kind == FAILURE_PAST_BREAK);
    if (watches) /* some virtual machines lose the hardware's */
        words_put(words, "-ex %s", "set can-use-hw-watchpoints 0");
    words_put(words, "-ex %s -ex run", "break mdriver_stop");
    const char *function = failed_function(plan, failure);
    if (suspect) {
        add_breakpoint(words, suspect);
    } else if (!strchr(function, ' ')) {
        words_add(words, "-ex");
        words_add(words, "tbreak %s", function);
    } else {
        return;
    }
    words_put(words, "-ex continue");
    if (watches) {
        words_add(words, "-ex");
        words_add(words, "watch -l mdriver_heap[%" PRIuPTR "]",
                  failure->address - failure->heap_start);
    }
}

static void print_debugger(FILE *out, const struct options *options, const struct check_plan *plan,
                           const char *trace_path, const struct failure *failure,
                           const struct finding *finding)
{
    const struct statement *suspect = finding ? finding->stop : NULL;
    struct moment at = suspect ? finding->fault.step.at : failure->at;
    struct words words = words_of("gdb -q");
    /* Memory as the last replay left it is only had by replaying as the timing does. */
    bool needs_timing = at.pass == PASS_TIMING || plan->filling == FILL_NOTHING;
    if (needs_timing)
        words_put(&words, "-ex run");
    else
        add_stops(&words, plan, failure, suspect);
    words_add(&words, "--args");
    add_driver(&words, options, plan->subject);
    if (plan->filling == FILL_ZEROS && !options->zero_heap)
        words_add(&words, "--zero-heap");
    if (needs_timing)
        words_add(&words, "--no-fork");
    else if (at.pass == PASS_FIRST)
        words_add(&words, "--stop-at=%" PRIu32, at.step);
    else
        words_add(&words, "--stop-at=%s:%" PRIu32, pass_name(at.pass), at.step);
    words_put(&words, "-f %s", suspect && !needs_timing ? finding->trace_path : trace_path);
    print_command(out, "debug:", &words);
}

void print_next_steps(FILE *out, const struct options *options, const struct check_plan *plan,
                      const char *trace_path, const struct failure *failure,
                      const struct finding *finding)
{
    if (failure->kind == FAILURE_TIMEOUT || failure->kind == FAILURE_NO_REALLOC)
        return;
    if (strcmp(trace_path, "-") == 0) {
        fputs("  With the trace saved as trace.rep:\n", out);
        trace_path = "trace.rep";
    }
    if (!options->shrink_path) {
        bool name_taken = strcmp(base_name(trace_path), "small.rep") == 0;
        struct words words = {0};
        add_driver(&words, options, plan->subject);
        words_put(&words, "--shrink %s -f %s", name_taken ? "smaller.rep" : "small.rep",
                  trace_path);
        print_command(out, "shrink:", &words);
    }
    if (!plan->is_sparse) /* a debugger could not read the heap */
        print_debugger(out, options, plan, trace_path, failure, finding);
}
