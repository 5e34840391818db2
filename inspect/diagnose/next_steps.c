#include "next_steps.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "launch/build/request.h"
#include "launch/report/failure_report.h"
#include "launch/report/style.h"
#include "launch/support/files.h"

/* Frees the words. */
static char *command_of(struct words *words)
{
    struct transcript text;
    FILE *out = transcript_open(&text);
    for (size_t i = 0; i < words->count; i++) {
        fputs(i > 0 ? " " : "", out);
        print_shell_word(out, words->items[i]);
    }
    words_free(words);
    return transcript_close(&text);
}

static void print_command(FILE *out, const char *label, char *command)
{
    print_label(out, label);
    fprintf(out, "%s\n", command);
    free(command);
}

void add_rerun_options(struct words *words, const struct lab *lab)
{
    const struct check_options *check = &lab->run->options->check;
    const struct rule_options *rules = &lab->options.rules;
    uint64_t heap_limit = lab->run->summary.rules.heap_limit;
    if (rules->course)
        words_add(words, "--course=%s", rules->course->name);
    if (heap_limit != usual_heap_limit(lab->subject.course))
        words_add(words, "--max-heap=%" PRIu64, heap_limit);
    if (check->level != CHECK_PAYLOADS)
        words_add(words, "-d%d", (int)check->level);
    if (check->timeout > 0)
        words_add(words, "-s%.6f", check->timeout);
    if (check->zero_heap)
        words_add(words, "--zero-heap");
    if (rules->sparse)
        words_add(words, "--sparse");
    if (rules->strict)
        words_add(words, "--strict");
}

/* The driver as it was called, with the options that bear on how the trace fails. */
static void add_driver(struct words *words, const struct lab *lab)
{
    const struct build_options *options = &lab->options.build;
    words_add(words, "%s", lab->options.program);
    for (size_t i = 0; i < options->files.count; i++)
        words_add(words, "%s%s", *options->files.items[i] == '-' ? "./" : "",
                  options->files.items[i]);
    if (options->handout)
        words_add(words, "--handout=%s", options->handout);
    for (enum entry entry = ENTRY_INIT; entry < ENTRIES; entry++)
        if (options->functions[entry])
            words_add(words, "%s=%s", FUNCTION_OPTIONS[entry], options->functions[entry]);
    if (options->bits)
        words_add(words, "--bits=%u", options->bits);
    if (lab->options.inspect.hints)
        words_add(words, "--hints=%s", lab->options.inspect.hints);
    add_rerun_options(words, lab);
}

/* The same commands, in the words of each. A Mac has only the second. */
static const struct debugger {
    const char *name, *start, *before_command, *before_program;
    const char *before_watching, *watch_start, *watch_end;
} GDB = {"gdb",
         "-q",
         "-ex",
         "--args",
         "set can-use-hw-watchpoints 0", /* some virtual machines lose the hardware's */
         "watch -l mdriver_heap[",
         "]"},
  LLDB = {"lldb", "-o 'settings set target.process.stop-on-exec false'", "-o", "--",
          NULL,   "watchpoint set expression -s 1 -- mdriver_heap+",     ""};

/* gdb cannot quote every name, but a line alone is taken to be in the file that was last listed. */
static void add_breakpoint(struct words *commands, const struct debugger *debugger,
                           const struct statement *suspect)
{
    const char *name = base_name(suspect->source->text.path);
    const char *function = suspect->routine->name->text;
    bool is_plain = *name != '-' && is_plain_word(name) && !strchr(name, ':');
    if (!is_plain && debugger == &GDB)
        words_add(commands, "list %s,%s", function, function);
    else if (!is_plain)
        words_add(commands, "list %s", function);
    words_add(commands, "tbreak %s%s%u", is_plain ? name : "", is_plain ? ":" : "",
              suspect->number);
}

