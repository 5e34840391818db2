#include "next_steps.h"

#include <inttypes.h>
#include <string.h>

#include "driver/support/format.h"
#include "driver/support/process.h"

static void print_words(FILE *out, const struct words *words)
{
    for (size_t i = 0; i < words->count; i++) {
        fputc(' ', out);
        print_shell_word(out, words->items[i]);
    }
}

/* The trace, and the options that bear on how it fails. */
static void print_same_run(FILE *out, const struct options *options, const struct subject *subject,
                           const char *trace_path)
{
    struct words words = {0};
    add_rerun_options(&words, options, subject);
    print_words(out, &words);
    words_free(&words);
    fputs(" -f ", out);
    print_shell_word(out, trace_path);
    fputc('\n', out);
}

/* The driver stops before the request, and a breakpoint then carries on into the allocator. */
static void print_debugger_start(FILE *out, const struct failure *failure, const char *function)
{
    fputs("gdb -q -ex 'set can-use-hw-watchpoints 0'", out); /* some virtual machines lose them */
    fputs(" -ex 'break mdriver_stop' -ex run -ex finish", out);
    fprintf(out, " -ex 'tbreak %s' -ex continue", function);
    if (failure->kind == FAILURE_DAMAGED || failure->kind == FAILURE_REALLOC_DATA ||
        failure->kind == FAILURE_PAST_BREAK)
        fprintf(out, " -ex 'watch -l mdriver_heap[%" PRIuPTR "]'",
                failure->address - failure->heap_start);
}

void print_next_steps(FILE *out, const struct options *options, const struct subject *subject,
                      const char *trace_path, const struct failure *failure, const char *function)
{
    if (failure->kind == FAILURE_TIMEOUT || failure->kind == FAILURE_NO_REALLOC)
        return;
    if (strcmp(trace_path, "-") == 0) {
        fputs("  With the trace saved as trace.rep:\n", out);
        trace_path = "trace.rep";
    }
    if (!options->shrink_path) {
        const char *slash = strrchr(trace_path, '/');
        bool name_taken = strcmp(slash ? slash + 1 : trace_path, "small.rep") == 0;
        fputs("  shrink:   ", out);
        print_shell_word(out, options->program);
        print_words(out, &options->allocator_sources);
        if (options->bits)
            fprintf(out, " --bits %u", options->bits);
        fputs(name_taken ? " --shrink smaller.rep" : " --shrink small.rep", out);
        print_same_run(out, options, subject, trace_path);
    }

    fputs("  debug:    ", out);
    if (failure->at.pass == PASS_TIMING)
        fputs("gdb -q -ex run", out);
    else
        print_debugger_start(out, failure, function);
    fputs(" --args ", out);
    bool was_launched = options->allocator_sources.count > 0 || options->bits;
    print_shell_word(out, was_launched ? executable_path() : options->program);
    if (failure->at.pass == PASS_TIMING)
        fputs(" --no-fork", out);
    else if (failure->at.pass == PASS_FIRST)
        fprintf(out, " --stop-at %" PRIu32, failure->at.step);
    else
        fprintf(out, " --stop-at %s:%" PRIu32, pass_name(failure->at.pass), failure->at.step);
    print_same_run(out, options, subject, trace_path);
}
