#include "job.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include "crash.h"
#include "driver/heap/memlib_control.h"
#include "driver/support/console.h"
#include "driver/support/stopwatch.h"
#include "driver/support/support.h"
#include "handover.h"
#include "heap_setup.h"
#include "memlib.h"
#include "turns.h"
#include "work.h"

static const double TIMING_BUDGET = 0.2;
static const double TURN_BUDGET = 0.03;   /* the same among drivers that take turns */
static const double TICK = 0.02;          /* between looks at the child */
static const double PROGRESS_DELAY = 0.3; /* shorter jobs show no progress line */
static const double GRACE = 1;            /* for a stuck child to say where it is */
enum { TIMING_FACTOR = 20 };              /* timing may take this many times the checking */
enum { WARMED_BYTES = 32 << 20 };

static void wipe_heap(void)
{
    memset(mem_heap_lo(), 0, mem_heapsize());
}

static struct warming {
    void (*clean)(void);
    size_t extent;
} warming;

/* libc is timed on pages that it has used before, so the system's first touch must not count. */
static void clean_and_warm(void)
{
    warming.clean();
    size_t size = (size_t)smaller(smaller(warming.extent, mem_accessible()), WARMED_BYTES);
    volatile unsigned char *heap = mem_heap_lo();
    for (size_t offset = 0; offset < size; offset += mem_pagesize())
        heap[offset] = heap[offset];
}

static void time_in_turn(const struct trace *trace, const struct contender contenders[2],
                         struct outcome *outcome, double seconds[2])
{
    outcome->is_waiting = true;
    turns_run_alone();
    outcome->is_waiting = false;
    time_contenders(trace, contenders, 2, TURN_BUDGET, seconds);
    turns_offer_libc(trace, seconds[1]);
}

/* libc gets one figure for all drivers. What this one saw of it tells the machine's pace. */
static void leave_turn(const struct job *job, struct outcome *outcome)
{
    double agreed = turns_resume(job->plan.trace);
    if (agreed > 0 && outcome->libc_seconds > 0) {
        outcome->seconds *= agreed / outcome->libc_seconds;
        outcome->libc_seconds = agreed;
    }
}

static void measure(const struct job *job, struct outcome *outcome)
{
    const struct check_plan *plan = &job->plan;
    const struct subject *subject = plan->subject;
    void (*clean)(void) = subject->clean;
    if (subject->interface->is_plain) {
        warming = (struct warming){clean, outcome->check.usage.extent};
        clean = clean_and_warm;
    }
    struct contender contenders[] = {
        {clean || plan->filling != FILL_ZEROS ? clean : wipe_heap, subject->init, subject->malloc,
         subject->free, subject->realloc, .warm = true},
        libc_contender(),
    };
    double seconds[2];
    outcome->check.now = (struct moment){PASS_TIMING, 0};
    outcome->check.in_allocator = true;
    if (job->counts_work) {
        outcome->work = count_work(plan->trace, &contenders[0]);
        seconds[0] = seconds_for_work(outcome->work);
        seconds[1] = seconds_for_work(work_of_libc(plan->trace));
    } else if (takes_turns()) {
        time_in_turn(plan->trace, contenders, outcome, seconds);
    } else {
        time_contenders(plan->trace, contenders, 2, TIMING_BUDGET, seconds);
    }
    outcome->seconds = seconds[0];
    outcome->libc_seconds = seconds[1];
}

static void send_output_to(int descriptor)
{
    fflush(stdout);
    dup2(descriptor, STDOUT_FILENO);
    dup2(descriptor, STDERR_FILENO);
}

static void work(const struct job *job, struct outcome *outcome, int heard, int unheard)
{
    set_up_heap(&job->plan);
    bool going = true;
    for (enum pass pass = PASS_FIRST; going && pass <= PASS_TIMING; pass++) {
        if (pass != PASS_FIRST && pass == job->skips_from)
            break;
        send_output_to(job->audible && pass == job->audible_pass ? heard : unheard);
        if (pass != PASS_TIMING)
            going = check_pass(&job->plan, pass, &outcome->check);
        else if (job->timed)
            measure(job, outcome);
    }
    fflush(stdout);
    outcome->finished = true;
}

static int open_null(void)
{
    int descriptor = open("/dev/null", O_RDWR);
    if (descriptor < 0)
        die("cannot open /dev/null: %s", strerror(errno));
    return descriptor;
}

