#include "investigate.h"

#include <stdlib.h>

#include "driver/support/console.h"
#include "driver/support/output_file.h"
#include "driver/support/support.h"
#include "driver/watch/probes.h"
#include "shrink.h"

/* Seconds. The traces that are left when the last is up count as having the first one's cause. */
static const double SHRINKING = 0.8;
static const double GROUPING = 1;

enum { SHRUNK, ORIGINAL, FIRST_PROBE, OWN_RUNS = FIRST_PROBE + PROBE_COUNT };
enum { MOST_CAUSES = 3, REPEATED_REQUESTS = 4000, OTHER_EVENTS = 1 << 18 };

/* The runs for one cause. They are the last on the tape, but for a trace that is being compared. */
struct hearing {
    struct scan *scans;
    struct testimony runs[OWN_RUNS];
    struct consensus consensus;
};

static uint32_t requests_needed(const struct inquiry *inquiry)
{
    const struct failure *failure = &inquiry->as_found;
    uint32_t count = inquiry->job.plan.trace->request_count;
    if (failure->at.pass == PASS_FIRST)
        return (uint32_t)larger(failure->at.step, 1);
    return (uint32_t)smaller(count, larger(failure->at.step, REPEATED_REQUESTS));
}

static struct tape_run *order_original(struct study *study, const struct inquiry *inquiry)
{
    struct tape_run *run = session_order(
        &study->session, inquiry->job.plan.trace,
        (uint32_t)smaller(requests_needed(inquiry), MAX_TAPE_REQUESTS / 4), inquiry->as_found.at);
    if (run)
        run->level = inquiry->job.plan.level;
    return run;
}

static bool record(struct study *study, const struct inquiry *inquiry, const struct trace *small,
                   enum check_level level)
{
    struct session *session = &study->session;
    enum pass pass = inquiry->as_found.at.pass;
    bool has_resizes = false;
    for (uint32_t i = 0; i < requests_needed(inquiry); i++)
        has_resizes |= inquiry->job.plan.trace->requests[i].kind == REQUEST_REALLOC;
    study_rewind(study);
    uint32_t count = (uint32_t)smaller(small->request_count, MAX_TAPE_REQUESTS / 4);
    session_order(session, small, count, (struct moment){pass, count});
    order_original(study, inquiry);
    session_order_probes(session, pass, has_resizes);
    for (uint32_t run = 0; run < OWN_RUNS; run++)
        session->tape->runs[run].level = run == ORIGINAL ? inquiry->job.plan.level : level;
    return study_play(study);
}

/* Puts the first run that has a cause in front. False if none has. */
static bool hear(struct hearing *hearing, const struct study *study)
{
    const struct tape *tape = study->session.tape;
    for (size_t i = 0; i < OWN_RUNS; i++)
        scan_run(&hearing->scans[i], tape, &tape->runs[i], &study->layout);
    hearing->consensus = find_consensus(hearing->scans, OWN_RUNS);
    for (size_t i = 0; i < OWN_RUNS; i++)
        hearing->runs[i] = (struct testimony){
            &hearing->scans[i], choose_cause(&hearing->scans[i], hearing->consensus), false};
    for (size_t i = 0; i < OWN_RUNS; i++) {
        struct testimony run = hearing->runs[i];
        if (run.cause) {
            hearing->runs[i] = hearing->runs[0];
            hearing->runs[0] = run;
            return true;
        }
    }
    return false;
}

/* If the watched build gets through, what it ran in the step that fails otherwise is all there is.
 */
static bool suspect_last_step(struct hearing *hearing, const struct study *study, struct moment at)
{
    struct history history;
    history_open(&history, study->session.tape, hearing->scans->run);
    bool was_reached = history_seek(&history, at);
    hearing->scans->last_word = new_fault(&history, FAULT_UNSEEN, 0);
    hearing->runs->cause = was_reached ? &hearing->scans->last_word : NULL;
    history_close(&history);
    return was_reached;
}

/* Whether the file's own checker rejects the heap, and at which step. What it prints is passed on.
 */
