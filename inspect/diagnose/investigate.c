#include "investigate.h"

#include <stdlib.h>

#include "cause.h"
#include "driver/support/support.h"
#include "launch/report/disclosure.h"
#include "launch/subject/trace_tools.h"
#include "launch/support/output_file.h"
#include "shrink.h"

enum {
    MOST_CAUSES = 3,
    REPEATED_REQUESTS = 4000,
    LONGEST_TRACE = MAX_TAPE_REQUESTS / 4,
    GLANCE_EVENTS = 1 << 18,
    GLANCE_BRANCHES = 3000000,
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
    struct tape_run *run = session_order(&study->session, inquiry->job.plan.trace,
                                         (uint32_t)smaller(requests_needed(inquiry), LONGEST_TRACE),
                                         inquiry->as_found.at);
    run->level = inquiry->job.plan.level;
    return run;
}

/* The probes are played first, since a long trace may use up all the branches. */
static bool record_runs(struct study *study, const struct inquiry *inquiry,
                        const struct trace *small, struct scan *scans)
{
    struct session *session = &study->session;
    enum pass pass = inquiry->as_found.at.pass;
    bool has_resizes = false;
    for (uint32_t i = 0; i < requests_needed(inquiry); i++)
        has_resizes |= inquiry->job.plan.trace->requests[i].kind == REQUEST_REALLOC;
    study_rewind(study);
    uint32_t count = (uint32_t)smaller(small->request_count, LONGEST_TRACE);
    session_order_probes(session, pass, has_resizes);
    session_order(session, small, count, (struct moment){pass, count});
    for (uint32_t run = 0; run <= PROBE_COUNT; run++)
        session->tape->runs[run].level = inquiry->job.plan.level;
    order_original(study, inquiry);
    if (!study_play(study, USUAL_BRANCHES))
        return false;
    infer_layout(&study->layout, &study->map);
    for (size_t i = 0; i < OWN_RUNS; i++)
        scan_run(&scans[i], &study->map, &session->tape->runs[(i + PROBE_COUNT) % OWN_RUNS],
                 &study->layout);
    struct tendencies tendencies = find_tendencies(scans, OWN_RUNS);
    for (size_t i = 0; i < OWN_RUNS; i++)
        choose_cause(&scans[i], tendencies);
    return true;
}

/* If the short trace shows nothing, the first run that fails takes its place. False if none does.
 */
static bool settle_on_a_run(struct study *study, struct scan *scans, const struct failure *failure)
{
    /* What an unset local holds depends on the build, so the watched one may well pass. */
    if (!scans->cause && scans->grave[FAULT_UNSET_LOCAL].kind)
        scans->cause = &scans->grave[FAULT_UNSET_LOCAL];
    /* Shrinking can slide into another mistake, which the trace that failed does not show. */
    const struct scan *original = &scans[ORIGINAL];
    if (scans->cause && original->ending.kind && original->cause->kind != scans->cause->kind &&
        is_heap_fault(original->cause->kind) && !original->run->has_gaps) {
        scans->cause = NULL;
        scans->ending.kind = FAULT_NONE;
    }
    for (size_t i = 0; i < OWN_RUNS && !scans->cause; i++) {
        if (!scans[i].ending.kind)
            continue;
        scan_free(scans);
        scan_run(scans, &study->map, scans[i].run, &study->layout);
        choose_cause(scans, find_tendencies(scans, OWN_RUNS));
    }
    bool is_other_ending = scans->cause && is_shortage(scans->cause->kind) &&
                           scans->cause->kind != FAULT_NEVER_REUSED && !failure->refused;
    if (is_other_ending || (!scans->cause && has_passed(scans->run))) {
        scans->ending = (struct fault){
            FAULT_UNSEEN,        .step.at = {scans->run->focus.pass, scans->run->request_count},
            .event = NO_EVENT,   .held = {.writer = NO_EVENT},
            .partner = NO_EVENT, .reader = NO_EVENT};
        scans->cause = &scans->ending;
    }
    return scans->cause != NULL;
}

/* Whether the file's own checker rejects the heap, and at which step. What it prints is passed on.
 */
