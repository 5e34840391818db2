#include "session.h"

#include <stdlib.h>

#include "driver/support/support.h"
#include "inspect/source/places.h"
#include "launch/subject/rebuild.h"
#include "launch/support/process.h"
#include "probes.h"

/* Events bound a run, so that load does not change a report. The clock is for a hang in libc. */
static const double RUN_SECONDS = 3;
static const double PROBE_SHARE = 0.4; /* of a small arena, so that no probe finds it full */
enum { RUN_EVENTS = 1 << 20, PROBE_EVENTS = 1 << 17 };

const char *build_watched(const struct facts *facts, enum purpose purpose, const char *edited,
                          struct words *command)
{
    if (facts->manifest.count == 0)
        return "this driver was linked without its source; `mdriver FILE.c` can do more";
    if (changed_input(facts))
        return "the source has changed since this driver was built";
    if (purpose != PURPOSE_STRESS && places_obstacle())
        return places_obstacle();
    progress_show("building a watched copy");
    struct build_request request = own_request(facts);
    request.purpose = purpose;
    request.edited = edited;
    bool was_built = build_again(request, command, NULL);
    progress_clear();
    return was_built ? NULL : "the file does not build with the compiler's instrumentation";
}

const char *session_open(struct session *session, const struct check_plan *plan,
                         enum purpose purpose, const char *edited)
{
    *session = (struct session){0};
    const char *obstacle =
        build_watched(&subject_of(plan)->facts, purpose, edited, &session->command);
    if (obstacle)
        return obstacle;
    session->memory = shared_memory_create(sizeof *session->tape);
    struct tape *tape = session->memory.start;
    if (!tape)
        return "there is no memory for the record";
    tape->conditions = conditions_of(plan);
    tape->site_count = NO_SITE + 1;
    session->tape = tape;
    return NULL;
}

void session_close(struct session *session)
{
    shared_memory_free(&session->memory);
    words_free(&session->command);
    session->tape = NULL;
}

const char *session_program(const struct session *session)
{
    return session->command.items[session->command.count - 1];
}

struct tape_run *session_order(struct session *session, const struct trace *trace, uint32_t count,
                               struct moment focus)
{
    struct tape *tape = session->tape;
    if (tape->run_count == MAX_RUNS || count > MAX_TAPE_REQUESTS - tape->request_count)
        return NULL;
    memcpy(tape->requests + tape->request_count, trace->requests, count * sizeof *trace->requests);
    struct tape_run *run = &tape->runs[tape->run_count++];
    *run =
        (struct tape_run){tape->request_count, count,       trace->block_count, DETAIL_ALL, focus,
                          RUN_EVENTS,          RUN_SECONDS, CHECK_PAYLOADS,     .edit = 0};
    tape->request_count += count;
    return run;
}

void session_order_probes(struct session *session, enum pass pass, bool with_resizes)
{
    for (unsigned number = 0; number < PROBE_COUNT; number++) {
        struct trace whole = make_probe(number, with_resizes);
        struct trace probe =
            trace_confine(&whole, session->tape->conditions.traits.limits, PROBE_SHARE);
        trace_free(&whole);
        struct tape_run *run =
            session_order(session, &probe, probe.request_count, (struct moment){pass, 0});
        if (run)
            run->event_budget = PROBE_EVENTS * (pass + 1);
        trace_free(&probe);
    }
}

/* A wild store in the watched driver can reach the tape, so its indices are not taken on trust. */
static bool is_sound(const struct tape *tape, uint32_t first_run, uint32_t run_count)
{
    if (tape->run_count != run_count || tape->site_count > MAX_SITES ||
        tape->event_count > MAX_EVENTS || tape->request_count > MAX_TAPE_REQUESTS)
        return false;
    for (uint32_t site = NO_SITE + 1; site < tape->site_count; site++)
        if (tape->sites[site].caller >= site)
            return false;
    for (const struct tape_run *run = tape->runs + first_run; run < tape->runs + run_count; run++) {
        if (!run->was_played || run->end_event > tape->event_count)
            return false;
        for (uint32_t i = run->first_event; i < run->end_event; i++) {
            const struct event *event = &tape->events[i];
            if (event->site >= tape->site_count ||
                (event->kind == EVENT_BEGIN && event->value > run->request_count))
                return false;
        }
    }
    return true;
}

bool session_play(struct session *session, uint64_t branches)
{
    uint32_t run_count = session->tape->run_count;
    uint32_t first_run = 0;
    while (first_run < run_count && session->tape->runs[first_run].was_played)
        first_run++;
    session->tape->branches_left = branches;

    struct process process = {words_of("%w", session->command), .is_quiet = true};
    words_add(&process.environment, "%s=%s", TAPE_VARIABLE, session->memory.name);
    char *output = NULL;
    int status = process_run(&process, &output);
    free(output);
    process_free(&process);
    return status == STATUS_VALID && is_sound(session->tape, first_run, run_count);
}
