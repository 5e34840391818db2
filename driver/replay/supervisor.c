#include "supervisor.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "driver/support/child.h"
#include "driver/support/support.h"
#include "job.h"

static const double TICK = 0.02;          /* between looks at the child */
static const double LONGEST_GAP = 0.1;    /* a longer one, as after Ctrl-Z, counts as this */
static const double PROGRESS_DELAY = 0.3; /* shorter jobs show no progress line */
static const double GRACE = 1;            /* for a stuck child to say where it is */
enum { TIMING_FACTOR = 20 };              /* timing may take this many times the checking */
enum { RELAY_HEAD = 16 * 1024, RELAY_TAIL = 2 * 1024 };

/* Passes on the start and the end of what an allocator prints. */
struct relay {
    size_t total;
    char last;
    char tail[RELAY_TAIL];
};

struct ward {
    const struct job *job;
    struct outcome *outcome;
    child_work *work;
    struct child child; /* its output is -1 once that is closed */
    struct relay relay;

    int statistics; /* the scheduler's, or -1 where the system has none */
    double last_look, passed, elapsed, waited;
    struct moment moment;
    double moment_began;
    enum failure_kind verdict; /* why the child was stopped, if it was */
    double broken_limit, stopped_at;
};

static void relay_write(struct relay *relay, const char *bytes, size_t count)
{
    size_t shown =
        relay->total < RELAY_HEAD ? (size_t)smaller(count, RELAY_HEAD - relay->total) : 0;
    if (shown > 0) {
        progress_clear();
        fwrite(bytes, 1, shown, stderr);
    }
    for (size_t i = shown; i < count; i++)
        relay->tail[(relay->total + i) % RELAY_TAIL] = bytes[i];
    relay->total += count;
    relay->last = bytes[count - 1];
}

static void relay_finish(const struct relay *relay)
{
    size_t next = RELAY_HEAD;
    if (relay->total > RELAY_HEAD + RELAY_TAIL) {
        next = relay->total - RELAY_TAIL;
        fprintf(stderr, "\n[%zu bytes of the allocator's output left out; --no-fork shows all]\n",
                next - RELAY_HEAD);
    }
    for (; next < relay->total; next++)
        fputc(relay->tail[next % RELAY_TAIL], stderr);
    if (relay->total > 0 && relay->last != '\n')
        fputc('\n', stderr);
}

/* Waits up to a tick for output. False if there was none. */
static bool relay_output(struct ward *ward, double patience)
{
    struct pollfd source = {ward->child.output, POLLIN, 0};
    if (poll(&source, 1, (int)(patience * 1000)) <= 0)
        return false;
    char bytes[1 << 16];
    ssize_t count = read(ward->child.output, bytes, sizeof bytes);
    if (count > 0) {
        relay_write(&ward->relay, bytes, (size_t)count);
    } else {
        close(ward->child.output);
        ward->child.output = -1;
    }
    return count > 0;
}

/* Without the time that a busy machine kept the child waiting. */
static double seconds_had(struct ward *ward)
{
    double now = monotonic_seconds();
    ward->passed += fmin(now - ward->last_look, LONGEST_GAP);
    ward->last_look = now;

    /* Nanoseconds on a CPU, then in line for one. CPU time alone would miss a child that sleeps. */
    char text[80] = "";
    if (ward->statistics < 0 || pread(ward->statistics, text, sizeof text - 1, 0) <= 0)
        return ward->passed;
    char *rest = NULL;
    double running = strtod(text, &rest) * 1e-9;
    double waiting = strtod(rest, NULL) * 1e-9;
    return fmax(running, ward->passed - waiting);
}

static void advance_clock(struct ward *ward)
{
    double now = seconds_had(ward);
    if (ward->outcome->is_waiting && ward->job->run_apart)
        ward->waited = now - ward->elapsed;
    ward->elapsed = now - ward->waited;
    struct moment moment = ward->outcome->check.now;
    if (!same_moment(moment, ward->moment) || !ward->outcome->check.in_allocator)
        ward->moment_began = ward->elapsed;
    ward->moment = moment;
}

static void stop_child(struct ward *ward, enum failure_kind verdict, double limit)
{
    ward->verdict = verdict;
    ward->broken_limit = limit;
    ward->stopped_at = ward->elapsed;
    kill(ward->child.id, SIGNAL_STUCK);
}

