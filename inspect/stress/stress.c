#include "stress.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "driver/report/headline.h"
#include "launch/subject/rebuild.h"
#include "launch/subject/statics.h"
#include "launch/support/process.h"
#include "launch/support/shared_memory.h"
#include "worker.h"

/* In millions of events. Two hundred take about a second. */
enum {
    BRIEF_ORDERS = 30,
    BRIEF_RANDOM = 70,
    GUIDED_RANDOM = 400,
    LATER_ORDERS = 60,
    LATER_RANDOM = 120,
    A_CORNER = 4,
    REFUSALS = 20,
};

static const double SECONDS_FOR_A_MILLION = 0.03; /* six times what is usual */
static const double BRIEF_SECONDS = 0.45;         /* for each of the two parts */
static const double LOAD = 4;                     /* how much longer a busy machine may take */
enum {
    EMULATED_SLOWDOWN = 5,
    MOST_FALSE_ALARMS = 40, /* for one task */
    MOST_UNREPEATED = 8,
    COST_OF_A_WORKER = 1000000,
    LARGEST_REQUEST = 24 << 20,
};

static const char FAILS_UNOPTIMIZED[] =
    "it fails when it is built without optimization. A variable that is used before it is set can "
    "do that; to see, try CFLAGS=-O0";

struct hunt {
    const struct lab *lab;
    struct stress *stress;
    struct shared_memory memory;
    struct search *search; /* in that memory */
    struct words guide;    /* the command that starts the guided driver, if there is one */
    unsigned false_alarms; /* in this task */
    unsigned unrepeated;   /* those that the real build did not have by itself */
    bool is_brief;
    bool is_over; /* ordinary requests fail, and nothing can be left out of them */
};

static struct scope scope_for(const struct subject *subject, uint64_t heap_limit)
{
    const struct own_variable *array = own_variable_named(subject->traits.array);
    struct limits limits = subject->traits.limits;
    uint64_t room = array ? array->size : heap_limit;
    if (limits.bytes || (!array && subject->traits.memory == MEMORY_POOL))
        room = limits.bytes ? limits.bytes : pool_size_for(subject, (size_t)heap_limit);
    if (limits.blocks)
        room = smaller(room, limits.blocks * OVERHEAD);
    uint64_t stated = limits.largest ? limits.largest : subject->interface->largest_request;
    uint64_t largest = smaller(room / 3, LARGEST_REQUEST);
    const struct allocator *allocator = &subject->allocator;
    return (struct scope){room,
                          larger(stated ? smaller(stated, largest) : largest, 1),
                          (uint32_t)larger(smaller(room / OVERHEAD / 8, LONGEST_TRIAL), 2),
                          .reallocs = allocator->realloc && resizes_keep_data(allocator),
                          .callocs = allocator->calloc,
                          .repeats = true};
}

static struct hunt start_hunt(struct stress *stress, const struct lab *lab)
{
    struct hunt hunt = {lab, stress, .memory = shared_memory_create(sizeof *hunt.search)};
    struct search *search = hunt.search = hunt.memory.start;
    if (!search)
        die("there is no memory to search in");
    struct check_plan plan = job_for_trials(lab).plan;
    if (lab->subject.facts.moves_break && lab->subject.facts.maps_pages)
        plan.break_room = plan.heap_limit >> 17 << 16;
    search->conditions = conditions_of(&plan);
    search->level = plan.level;
    search->scope = scope_for(&lab->subject, plan.heap_limit);
    search->random = (lab->options.tests.seed + 1) * 0x9E3779B97F4A7C15U;
    return hunt;
}

static void end_hunt(struct hunt *hunt)
{
    const struct search *search = hunt->search;
    if (search->traces == 0 && !hunt->is_brief)
        die("--stress could not run a single trace");
    hunt->stress->traces = search->traces;
    hunt->stress->requests = search->requests;
    hunt->stress->depth = search->odometer.whole_depth;
    hunt->stress->was_cut_short |= search->was_hurried;
    shared_memory_free(&hunt->memory);
    words_free(&hunt->guide);
    progress_clear();
}

