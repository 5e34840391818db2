#include "worker.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <unistd.h>

#include "coverage.h"
#include "driver/replay/job.h"
#include "driver/support/child.h"
#include "generator.h"
#include "launch/subject/rebuild.h"
#include "launch/subject/statics.h"
#include "launch/subject/trace_tools.h"
#include "launch/support/files.h"
#include "launch/support/shared_memory.h"
#include "memlib.h"
#include "orders.h"

/* In events. */
enum {
    COST_OF_A_PASS = 12000,
    COST_OF_A_REQUEST = 40,
    BYTES_FOR_AN_EVENT = 12,
    COSTLIEST_STATICS = 30000, /* a larger array gets new pages, and is not cleared */
    COST_OF_NEW_PAGES = 3,     /* times as much */
};

/* A call that takes more branches than this hangs. It may copy or clear its bytes in a loop. */
enum { PATIENCE = 2000000, PATIENCE_FOR_A_BYTE = 4 };

enum {
    LARGE_REQUEST = 1 << 18,
    AFTERMATH = 16,              /* random requests, to bring out what the ones before have done */
    MOST_REFUSED_CALLS = 16,     /* of one request */
    TRIAL_MICROSECONDS = 300000, /* of processor time, where no branches are counted */
};

static struct {
    struct search *search;
    struct check_plan plan;
    struct trace trace;
    bool is_guided;
    double cpu_deadline, deadline;
    int64_t pass_cost, byte_factor;
    uint32_t last_news; /* the step of this trial that last reached something new */
    bool was_refused;   /* a try returned NULL, or mm_init was called again */
    bool has_started;
    size_t heap_size;
    bool needed_growth[LONGEST_TRIAL]; /* the heap grew for a request that could be a try */
} worker;

static void restart_timer(void)
{
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value = {0, TRIAL_MICROSECONDS}}, NULL);
}

static bool before_step(struct moment next)
{
    struct trial *trial = &worker.search->trial;
    if (next.step > trial->count)
        generator_add();
    worker.heap_size = mem_heapsize();
    return true;
}

static void begin_call(struct moment now, const struct request *request)
{
    uint64_t bytes = request && allocates(request) ? request->size : 0;
    if (!worker.is_guided && bytes > LARGE_REQUEST)
        restart_timer();
    worker.was_refused |= !request && worker.has_started;
    worker.has_started = true;
    if (now.pass == PASS_FIRST && bytes > 0)
        worker.search->trial.asked += bytes + OVERHEAD;
    worker.search->task.events -=
        COST_OF_A_REQUEST + worker.byte_factor * (int64_t)(bytes / BYTES_FOR_AN_EVENT);
    coverage_begin_call(PATIENCE + PATIENCE_FOR_A_BYTE * (bytes + mem_heapsize()));
}

static void end_call(const struct request *request, const void *result)
{
    struct search *search = worker.search;
    if (coverage_end_call(request ? request->kind : REQUEST_REFUSE_INIT))
        worker.last_news = search->trial.record.now.step;
    worker.was_refused |= request && belongs_to_try(request) && !result;
    search->was_refused |= worker.was_refused;
    search->requests += request != NULL;
    if (!worker.is_guided) /* it may search all blocks, and no branch is counted */
        search->task.events -= generator_live_count() / 4;
    if (search->level == CHECK_EVERYTHING) /* all payloads are compared, and all blocks walked */
        search->task.events -=
            (int64_t)(generator_live_bytes() / BYTES_FOR_AN_EVENT + worker.trace.block_count);
}

static void after_request(struct live_block before, struct live_block after)
{
    const struct trial *trial = &worker.search->trial;
    uint32_t index = trial->record.now.step - 1;
    if (trial->record.now.pass != PASS_FIRST)
        return;
    generator_note(&trial->requests[index], before, after);
    worker.search->has_grown |= worker.heap_size > 0 && mem_heapsize() > worker.heap_size;
    worker.needed_growth[index] = mem_heapsize() > worker.heap_size && after.size > before.size;
}

static bool may_go_on(void)
{
    enum { TRACES_BETWEEN_LOOKS = 4 };
    struct search *search = worker.search;
    if (search->task.events > 0 && search->traces % TRACES_BETWEEN_LOOKS == 0 &&
        (cpu_seconds() > worker.cpu_deadline || monotonic_seconds() > worker.deadline)) {
        search->was_hurried = true;
        search->task.events = 0;
    }
    return search->task.events > 0;
}