static struct outcome run_here(const struct job *job)
{
    struct outcome outcome = {0};
    int out = dup(STDOUT_FILENO);
    int err = dup(STDERR_FILENO);
    int null = open_null();
    work(job, &outcome, err, null);
    dup2(out, STDOUT_FILENO);
    dup2(err, STDERR_FILENO);
    close(out);
    close(err);
    close(null);
    return outcome;
}

static _Noreturn void work_protected(const struct job *job, struct outcome *outcome, int output)
{
    crash_catch(&outcome->check.failure);
    work(job, outcome, output, open_null());
    _exit(STATUS_VALID);
}

static _Noreturn void run_as_child(const struct job *job, struct outcome *outcome, int output)
{
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL); /* an endless loop must not outlive the driver */
#endif
    dup2(open_null(), STDIN_FILENO);
    outcome->is_waiting = true;
    turns_work();
    outcome->is_waiting = false;
    if (!job->plan.is_sparse)
        work_protected(job, outcome, output);
    dup2(output, STDOUT_FILENO);
    handover_start_driver((const struct handover *)outcome);
}

void job_take_over(const char *name)
{
    struct subject subject;
    struct handover *handover = handover_receive(name, &subject);
    work_protected(&handover->job, &handover->outcome, dup(STDOUT_FILENO));
}

struct watch {
    const struct job *job;
    const struct outcome *outcome;
    pid_t child;
    int output; /* -1 once it is closed */
    struct relay relay;

    struct stopwatch stopwatch;
    double elapsed, waited;
    struct moment moment;
    double moment_began;
    enum failure_kind verdict; /* why the child was stopped, if it was */
    double broken_limit, stopped_at;
};

/* Waits up to a tick for output. False if there was none. */
static bool relay_output(struct watch *watch, double patience)
{
    struct pollfd source = {watch->output, POLLIN, 0};
    if (poll(&source, 1, (int)(patience * 1000)) <= 0)
        return false;
    char bytes[1 << 16];
    ssize_t count = read(watch->output, bytes, sizeof bytes);
    if (count > 0) {
        relay_write(&watch->relay, bytes, (size_t)count);
    } else {
        close(watch->output);
        watch->output = -1;
    }
    return count > 0;
}

static void advance_clock(struct watch *watch)
{
    double now = stopwatch_read(&watch->stopwatch);
    if (watch->outcome->is_waiting && takes_turns())
        watch->waited = now - watch->elapsed;
    watch->elapsed = now - watch->waited;
    struct moment moment = watch->outcome->check.now;
    if (!same_moment(moment, watch->moment) || !watch->outcome->check.in_allocator)
        watch->moment_began = watch->elapsed;
    watch->moment = moment;
}

static void stop_child(struct watch *watch, enum failure_kind verdict, double limit)
{
    watch->verdict = verdict;
    watch->broken_limit = limit;
    watch->stopped_at = watch->elapsed;
    kill(watch->child, SIGNAL_STUCK);
}

static void enforce_limits(struct watch *watch)
{
    const struct job *job = watch->job;
    double stalled = watch->elapsed - watch->moment_began;
    /* The timing loop does not say how far it is, so it counts as one long call. */
    double patience = job->request_limit;
    if (watch->moment.pass == PASS_TIMING)
        patience += TIMING_FACTOR * watch->moment_began;

    if (watch->verdict != FAILURE_NONE) {
        if (watch->elapsed > watch->stopped_at + GRACE)
            kill(watch->child, SIGKILL);
    } else if (job->request_limit > 0 && stalled > patience) {
        stop_child(watch, FAILURE_HANG, patience);
    } else if (job->total_limit > 0 && watch->elapsed > job->total_limit) {
        bool stuck = stalled > job->total_limit / 2 && watch->moment.pass != PASS_TIMING;
        stop_child(watch, stuck ? FAILURE_HANG : FAILURE_TIMEOUT,
                   stuck ? stalled : job->total_limit);
    }
}

static void show_progress(const struct watch *watch)
{
    if (!watch->job->label || watch->elapsed < PROGRESS_DELAY)
        return;
    if (watch->moment.pass == PASS_TIMING)
        progress_show("%s: timing, %.0f s", watch->job->label, watch->elapsed);
    else
        progress_show("%s: checking request %u of %u", watch->job->label,
                      (unsigned)watch->moment.step,
                      (unsigned)watch->job->plan.trace->request_count);
}