static bool ask_checker(const struct inquiry *inquiry, const struct trace *small, uint32_t *step)
{
    struct job job = inquiry->job;
    if (!job.plan.allocator->checker || job.plan.level == CHECK_EVERYTHING ||
        small->request_count > REPEATED_REQUESTS / 4)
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

static void save_trace(struct finding *finding, const struct study *study)
{
    static size_t number;
    const char *program = session_program(&study->session);
    finding->trace_path =
        new_string("%.*s/%zu.rep", (int)(strrchr(program, '/') - program), program, number++);
    struct output_file file = output_open(finding->trace_path, "");
    trace_print(file.stream, &finding->trace);
    output_commit(&file);
}

static struct fault_place place_of_first_fault(const struct scan *scan)
{
    const struct statement *doer = scan->cause ? doer_of(origin_of(scan, scan->cause).visit) : NULL;
    return (struct fault_place){scan->cause ? scan->cause->kind : FAULT_NONE,
                                doer ? doer->routine : NULL};
}

static void find_cause(const struct lab *lab, struct study *study, struct inquiry *inquiry,
                       size_t number, struct tendencies *tendencies)
{
    struct scan *scans = new_array(OWN_RUNS, sizeof *scans);
    const struct trace *whole = inquiry->job.plan.trace;
    struct trace small = inquiry->is_made_up ? trace_repair(whole->requests, whole->request_count,
                                                            whole->block_count)
                                             : shrink_quickly(&inquiry->job, &inquiry->as_found);
    progress_show("watching the allocator");
    bool has_cause = record_runs(study, inquiry, &small, scans) &&
                     settle_on_a_run(study, scans, &inquiry->as_found);
    progress_clear();
    if (has_cause) {
        const struct scan *original = &scans[ORIGINAL];
        struct finding *finding = inquiry->finding = make_finding(scans, &study->layout);
        save_trace(finding, study);
        const struct standard standard = {lab, &inquiry->job.plan, &inquiry->as_found,
                                          finding->trace_path, scans};
        bool tries_edits = number == 0 && !has_tries(&small) && may_disclose(DISCLOSE_LINE);
        choose_suspects(finding, scans, tries_edits ? &standard : NULL);
        finding->is_rejected = ask_checker(inquiry, &finding->trace, &finding->rejected_step);
        if (!inquiry->is_made_up && original->cause &&
            original->cause->kind == scans->cause->kind &&
            original->cause->step.at.step <= original->checked_through + 1 &&
            !original->run->has_gaps)
            finding->original_step = original->cause->step.at.step;
        inquiry->first_fault = place_of_first_fault(original->cause ? original : scans);
        enum failure_kind ending = scans->run->record.failure.kind;
        finding->fails_otherwise =
            ending && ending != inquiry->as_found.kind &&
            !(original->cause && original->cause->kind == scans->cause->kind);
        *tendencies = find_tendencies(scans, OWN_RUNS);
    } else {
        inquiry->reason = study->obstacle ? study->obstacle
                                          : "the failure comes too late in the trace to be watched";
    }
    trace_free(&small);
    for (size_t i = 0; i < OWN_RUNS; i++)
        scan_free(&scans[i]);
    free(scans);
}

/* Watches the trace as it is, briefly. Its kind is FAULT_NONE if that tells nothing. */
static struct fault_place glance_at(struct study *study, const struct inquiry *inquiry,
                                    struct tendencies tendencies)
{
    struct fault_place first_fault = {FAULT_NONE, NULL};
    study_rewind(study);
    struct tape_run *run = order_original(study, inquiry);
    run->event_budget = GLANCE_EVENTS;
    if (!study_play(study, GLANCE_BRANCHES))
        return first_fault;
    struct scan *scan = new_array(1, sizeof *scan);
    scan_run(scan, &study->map, run, &study->layout);
    choose_cause(scan, tendencies);
    first_fault = place_of_first_fault(scan);
    scan_free(scan);
    free(scan);
    return first_fault;
}

static bool fail_alike(const struct inquiry *a, const struct inquiry *b)
{
    const struct failure *first = &a->as_found;
    const struct failure *second = &b->as_found;
    if (a->first_fault.kind && b->first_fault.kind)
        return a->first_fault.kind == b->first_fault.kind &&
               a->first_fault.routine == b->first_fault.routine;
    return first->kind == second->kind && first->at.pass == second->at.pass &&
           (first->frame_count == 0 || first->frames[0] == second->frames[0] ||
            first->kind == FAILURE_HANG);
}

static bool can_be_watched(const struct inquiry *inquiry)
{
    enum failure_kind kind = inquiry->as_found.kind;
    return kind != FAILURE_TIMEOUT && kind != FAILURE_NO_REALLOC && !inquiry->job.plan.far &&
           inquiry->as_found.at.pass != PASS_TIMING;
}

/* One mistake shows in many ways, so a closer look may lead to a line that is known already. */
static bool share_a_suspect(const struct finding *known, const struct finding *other)
{
    for (size_t i = 0; known && other && i < known->suspects.count; i++)
        for (size_t j = 0; j < other->suspects.count; j++)
            if (known->suspects.list[i].statement->routine ==
                    other->suspects.list[j].statement->routine &&
                (i == 0 || j == 0))
                return true;
    return false;
}

void investigate(const struct lab *lab, struct study *study, struct inquiry *inquiries,
                 size_t count)
{
    struct tendencies tendencies = {0};
    size_t causes = 0;
    for (size_t i = 0; i < count; i++) {
        struct inquiry *inquiry = &inquiries[i];
        bool is_watched = study && can_be_watched(inquiry);
        const struct finding *first = inquiries->finding;
        if (is_watched && i > 0 && first && first->cure.suspect.statement && !inquiry->is_made_up) {
            inquiry->leader = 0; /* the repair has made this trace pass too */
            continue;
        }
        if (is_watched && causes > 0 && !inquiry->is_made_up && !study->obstacle)
            inquiry->first_fault = glance_at(study, inquiry, tendencies);
        size_t known = inquiry->is_made_up ? i : 0;
        while (known < i && !fail_alike(&inquiries[known], inquiry))
            known++;
        inquiry->leader = known < i ? inquiries[known].leader : i;
        if (known < i || !is_watched)
            continue;
        if (causes == MOST_CAUSES && !inquiry->is_made_up)
            inquiry->reason = "only the first causes are looked into; run this trace alone";
        else if (study_open(study, &inquiry->job.plan))
            find_cause(lab, study, inquiry, causes++, &tendencies);
        else
            inquiry->reason = study->obstacle;
        for (known = 0; known < i && inquiry->leader == i && !inquiry->is_made_up; known++) {
            if (!share_a_suspect(inquiries[known].finding, inquiry->finding))
                continue;
            finding_free(inquiry->finding);
            inquiry->finding = NULL;
            inquiry->leader = known;
        }
    }
}