static bool run_pass(enum pass pass)
{
    struct search *search = worker.search;
    search->task.events -= worker.pass_cost;
    if (check_pass(&worker.plan, pass, &search->trial.record))
        return true;
    if (!is_excused(search, &search->trial.record.failure))
        _exit(STATUS_ALLOCATOR_FAILED);
    return false;
}

/* Runs the requests that the trial has, and then so many more. */
static void run_trial(uint32_t more, enum corner corner)
{
    struct search *search = worker.search;
    struct trial *trial = &search->trial;
    generator_start(search, corner);
    worker.trace.request_count = (uint32_t)smaller(trial->count + more, LONGEST_TRIAL - 1);
    worker.trace.block_count = worker.trace.request_count + 2;
    /* The replay looks ahead, and must find no block of an earlier trial there. */
    memset(trial->requests + trial->count, 0,
           (worker.trace.request_count - trial->count) * sizeof *trial->requests);
    memset(worker.needed_growth, 0, worker.trace.request_count);
    trial->record = (struct check_record){0};
    trial->asked = worker.last_news = 0;
    worker.was_refused = worker.has_started = false;
    search->traces++;
    if (!worker.is_guided)
        restart_timer();
    statics_restore();
    if (!run_pass(PASS_FIRST) || search->task.corner != CORNER_NONE || !one_in(search, 8))
        return;
    if (search->scope.repeats && run_pass(PASS_AGAIN) && search->scope.callocs)
        run_pass(PASS_CALLOC);
}

static void start_with(const struct request *requests, uint32_t count)
{
    memmove(worker.search->trial.requests, requests, count * sizeof *requests);
    worker.search->trial.count = count;
}

static void keep_as_seed(uint32_t count)
{
    struct seeds *seeds = &worker.search->seeds;
    if (count == 0 || seeds->count == MAX_SEEDS || count > MAX_SEED_REQUESTS - seeds->request_count)
        return;
    memcpy(seeds->requests + seeds->request_count, worker.search->trial.requests,
           count * sizeof *seeds->requests);
    uint64_t cost = 0;
    for (uint32_t i = 0; i < count; i++)
        cost += 4 * COST_OF_A_REQUEST + worker.search->trial.requests[i].size / BYTES_FOR_AN_EVENT;
    seeds->list[seeds->count++] = (struct seed){seeds->request_count, count, cost};
    seeds->request_count += count;
}

/* Of two, the quicker one. Half of the time, one of its sizes is changed a little. */
static void start_with_seed(struct search *search)
{
    const struct seeds *seeds = &search->seeds;
    struct seed seed = seeds->list[random_below(search, seeds->count)];
    struct seed other = seeds->list[random_below(search, seeds->count)];
    seed = other.cost < seed.cost ? other : seed;
    start_with(seeds->requests + seed.first, seed.count);
    uint64_t back = random_below(search, one_in(search, 2) ? smaller(seed.count, 3) : seed.count);
    struct request *changed = &search->trial.requests[seed.count - 1 - back];
    if (allocates(changed) && one_in(search, 2))
        changed->size =
            smaller(size_just_below(search, changed->size + OVERHEAD / 2), search->scope.largest);
}

static void try_at_random(struct search *search)
{
    if (search->seeds.count > 0 && one_in(search, 2))
        start_with_seed(search);
    uint64_t most = one_in(search, 32) ? LONGEST_TRIAL : (uint64_t)32 << random_below(search, 5);
    run_trial(AFTERMATH + (uint32_t)random_below(search, most), CORNER_NONE);
    keep_as_seed(worker.last_news);
}

/* Whether the refusal was reached. The request is at times made again, as a program might. */
static bool try_refusing(const struct request *start, uint32_t index, uint64_t call)
{
    struct search *search = worker.search;
    struct trial *trial = &search->trial;
    struct request request = start[index];
    struct request try = {request.size, is_resize(&request) ? request.block : NULL_BLOCK,
                          REQUEST_TRY};
    if (!is_resize(&request) && search->scope.callocs && one_in(search, 3))
        try = (struct request){request.size / TRIED_ELEMENTS + 1, NULL_BLOCK, REQUEST_TRY_CALLOC};
    start_with(start, index);
    trial->requests[trial->count++] = (struct request){call, NULL_BLOCK, REQUEST_REFUSE};
    trial->requests[trial->count++] = try;
    if (one_in(search, 3))
        trial->requests[trial->count++] = request;
    run_trial(2 * AFTERMATH, CORNER_NONE);
    return worker.was_refused;
}