/* Returns the child's wait status. */
static int supervise(struct watch *watch)
{
    int status = 0;
    for (;;) {
        relay_output(watch, watch->output < 0 ? TICK / 20 : TICK / 4);
        bool ending = watch->output < 0 && watch->outcome->finished;
        pid_t ended = waitpid(watch->child, &status, ending ? 0 : WNOHANG);
        if (ended == watch->child || (ended < 0 && errno != EINTR))
            break;
        advance_clock(watch);
        enforce_limits(watch);
        show_progress(watch);
    }
    while (watch->output >= 0 && relay_output(watch, 0))
        continue;
    if (watch->output >= 0)
        close(watch->output);
    if (watch->job->label)
        progress_clear();
    relay_finish(&watch->relay);
    return status;
}

/* Completes the failure of a child that did not run to its end. */
static void explain_death(const struct watch *watch, int status, struct check_record *record)
{
    struct failure *failure = &record->failure;
    failure->at = record->now;
    if (watch->verdict != FAILURE_NONE) {
        failure->kind = watch->verdict;
        failure->seconds = watch->broken_limit;
    } else if (WIFEXITED(status) &&
               (failure->kind == FAILURE_NONE || failure->kind == FAILURE_EXIT)) {
        /* Outside the allocator, only the driver's own die exits, and it has said why. */
        if (!record->in_allocator && WEXITSTATUS(status) == STATUS_BAD_INPUT)
            die("the driver could not run the trace");
        failure->kind = FAILURE_EXIT;
        failure->code = WEXITSTATUS(status);
    } else if (failure->kind == FAILURE_NONE) {
        if (WTERMSIG(status) == SIGKILL)
            die("the run of a trace was killed from outside, perhaps for lack of memory");
        failure->kind = FAILURE_CRASH;
        failure->code = WTERMSIG(status);
    }
}

/* A wild write in the child can reach the shared record, so nothing in it is taken on trust. */
static void sanitize(struct failure *failure, const struct trace *trace)
{
    struct block_note *notes[] = {&failure->own, &failure->victim};
    for (size_t i = 0; i < 2; i++)
        if (notes[i]->block >= trace->block_count || notes[i]->step > trace->request_count)
            notes[i]->block = NULL_BLOCK;
    if ((unsigned)failure->kind >= FAILURE_KINDS || (unsigned)failure->at.pass > PASS_TIMING ||
        failure->at.step > trace->request_count || failure->frame_count > MAX_FRAMES ||
        failure->shown_bytes > SHOWN_BYTES)
        *failure = (struct failure){.kind = FAILURE_CRASH, .code = SIGSEGV};
}

struct outcome job_run(const struct job *job)
{
    fflush(NULL);
    if (job->no_fork)
        return run_here(job);

    struct handover *handover = job->plan.is_sparse ? handover_open(job) : NULL;
    struct outcome *shared =
        handover ? &handover->outcome : map_pages(sizeof *shared, PAGES_SHARED);
    int ends[2];
    pid_t child = pipe(ends) == 0 ? fork() : -1;
    if (child < 0)
        die("cannot start a process: %s", strerror(errno));
    if (child == 0) {
        close(ends[0]);
        run_as_child(job, shared, ends[1]);
    }
    close(ends[1]);
    turns_rest();

    struct watch watch = {job, shared, child, ends[0], .stopwatch = stopwatch_start(child)};
    int status = supervise(&watch);
    stopwatch_stop(&watch.stopwatch);
    struct outcome outcome = *shared;
    if (handover)
        handover_close(handover);
    else
        unmap_pages(shared, sizeof *shared);
    leave_turn(job, &outcome);
    outcome.printed = watch.relay.total;
    if (!outcome.finished)
        explain_death(&watch, status, &outcome.check);
    if (outcome.check.remarks.overrun_step > job->plan.trace->request_count)
        outcome.check.remarks.overran = false;
    if (outcome.check.remarks.long_copy_step > job->plan.trace->request_count)
        outcome.check.remarks.long_copy_step = 0;
    sanitize(&outcome.check.failure, job->plan.trace);
    return outcome;
}
