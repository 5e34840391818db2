#include "player.h"

#include <setjmp.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "driver/replay/guard.h"
#include "driver/replay/job.h"
#include "driver/support/support.h"
#include "launch/support/process.h"
#include "launch/support/shared_memory.h"
#include "recorder.h"

/* What starting a run costs, and what its heap does. */
enum { BRANCHES_FOR_A_RUN = 10000, BYTES_FOR_A_BRANCH = 16 };

static struct tape *tape;

/* The trace's lines are for the caller to free. */
static struct check_plan start_run(struct tape_run *run, const struct subject *subject,
                                   struct trace *trace)
{
    struct image image = executable_image();
    *trace = (struct trace){tape->requests + run->first_request,
                            new_array(run->request_count, sizeof *trace->lines), run->request_count,
                            .block_count = run->block_count};
    run->image_start = image.start;
    run->image_size = image.size;
    run->event_budget = (uint32_t)smaller(run->event_budget, MAX_EVENTS - tape->event_count);
    struct check_plan plan = plan_under(&tape->conditions, subject);
    plan.trace = trace;
    plan.level = run->level;
    plan.observer = record_onto(tape, run);
    return plan;
}

/* The next run to play, or NULL. */
static struct tape_run *take_run(void)
{
    for (struct tape_run *run = tape->runs; run < tape->runs + tape->run_count; run++) {
        if (run->was_played)
            continue;
        const struct tape_run *last = run - (run > tape->runs);
        uint64_t heap_size = larger(last->record.usage.charged, last->record.failure.heap_size);
        run->was_played = true;
        run->first_event = run->end_event = tape->event_count;
        run->was_cut_short = tape->branches_left == 0;
        if (run->was_cut_short)
            continue;
        tape->branches_left -=
            smaller(tape->branches_left, BRANCHES_FOR_A_RUN + heap_size / BYTES_FOR_A_BRANCH);
        return run;
    }
    return NULL;
}

static void play_run(struct tape_run *run, const struct subject *subject)
{
    struct trace trace;
    struct job job = {start_run(run, subject, &trace), .skips_from = run->focus.pass + 1,
                      .total_limit = run->seconds};
    run->record = job_run(&job).check;
    run->was_cut_short |= run->record.failure.kind == FAILURE_TIMEOUT;
    tape->event_count = run->end_event;
    if (run->record.failure.seconds > 0) /* the others would hang in libc too */
        tape->branches_left = 0;
    free(trace.lines);
}

static sigjmp_buf escape;
static struct tape_run *first_edit;

static void on_crash(int number)
{
    /* NOLINTNEXTLINE(bugprone-signal-handler,cert-sig30-c): only the allocator is left */
    siglongjmp(escape, number);
}

/* A process for each edit would be too slow. Runs with a mark get one that no other edit has used.
 */
static int play_edits(const void *subject)
{
    static const int SIGNALS[] = {SIGSEGV, SIGBUS, SIGFPE, SIGABRT, SIGNAL_STUCK};
    static struct tape_run *run;
    for (size_t i = 0; i < sizeof SIGNALS / sizeof *SIGNALS; i++)
        sigaction(SIGNALS[i], &(struct sigaction){.sa_handler = on_crash}, NULL);
    dup2(open_null(), STDOUT_FILENO);
    for (run = first_edit; run; run = take_run()) {
        if (run->mark != first_edit->mark) {
            run->was_played = false;
            break;
        }
        struct trace trace;
        struct check_plan plan = start_run(run, subject, &trace);
        run->was_cut_short = true;
        alarm((unsigned)run->seconds);
        set_up_heap(&plan);
        if (sigsetjmp(escape, true) == 0) {
            for (enum pass pass = PASS_FIRST;
                 pass <= run->focus.pass && check_pass(&plan, pass, &run->record);)
                pass++;
            run->was_cut_short = false;
        }
        run->record.failure.kind = run->was_cut_short && tape->branches_left > 0
                                       ? FAILURE_CRASH
                                       : run->record.failure.kind;
        guard_stop();
        free(trace.lines);
    }
    return STATUS_VALID;
}

static void play_edits_apart(struct tape_run *first, const struct subject *subject)
{
    first_edit = first;
    struct child child = child_start(play_edits, subject);
    int status = child_wait(child);
    close(child.output);
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM)
        tape->branches_left = 0;
}

void play_tape(const char *name)
{
    tape = shared_memory_join(name);
    if (!tape)
        die("%s does not name a tape", TAPE_VARIABLE);
    struct subject subject = subject_under(&tape->conditions);
    for (struct tape_run *run = take_run(); run; run = take_run())
        (run->edit ? play_edits_apart : play_run)(run, &subject);
}