/* Runs a trial, and then again with each call that grew the heap near its end refused in turn. */
static void try_refusals(struct search *search)
{
    enum { MOST_REQUESTS = 4 };
    static struct request start[LONGEST_TRIAL];
    if (search->seeds.count > 0 && one_in(search, 2))
        start_with_seed(search);
    run_trial(1 + (uint32_t)random_below(search, (uint64_t)2 << random_below(search, 6)),
              CORNER_NONE);
    memcpy(start, search->trial.requests, search->trial.count * sizeof *start);
    uint32_t wanted[MOST_REQUESTS];
    size_t count = 0;
    for (uint32_t i = (uint32_t)smaller(search->trial.count, LONGEST_TRIAL - 4);
         i-- > 0 && count < MOST_REQUESTS;)
        if (worker.needed_growth[i])
            wanted[count++] = i;
    while (count-- > 0 && may_go_on())
        for (uint64_t call = 1; call <= MOST_REFUSED_CALLS; call++)
            if (!try_refusing(start, wanted[count], call) && call > 1)
                break;
}

static void try_refusing_init(void)
{
    for (uint64_t call = 1; call <= MOST_REFUSED_CALLS; call++) {
        start_with(&(struct request){call, NULL_BLOCK, REQUEST_REFUSE_INIT}, 1);
        run_trial(AFTERMATH, CORNER_NONE);
        if (!worker.was_refused && call > 2)
            break;
    }
}

static void try_next(struct search *search)
{
    const struct task *task = &search->task;
    search->trial.count = 0;
    if (task->is_exhaustive) {
        write_next_order(search);
        run_trial(AFTERMATH, CORNER_NONE);
    } else if (task->corner == CORNER_NONE) {
        try_at_random(search);
    } else if (task->corner == CORNER_REFUSAL) {
        try_refusals(search);
    } else if (task->corner == CORNER_INIT_REFUSAL) {
        try_refusing_init();
    } else {
        run_trial(2 + (uint32_t)random_below(search, 4 * AFTERMATH), task->corner);
    }
}

static void die_quietly(int number)
{
    (void)number;
    _exit(STATUS_ALLOCATOR_FAILED);
}

/* The driver learns nothing from how this process ends. It runs the trial again. */
static void prepare_to_die(const struct task *task)
{
    static const int SIGNALS[] = {SIGSEGV, SIGBUS,  SIGFPE,  SIGILL,
                                  SIGTRAP, SIGABRT, SIGPROF, SIGALRM};
    for (size_t i = 0; i < sizeof SIGNALS / sizeof *SIGNALS; i++)
        sigaction(SIGNALS[i], &(struct sigaction){.sa_handler = die_quietly}, NULL);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    alarm((unsigned)task->seconds + 1);
    dup2(open_null(), STDOUT_FILENO);
    dup2(STDOUT_FILENO, STDERR_FILENO);
    setvbuf(stdout, NULL, _IOFBF, BUFSIZ);
}

void work_on(struct search *search, const struct subject *subject, bool is_guided)
{
    static uint32_t lines[LONGEST_TRIAL];
    prepare_to_die(&search->task);
    worker.search = search;
    worker.is_guided = is_guided;
    worker.cpu_deadline = cpu_seconds() + search->task.cpu_seconds;
    worker.deadline = monotonic_seconds() + search->task.seconds;
    worker.trace = (struct trace){search->trial.requests, .lines = lines};
    worker.plan = plan_under(&search->conditions, subject);
    worker.plan.trace = &worker.trace;
    worker.plan.level = search->level;
    worker.plan.observer =
        (struct step_observer){begin_call, end_call, after_request, .before_step = before_step};
    /* A heap that comes zeroed takes new pages from the system for each pass. */
    worker.byte_factor = subject->allocator.heap.comes_zeroed ? COST_OF_NEW_PAGES : 1;
    worker.pass_cost = worker.byte_factor * COST_OF_A_PASS +
                       (int64_t)smaller(statics_outside_heap(subject) / 4, COSTLIEST_STATICS);
    if (subject->facts.knows_footprint) /* and so has symbols */
        statics_save();
    coverage_open(search, is_guided);
    set_up_heap(&worker.plan);
    while (may_go_on())
        try_next(search);
    search->is_done = true;
    _exit(STATUS_VALID);
}

void join_search(const char *name)
{
    struct search *search = shared_memory_join(name);
    if (!search)
        die("%s does not name a search", SEARCH_VARIABLE);
    struct subject subject = subject_under(&search->conditions);
    work_on(search, &subject, true);
}