static bool ask_checker(const struct inquiry *inquiry, const struct trace *small, uint32_t *step)
{
    struct job job = inquiry->job;
    if (!job.plan.subject->checker || job.plan.level == CHECK_EVERYTHING)
        return false;
    job.plan.trace = small;
    job.plan.level = CHECK_EVERYTHING;
    job.skips_from = inquiry->as_found.at.pass + 1;
    job.total_limit = job.request_limit = KNOWN_HANG_LIMIT;
    struct failure failure = job_run(&job).check.failure;
    *step = failure.at.step;
    bool has_spoken =
        failure.in_checker && (failure.kind == FAILURE_ABORT || failure.kind == FAILURE_EXIT);
    if (failure.at.pass != inquiry->as_found.at.pass ||
        (failure.kind != FAILURE_CHECKER && !has_spoken))
        return false;
    job.audible = true;
    job.audible_pass = failure.at.pass;
    job_run(&job);
    return true;
}

static void save_trace(struct finding *finding, const struct study *study, size_t number)
{
    const char *program = session_program(&study->session);
    finding->trace_path =
        new_string("%.*s/%zu.rep", (int)(strrchr(program, '/') - program), program, number);
    struct output_file file = output_open(finding->trace_path, "");
    trace_print(file.stream, &finding->trace);
    output_commit(&file);
}

static void compare_with_original(struct finding *finding, const struct hearing *hearing)
{
    const struct scan *scan = &hearing->scans[ORIGINAL];
    const struct fault *cause = choose_cause(scan, hearing->consensus);
    finding->has_original = cause && cause->step.at.step <= scan->checked_through + 1;
    finding->original_step = cause ? cause->step.at.step : 0;
}

static void find_cause(struct study *study, struct inquiry *inquiry, struct hearing *hearing,
                       size_t number)
{
    struct trace small = shrink_quickly(&inquiry->job, &inquiry->as_found, SHRINKING);
    progress_show("watching the allocator");
    bool has_cause = record(study, inquiry, &small, inquiry->job.plan.level);
    if (has_cause) {
        infer_layout(&study->layout, &study->map);
        struct moment last = {inquiry->as_found.at.pass,
                              inquiry->as_found.at.step > 0 ? small.request_count : 0};
        has_cause = hear(hearing, study) || suspect_last_step(hearing, study, last);
    }
    progress_clear();
    uint32_t step = 0;
    bool is_rejected =
        has_cause && hearing->runs->scan == hearing->scans && ask_checker(inquiry, &small, &step);
    /* The checker knows the rules that no inferred layout has. */
    if (is_rejected && !is_heap_fault(hearing->runs->cause->kind) &&
        step < hearing->runs->cause->step.at.step)
        has_cause = record(study, inquiry, &small, CHECK_EVERYTHING) && hear(hearing, study);
    trace_free(&small);
    if (!has_cause) {
        inquiry->reason = study->obstacle ? study->obstacle
                                          : "the failure comes too late in the trace to be watched";
        return;
    }
    inquiry->finding = make_finding(&study->map, &study->layout, hearing->runs, OWN_RUNS);
    inquiry->finding->is_rejected = is_rejected;
    inquiry->finding->rejected_step = step;
    compare_with_original(inquiry->finding, hearing);
    save_trace(inquiry->finding, study, number);
}

/* One mistake shows in many ways, so two causes differ only if they lead to different functions. */
static bool have_a_function_in_common(const struct suspects *known, const struct suspects *other)
{
    enum { LIKELIEST = 3 };
    for (size_t i = 0; i < smaller(known->count, LIKELIEST); i++)
        for (size_t j = 0; j < smaller(other->count, LIKELIEST); j++)
            if (strcmp(known->list[i].function, other->list[j].function) == 0)
                return true;
    return false;
}