static void work_here(const void *argument)
{
    const struct hunt *hunt = argument;
    work_on(hunt->search, &hunt->lab->subject, false);
}

static void run_worker(const struct hunt *hunt, bool is_guided)
{
    hunt->search->conditions.traits = hunt->lab->subject.traits; /* a trial may have added one */
    struct process process = {.function = work_here, .argument = hunt, .is_quiet = true};
    if (is_guided) {
        process = (struct process){words_of("%w", hunt->guide), .is_quiet = true};
        words_add(&process.environment, "%s=%s", SEARCH_VARIABLE, hunt->memory.name);
    }
    hunt->search->is_done = false;
    hunt->search->trial.count = 0;
    hunt->search->task.events -= COST_OF_A_WORKER;
    char *output = NULL;
    process_run(&process, &output);
    free(output);
    process_free(&process);
}

/* Without its corners, it shows whether the ordinary requests fail by themselves. */
static struct trace trace_of_trial(const struct trial *trial, bool keeps_corners)
{
    struct request *kept = new_array(LONGEST_TRIAL, sizeof *kept);
    uint32_t count = 0;
    for (uint32_t i = 0; i < trial->count && i < LONGEST_TRIAL; i++) {
        struct request request = trial->requests[i];
        bool is_null = request.block == NULL_BLOCK;
        if (request.block > LONGEST_TRIAL + 1 || request.kind > REQUEST_REFUSE_INIT)
            break; /* a wild store has been here */
        if (!keeps_corners && (is_null || belongs_to_try(&request) ||
                               (request.kind == REQUEST_MALLOC && !request.size)))
            continue;
        if (!keeps_corners && request.kind != REQUEST_FREE &&
            (request.kind != REQUEST_REALLOC || !request.size))
            request.kind = request.size ? REQUEST_MALLOC : REQUEST_FREE;
        kept[count++] = request;
    }
    if (count == 0) /* its initialization has failed */
        kept[count++] = (struct request){1, 1, REQUEST_MALLOC};
    struct trace trace = trace_repair(kept, count, LONGEST_TRIAL + 2);
    free(kept);
    return trace;
}

/* Leaves out what the failure needs, so that another mistake can show. */
static void narrow_scope(struct hunt *hunt, const struct witness *witness)
{
    struct scope *scope = &hunt->search->scope;
    bool has_realloc = false;
    for (uint32_t i = 0; i < witness->trace.request_count; i++)
        has_realloc |= is_resize(&witness->trace.requests[i]);
    enum pass pass = witness->result.failure.at.pass;
    bool *culprit = has_realloc           ? &scope->reallocs
                    : pass == PASS_CALLOC ? &scope->callocs
                                          : &scope->repeats;
    hunt->is_over = !*culprit || (!has_realloc && pass == PASS_FIRST) || hunt->is_brief;
    *culprit = false;
    hunt->search->seeds.count = hunt->search->seeds.request_count = 0;
    memset(hunt->search->seen, 0, sizeof hunt->search->seen);
}

static bool add_discovery(struct hunt *hunt, enum corner corner, struct witness *witness)
{
    struct stress *stress = hunt->stress;
    witness = hunt->is_brief ? witness : shrink_and_save(hunt->lab, witness, stress->needs_zeros);
    if (!witness)
        return false;
    size_t place = corner == CORNER_NONE ? stress->ordinary_count++ : stress->count;
    memmove(stress->discoveries + place + 1, stress->discoveries + place,
            (stress->count++ - place) * sizeof *stress->discoveries);
    stress->discoveries[place] = (struct discovery){corner, .witness = witness};
    if (corner == CORNER_NONE)
        narrow_scope(hunt, witness);
    return true;
}

