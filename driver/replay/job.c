#include "job.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "driver/support/child.h"
#include "driver/support/support.h"
#include "memlib.h"
#include "supervisor.h"

enum {
    HANDLER_STACK_SIZE = 256 * 1024,
    MAX_STACK_SIZE = 64 << 20, /* so that endless recursion ends before memory does */
    STACK_OVERSHOOT = 1 << 20, /* how far past the limit an overflowing frame may reach */
};

static struct failure *report;
static uintptr_t stack_top, stack_size;
static const struct allocator *culprit;

/* Safest first: with the stack or stdio in ruins, a later step may kill the process. */
static void mdriver_record_end(enum failure_kind kind, const void *context)
{
    report->kind = kind;
    check_note_state(report);
    if (culprit->note_crash)
        culprit->note_crash(report, context);
    fflush(stdout); /* not safe in a handler, but the last words are the useful ones */
}

static bool is_stack_overflow(uintptr_t address)
{
    uintptr_t depth = stack_top - address;
    return depth > stack_size / 2 && depth < stack_size + STACK_OVERSHOOT;
}

static void mdriver_on_signal(int number, siginfo_t *info, void *context)
{
    enum failure_kind kind = FAILURE_CRASH;
    report->code = number;
    if (number == SIGSEGV || number == SIGBUS) {
        report->address = (uintptr_t)info->si_addr;
        /* For an address that no page could have, x86-64 reports neither of these. */
        report->has_address = info->si_code == SEGV_MAPERR || info->si_code == SEGV_ACCERR;
        if (report->has_address && is_stack_overflow(report->address))
            kind = FAILURE_STACK_OVERFLOW;
    } else if (number == SIGABRT) {
        kind = FAILURE_ABORT;
    } else if (number == SIGNAL_STUCK) {
        kind = FAILURE_HANG;
    }
    mdriver_record_end(kind, context);
    _exit(STATUS_ALLOCATOR_FAILED);
}

static void mdriver_on_exit(void)
{
    mdriver_record_end(FAILURE_EXIT, NULL);
}

static void limit_stack_and_core(void)
{
    struct rlimit limit = {0, 0};
    setrlimit(RLIMIT_CORE, &limit);
    getrlimit(RLIMIT_STACK, &limit);
    if (limit.rlim_cur > MAX_STACK_SIZE) {
        limit.rlim_cur = MAX_STACK_SIZE;
        setrlimit(RLIMIT_STACK, &limit);
    }
    stack_size = (uintptr_t)limit.rlim_cur;
    stack_top = (uintptr_t)__builtin_frame_address(0);
}

/* From now on a fatal signal or a call of exit fills in failure, all but its moment. */
static void catch_crashes(const struct allocator *allocator, struct failure *failure)
{
    static const int SIGNALS[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT, SIGNAL_STUCK};
    report = failure;
    culprit = allocator;
    limit_stack_and_core();

    stack_t stack = {.ss_sp = map_pages(HANDLER_STACK_SIZE, PAGES_PRIVATE),
                     .ss_size = HANDLER_STACK_SIZE};
    sigaltstack(&stack, NULL);
    struct sigaction action = {.sa_sigaction = mdriver_on_signal,
                               .sa_flags = SA_SIGINFO | SA_ONSTACK};
    sigfillset(&action.sa_mask);
    for (size_t i = 0; i < sizeof SIGNALS / sizeof *SIGNALS; i++)
        sigaction(SIGNALS[i], &action, NULL);
    atexit(mdriver_on_exit);
}

void set_up_heap(const struct check_plan *plan)
{
    struct mem_settings settings = {plan->heap_limit, plan->heap_address, .is_kept = true};
    if (plan->allocator->heap.set_up)
        plan->allocator->heap.set_up(plan, &settings);
    if (!mem_init_with(settings))
        die("cannot reserve %zu bytes for the heap (%s); try a smaller --max-heap",
            plan->heap_limit, strerror(errno));
}

static void wipe_heap(void)
{
    memset(mem_heap_lo(), 0, mem_heapsize());
}

struct contender contender_of(const struct check_plan *plan)
{
    const struct allocator *it = plan->allocator;
    void (*clean)(void) = it->clean || plan->filling != FILL_ZEROS ? it->clean : wipe_heap;
    return (struct contender){clean, it->init, it->malloc, it->free, it->realloc, .warm = true};
}

void time_against_libc(const struct job *job, struct outcome *outcome)
{
    struct contender contenders[] = {contender_of(&job->plan), libc_contender()};
    double seconds[2];
    time_contenders(job->plan.trace, contenders, 2, TIMING_BUDGET, seconds);
    outcome->seconds = seconds[0];
    outcome->libc_seconds = seconds[1];
}

static void send_output_to(int descriptor)
{
    fflush(stdout);
    dup2(descriptor, STDOUT_FILENO);
    dup2(descriptor, STDERR_FILENO);
}

static void run_passes(const struct job *job, struct outcome *outcome, int heard, int unheard)
{
    set_up_heap(&job->plan);
    bool going = true;
    for (enum pass pass = PASS_FIRST; going && pass <= PASS_TIMING; pass++) {
        if (pass != PASS_FIRST && pass == job->skips_from)
            break;
        send_output_to(job->audible && pass == job->audible_pass ? heard : unheard);
        if (pass != PASS_TIMING) {
            going = check_pass(&job->plan, pass, &outcome->check);
        } else if (job->measure) {
            outcome->check.now = (struct moment){PASS_TIMING, 0};
            outcome->check.in_allocator = true;
            job->measure(job, outcome);
        }
    }
    fflush(stdout);
    outcome->finished = true;
}

static struct outcome run_here(const struct job *job)
{
    struct outcome outcome = {0};
    int out = dup(STDOUT_FILENO);
    int err = dup(STDERR_FILENO);
    int null = open_null();
    run_passes(job, &outcome, err, null);
    dup2(out, STDOUT_FILENO);
    dup2(err, STDERR_FILENO);
    close(out);
    close(err);
    close(null);
    return outcome;
}

void job_work(const struct job *job, struct outcome *outcome)
{
    catch_crashes(job->plan.allocator, &outcome->check.failure);
    run_passes(job, outcome, dup(STDOUT_FILENO), open_null());
    _exit(STATUS_VALID);
}

struct outcome job_run(const struct job *job)
{
    if (job->no_fork)
        return run_here(job);
    if (job->run_apart)
        return job->run_apart(job);
    struct outcome *shared = map_pages(sizeof *shared, PAGES_SHARED);
    struct outcome outcome = supervise(job, shared, job_work);
    unmap_pages(shared, sizeof *shared);
    return outcome;
}