/* The suspects of a trace as it is. False if it cannot be told. */
static bool suspect_quickly(struct study *study, const struct inquiry *inquiry,
                            const struct hearing *hearing, struct suspects *suspects)
{
    struct tape *tape = study->session.tape;
    uint32_t requests = tape->request_count;
    uint32_t events = tape->event_count;
    struct tape_run *run = order_original(study, inquiry);
    if (!run)
        return false;
    run->event_budget = OTHER_EVENTS;
    run->seconds = GROUPING / 4;
    struct scan *scan = new_array(1, sizeof *scan);
    struct hearing other = *hearing;
    other.runs[0] = (struct testimony){scan, NULL, false};
    if (study_play(study)) {
        scan_run(scan, tape, run, &study->layout);
        other.runs->cause = choose_cause(scan, hearing->consensus);
    }
    if (other.runs->cause) {
        for (size_t i = 1; i < OWN_RUNS; i++) /* another cause's failures say nothing of this one */
            if (other.runs[i].cause && other.runs[i].cause->kind != other.runs->cause->kind)
                other.runs[i].is_unrelated = true;
        *suspects = choose_suspects(&study->map, other.runs, OWN_RUNS);
    }
    free(scan);
    tape->run_count--;
    tape->request_count = requests;
    tape->event_count = events;
    return other.runs->cause != NULL;
}

static bool fail_alike(const struct failure *a, const struct failure *b)
{
    return a->kind == b->kind &&
           (a->frame_count == 0 || a->frames[0] == b->frames[0] || a->kind == FAILURE_HANG);
}

static bool can_be_watched(const struct inquiry *inquiry)
{
    enum failure_kind kind = inquiry->as_found.kind;
    return kind != FAILURE_TIMEOUT && kind != FAILURE_NO_REALLOC &&
           inquiry->as_found.at.pass != PASS_TIMING;
}

/* The earlier inquiry that has the same cause, or number itself. */
static size_t find_leader(struct study *study, struct inquiry *inquiries, size_t number,
                          const struct hearing *hearing, bool has_time)
{
    struct suspects suspects = {.count = 0};
    bool is_watched = can_be_watched(&inquiries[number]);
    bool is_known = is_watched && has_time && hearing->runs->cause && !study->obstacle &&
                    suspect_quickly(study, &inquiries[number], hearing, &suspects);
    size_t leader = 0;
    for (; leader < number; leader++) {
        const struct inquiry *earlier = &inquiries[leader];
        if (earlier->leader != leader)
            continue;
        if (earlier->finding && is_watched
                ? !is_known || have_a_function_in_common(&earlier->finding->suspects, &suspects)
                : fail_alike(&earlier->as_found, &inquiries[number].as_found))
            break;
    }
    suspects_free(&suspects);
    return leader;
}

/* A closer look may show that a cause is not new after all. */
static void drop_if_known(struct inquiry *inquiries, size_t number)
{
    struct inquiry *inquiry = &inquiries[number];
    for (size_t i = 0; i < number && inquiry->leader == number; i++) {
        const struct finding *known = inquiries[i].finding;
        if (known && (!inquiry->finding ||
                      have_a_function_in_common(&known->suspects, &inquiry->finding->suspects))) {
            finding_free(inquiry->finding);
            inquiry->finding = NULL;
            inquiry->leader = i;
        }
    }
}

void investigate(struct study *study, struct inquiry *inquiries, size_t count)
{
    struct hearing hearing = {.scans = new_array(OWN_RUNS, sizeof *hearing.scans)};
    double deadline = 0;
    size_t causes = 0;
    for (size_t i = 0; i < count; i++) {
        struct inquiry *inquiry = &inquiries[i];
        bool has_time = causes < MOST_CAUSES && (causes == 0 || monotonic_seconds() < deadline);
        inquiry->leader = find_leader(study, inquiries, i, &hearing, study && has_time);
        if (inquiry->leader != i || !study || !can_be_watched(inquiry) || !has_time)
            continue;
        hearing.runs->cause = NULL;
        if (study_open(study, &inquiry->job.plan))
            find_cause(study, inquiry, &hearing, causes);
        else
            inquiry->reason = study->obstacle;
        drop_if_known(inquiries, i);
        if (causes++ == 0)
            deadline = monotonic_seconds() + GROUPING;
    }
    free(hearing.scans);
}