/* Looks into the trial at which a worker ended. True if it is a discovery of this corner. */
static bool judge_trial(struct hunt *hunt, enum corner corner)
{
    struct search *search = hunt->search;
    bool needs_zeros = false;
    struct witness *witness =
        witness_for(hunt->lab, trace_of_trial(&search->trial, true), &needs_zeros);
    if (!witness) {
        /* The course passes what only junk in new memory brings out, so that is not looked for. */
        search->conditions.filling = needs_zeros ? FILL_ZEROS : search->conditions.filling;
        hunt->stress->needs_zeros |= needs_zeros;
        hunt->unrepeated += !needs_zeros;
        hunt->false_alarms++;
        return false;
    }
    if (is_excused(search, &witness->result.failure)) {
        witness_free(witness);
        return false;
    }
    struct witness *control =
        corner ? witness_for(hunt->lab, trace_of_trial(&search->trial, false), NULL) : NULL;
    if (!control)
        return add_discovery(hunt, corner, witness);
    witness_free(witness);
    hunt->false_alarms++;
    if (hunt->stress->ordinary_count == 0 && !is_excused(search, &control->result.failure))
        add_discovery(hunt, CORNER_NONE, control);
    else
        witness_free(control);
    return false;
}

/* Returns whether a corner has failed. A task of ordinary requests goes on after a discovery. */
static bool give_task(struct hunt *hunt, struct task task, double millions, bool is_guided)
{
    struct search *search = hunt->search;
    const struct run *run = hunt->lab->run;
    task.cpu_seconds = millions * SECONDS_FOR_A_MILLION + 0.1;
    task.events = (int64_t)(millions * 1e6) /
                  (is_emulated(&hunt->lab->subject.facts) ? EMULATED_SLOWDOWN : 1);
    double deadline =
        monotonic_seconds() + (hunt->is_brief ? BRIEF_SECONDS : LOAD * task.cpu_seconds);
    deadline = run->deadline > 0 ? fmin(deadline, run->deadline) : deadline;
    search->task = task;
    search->was_refused = false;
    hunt->unrepeated = hunt->false_alarms = 0;
    while (task.corner || !hunt->is_over) {
        search->task.seconds = deadline - monotonic_seconds();
        if (is_guided && hunt->unrepeated == MOST_UNREPEATED) {
            hunt->stress->lack_of_guide = FAILS_UNOPTIMIZED;
            words_free(&hunt->guide);
            is_guided = false;
        }
        if (hunt->false_alarms == MOST_FALSE_ALARMS || search->task.seconds <= 0) {
            hunt->stress->was_cut_short |= task.corner == CORNER_NONE;
            break;
        }
        progress_show("stressing: %llu requests so far", (unsigned long long)search->requests);
        run_worker(hunt, is_guided);
        bool needs_refusal = task.corner == CORNER_REFUSAL || task.corner == CORNER_INIT_REFUSAL;
        hunt->stress->was_tried[task.corner] |=
            search->is_done && (search->was_refused || !needs_refusal);
        if (search->is_done)
            break;
        if (judge_trial(hunt, task.corner) && task.corner)
            return hunt->stress->was_tried[task.corner] = true;
    }
    return false;
}

/* The real build is quicker than the guided one, and has what only an optimizer brings out. */
static void hunt_unguided(struct hunt *hunt, double orders, double random)
{
    give_task(hunt, (struct task){.is_exhaustive = true}, orders, false);
    give_task(hunt, (struct task){.is_exhaustive = false}, random, false);
}