static void enforce_limits(struct ward *ward)
{
    const struct job *job = ward->job;
    double stalled = ward->elapsed - ward->moment_began;
    /* The timing loop does not say how far it is, so it counts as one long call. */
    double patience = job->request_limit;
    if (ward->moment.pass == PASS_TIMING)
        patience += TIMING_FACTOR * ward->moment_began;

    if (ward->verdict != FAILURE_NONE) {
        if (ward->elapsed > ward->stopped_at + GRACE)
            kill(ward->child.id, SIGKILL);
    } else if (job->request_limit > 0 && stalled > patience) {
        stop_child(ward, FAILURE_HANG, patience);
    } else if (job->total_limit > 0 && ward->elapsed > job->total_limit) {
        bool stuck = stalled > job->total_limit / 2 && ward->moment.pass != PASS_TIMING;
        stop_child(ward, stuck ? FAILURE_HANG : FAILURE_TIMEOUT,
                   stuck ? stalled : job->total_limit);
    }
}

static void show_progress(const struct ward *ward)
{
    if (!ward->job->label || ward->elapsed < PROGRESS_DELAY)
        return;
    if (ward->moment.pass == PASS_TIMING)
        progress_show("%s: timing, %.0f s", ward->job->label, ward->elapsed);
    else
        progress_show("%s: checking request %u of %u", ward->job->label,
                      (unsigned)ward->moment.step, (unsigned)ward->job->plan.trace->request_count);
}

/* Returns the child's wait status. */
static int follow_child(struct ward *ward)
{
    int status = 0;
    for (;;) {
        relay_output(ward, ward->child.output < 0 ? TICK / 20 : TICK / 4);
        bool ending = ward->child.output < 0 && ward->outcome->finished;
        pid_t ended = waitpid(ward->child.id, &status, ending ? 0 : WNOHANG);
        if (ended == ward->child.id || (ended < 0 && errno != EINTR))
            break;
        advance_clock(ward);
        enforce_limits(ward);
        show_progress(ward);
    }
    while (ward->child.output >= 0 && relay_output(ward, 0))
        continue;
    if (ward->child.output >= 0)
        close(ward->child.output);
    if (ward->job->label)
        progress_clear();
    relay_finish(&ward->relay);
    return status;
}

/* Completes the failure of a child that did not run to its end. */
static void explain_death(const struct ward *ward, int status, struct check_record *record)
{
    struct failure *failure = &record->failure;
    failure->at = record->now;
    if (ward->verdict != FAILURE_NONE) {
        failure->kind = ward->verdict;
        failure->seconds = ward->broken_limit;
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
static void sanitize(struct check_record *record, const struct trace *trace)
{
    if (record->remarks.overrun_step > trace->request_count)
        record->remarks.overran = false;
    if (record->remarks.long_copy_step > trace->request_count)
        record->remarks.long_copy_step = 0;
    struct failure *failure = &record->failure;
    struct block_note *notes[] = {&failure->own, &failure->victim};
    for (size_t i = 0; i < 2; i++)
        if (notes[i]->block >= trace->block_count || notes[i]->step > trace->request_count)
            notes[i]->block = NULL_BLOCK;
    if ((unsigned)failure->kind >= FAILURE_KINDS || (unsigned)failure->at.pass > PASS_TIMING ||
        failure->at.step > trace->request_count || failure->frame_count > MAX_FRAMES ||
        failure->shown_bytes > SHOWN_BYTES)
        *failure = (struct failure){.kind = FAILURE_CRASH, .code = SIGSEGV};
}

static int start_work(const void *argument)
{
    const struct ward *ward = argument;
    ward->work(ward->job, ward->outcome);
    return STATUS_VALID;
}

struct outcome supervise(const struct job *job, struct outcome *shared, child_work *work)
{
    struct ward ward = {job, shared, work, .last_look = monotonic_seconds()};
    ward.child = child_start(start_work, &ward);
    char path[48];
    snprintf(path, sizeof path, "/proc/%ld/schedstat", (long)ward.child.id);
    ward.statistics = open(path, O_RDONLY);
    int status = follow_child(&ward);
    if (ward.statistics >= 0)
        close(ward.statistics);

    struct outcome outcome = *shared;
    outcome.printed = ward.relay.total;
    if (!outcome.finished)
        explain_death(&ward, status, &outcome.check);
    sanitize(&outcome.check, job->plan.trace);
    return outcome;
}