/* The driver stops before the request, and a second breakpoint carries on into the allocator. */
static struct words stops(const struct debugger *debugger, const struct check_plan *plan,
                          const struct failure *failure, const struct statement *suspect)
{
    struct words commands = {0};
    bool watches =
        !suspect && (failure->kind == FAILURE_DAMAGED || failure->kind == FAILURE_PAST_BREAK);
    if (watches && debugger->before_watching)
        words_add(&commands, "%s", debugger->before_watching);
    words_put(&commands, "%s run", debugger == &GDB ? "break mdriver_stop" : "b mdriver_stop");
    const char *function = failed_function(plan, failure);
    if (suspect)
        add_breakpoint(&commands, debugger, suspect);
    else if (!strchr(function, ' '))
        words_add(&commands, "tbreak %s", function);
    else
        return commands;
    words_add(&commands, "continue");
    if (watches)
        words_add(&commands, "%s%" PRIuPTR "%s", debugger->watch_start,
                  failure->address - failure->heap_start, debugger->watch_end);
    return commands;
}

static void print_debugger(FILE *out, const struct lab *lab, const struct check_plan *plan,
                           const char *trace_path, const struct failure *failure,
                           const struct finding *finding)
{
    const struct statement *suspect = finding ? finding->stop : NULL;
    struct moment at = suspect ? finding->fault.step.at : failure->at;
    /* The gdb that a Mac may have cannot run its programs. */
    bool prefers_lldb = is_installed("lldb") && (!is_installed("gdb") || is_installed("atos"));
    const struct debugger *debugger = prefers_lldb ? &LLDB : &GDB;
    struct words words = words_of("%s %t", debugger->name, debugger->start);
    /* Memory as the last replay left it is only had by replaying as the timing does. */
    bool needs_timing = at.pass == PASS_TIMING || plan->filling == FILL_NOTHING;
    struct words commands =
        needs_timing ? words_of("run") : stops(debugger, plan, failure, suspect);
    for (size_t i = 0; i < commands.count; i++)
        words_put(&words, "%s %s", debugger->before_command, commands.items[i]);
    words_free(&commands);
    words_add(&words, "%s", debugger->before_program);
    add_driver(&words, lab);
    if (plan->filling == FILL_ZEROS && !lab->run->options->check.zero_heap)
        words_add(&words, "--zero-heap");
    if (needs_timing)
        words_add(&words, "--no-fork");
    else if (at.pass == PASS_FIRST)
        words_add(&words, "--stop-at=%" PRIu32, at.step);
    else
        words_add(&words, "--stop-at=%s:%" PRIu32, pass_name(at.pass), at.step);
    words_put(&words, "-f %s", suspect && !needs_timing ? finding->trace_path : trace_path);
    print_command(out, "debug:", command_of(&words));
}

char *repeat_command(const struct lab *lab, const char *trace_path)
{
    struct words words = {0};
    add_driver(&words, lab);
    words_put(&words, "-c %s", trace_path);
    return command_of(&words);
}

void print_next_steps(FILE *out, const struct lab *lab, const struct check_plan *plan,
                      const char *trace_path, const struct failure *failure,
                      const struct finding *finding, bool is_made_up)
{
    if (failure->kind == FAILURE_TIMEOUT || failure->kind == FAILURE_NO_REALLOC)
        return;
    if (strcmp(trace_path, "-") == 0) {
        fputs("  With the trace saved as trace.rep:\n", out);
        trace_path = "trace.rep";
    }
    if (is_made_up) {
        print_command(out, "repeat:", repeat_command(lab, trace_path));
    } else if (!lab->options.inspect.shrink_path) {
        bool name_taken = strcmp(base_name(trace_path), "small.rep") == 0;
        struct words words = {0};
        add_driver(&words, lab);
        words_put(&words, "--shrink %s -f %s", name_taken ? "smaller.rep" : "small.rep",
                  trace_path);
        print_command(out, "shrink:", command_of(&words));
    }
    if (!plan->far) /* a debugger could not read the heap */
        print_debugger(out, lab, plan, trace_path, failure, finding);
}