static bool can_try(const struct hunt *hunt, enum corner corner)
{
    const struct subject *subject = &hunt->lab->subject;
    const struct scope *scope = &hunt->search->scope;
    bool takes_any_size = !words_value(&subject->facts.manifest, "narrow-size");
    switch (corner) {
    case CORNER_FREE_NULL:
    case CORNER_ZERO:
        return !subject->interface->forbids_null;
    case CORNER_REALLOC_NULL:
        return scope->reallocs && !subject->interface->forbids_null;
    case CORNER_REALLOC_ZERO:
        return subject->allocator.realloc && resizes_keep_data(&subject->allocator);
    case CORNER_REFUSAL:
        return !subject->allocator.heap.is_all_there;
    case CORNER_INIT_REFUSAL:
        return subject->traits.memory == MEMORY_BREAK && !subject->interface->is_plain;
    case CORNER_CALLOC:
        return scope->callocs && takes_any_size;
    default:
        return corner != CORNER_HUGE || takes_any_size;
    }
}

static void hunt_in_corners(struct hunt *hunt, double effort)
{
    for (enum corner corner = CORNER_NONE + 1; corner < CORNERS; corner++) {
        if (!can_try(hunt, corner))
            continue;
        struct task task = {.corner = corner};
        double millions = fmax(effort, 1) * (corner == CORNER_REFUSAL ? REFUSALS : A_CORNER);
        bool fails = give_task(hunt, task, millions, false) ||
                     (hunt->guide.count > 0 && give_task(hunt, task, millions, true));
        hunt->search->scope.frees_null |= corner == CORNER_FREE_NULL && !fails;
    }
}

static void look_into(struct stress *stress, const struct lab *lab, struct study *study)
{
    for (size_t i = 0; i < stress->count; i++) {
        struct witness *it = stress->discoveries[i].witness;
        it->result.failure = failures_add(&stress->failures, lab, &it->attempt, it->result.failure);
        it->result.failure_line = failure_line(&it->trace, &it->result.failure);
        free(it->result.cause);
        it->result.cause = failure_headline(&it->attempt.job.plan, &it->result.failure);
        stress->failures.inquiries[i].is_made_up = true;
        stress->discoveries[i].inquiry = i;
    }
    failures_investigate(&stress->failures, lab, study);
    /* If the mistake that a realloc showed is met without one too, the plainer trace is enough. */
    const struct inquiry *inquiries = stress->failures.inquiries;
    if (stress->ordinary_count > 1 && inquiries[0].first_fault.kind &&
        inquiries[0].first_fault.kind == inquiries[1].first_fault.kind &&
        inquiries[0].first_fault.routine == inquiries[1].first_fault.routine) {
        stress->ordinary_count--;
        memmove(stress->discoveries, stress->discoveries + 1,
                --stress->count * sizeof *stress->discoveries);
    }
}

static void hunt_further(struct hunt *hunt, double effort)
{
    struct stress *stress = hunt->stress;
    if (!hunt->is_over)
        stress->lack_of_guide =
            build_watched(&hunt->lab->subject.facts, PURPOSE_STRESS, NULL, &hunt->guide);
    give_task(hunt, (struct task){.corner = CORNER_NONE}, effort * GUIDED_RANDOM,
              hunt->guide.count > 0);
    hunt_unguided(hunt, effort * LATER_ORDERS, effort * LATER_RANDOM);
    hunt_in_corners(hunt, effort);
    if (stress->ordinary_count == 0 && hunt->guide.count > 0)
        stress->unrun = find_unrun_lines(hunt->search, hunt->guide.items[hunt->guide.count - 1]);
}

void stress_fully(struct stress *stress, const struct lab *lab, struct study *study)
{
    struct hunt hunt = start_hunt(stress, lab);
    double effort = lab->options.tests.effort;
    hunt_unguided(&hunt, fmin(effort, 1) * BRIEF_ORDERS, fmin(effort, 1) * BRIEF_RANDOM);
    if (!lab->options.tests.is_short)
        hunt_further(&hunt, effort);
    end_hunt(&hunt);
    look_into(stress, lab, study);
}

void stress_briefly(struct stress *stress, const struct lab *lab)
{
    struct hunt hunt = start_hunt(stress, lab);
    hunt.is_brief = true;
    hunt_unguided(&hunt, BRIEF_ORDERS, BRIEF_RANDOM);
    end_hunt(&hunt);
}
