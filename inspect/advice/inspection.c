#include "inspection.h"

#include "driver/support/support.h"

enum { COPIES = 3, PROBES = COPIES * LARGEST_PROBED, LARGEST_OVERHEAD = 64, LARGEST_UNIT = 64 };

/* A block reaches no further than the next, so the least distance for each size is its length. */
static void measure_lengths(uint64_t *lengths, const struct placement *placements)
{
    for (uint32_t i = 0; i < PROBES; i++) {
        uint64_t *length = &lengths[1 + i / COPIES];
        *length = *length ? *length : UINT16_MAX;
        for (uint32_t other = 0; other < PROBES; other++)
            if (placements[other].offset > placements[i].offset)
                *length = smaller(*length, placements[other].offset - placements[i].offset);
    }
}

static void explain_lengths(struct inspection *inspection, const uint64_t *lengths,
                            unsigned alignment)
{
    struct design *design = &inspection->design;
    design->unit = alignment;
    design->overhead = 8;
    design->smallest = LEAST_BLOCK;
    if (lengths[1] >= LARGEST_PROBED) /* it never splits, and that hides the rest */
        return;
    unsigned most = 0;
    struct design guess = {.smallest = (uint32_t)lengths[1]};
    for (guess.unit = alignment; guess.unit <= LARGEST_UNIT; guess.unit *= 2)
        for (guess.overhead = 0; guess.overhead <= LARGEST_OVERHEAD; guess.overhead++) {
            unsigned matches = 0;
            for (uint64_t size = 1; size <= LARGEST_PROBED; size++)
                matches += block_length(&guess, size) == lengths[size];
            *design = matches > most ? guess : *design;
            most = (unsigned)larger(most, matches);
        }
    for (uint32_t size = 1; size <= LARGEST_PROBED; size++) {
        uint64_t length = block_length(design, size);
        inspection->padding[size] = (uint16_t)(larger(lengths[size], length) - length);
        if (lengths[size] < length && lengths[size] == align_up(size, design->unit))
            design->slot_limit = size;
    }
    design->padding = inspection->padding;
}

static void measure_steps(struct inspection *inspection, const struct placement *placements)
{
    struct design *design = &inspection->design;
    uint64_t last_step = 0;
    design->start = SIZE_MAX;
    for (uint32_t i = 0; i < PROBES; i++) {
        uint64_t step = i > 0 ? placements[i].heap_size - placements[i - 1].heap_size : 0;
        design->start = smaller(design->start, placements[i].offset);
        if (step == 0)
            continue;
        design->step = design->step ? smaller(design->step, step) : step;
        inspection->usual_step = step == last_step ? step : inspection->usual_step;
        last_step = step;
    }
    uint64_t first = larger(placements->heap_size, design->start) - design->start;
    design->first_step = first - first % design->unit;
    design->step = design->step ? design->step - design->step % design->unit : design->first_step;
}

static bool measure_blocks(struct inspection *inspection, const struct job *job)
{
    struct request requests[PROBES];
    uint32_t lines[PROBES] = {0};
    struct trace trace = {requests, lines, PROBES, .block_count = PROBES + 1};
    for (uint32_t i = 0; i < PROBES; i++)
        requests[i] = (struct request){1 + i / COPIES, 1 + i, REQUEST_MALLOC};
    struct placement placements[PROBES];
    bool has_passed = passes_probe(*job, &trace, placements);
    if (has_passed) {
        uint64_t lengths[LARGEST_PROBED + 1] = {0};
        measure_lengths(lengths, placements);
        explain_lengths(inspection, lengths, job->plan.allocator->alignment);
        measure_steps(inspection, placements);
    }
    return has_passed;
}

static void take_rules(struct inspection *inspection, const struct subject *subject,
                       uint64_t heap_limit)
{
    const struct course *rules = subject->course;
    uint64_t statics = statics_outside_heap(subject);
    inspection->has_giant_heaps = *rules->giant_traces ||
                                  subject->facts.handout.giant_traces.count > 0 ||
                                  heap_limit > UINT32_MAX;
    inspection->is_prescribed = subject->facts.room > 0;
    inspection->static_limit = rules->most_static_points > 0 ? rules->static_limit : 0;
    inspection->costly_statics = deduction_for(rules, statics) > 0 ? statics : 0;
}

/* The probes would run into its limits, and take them for its habits. */
static bool is_too_small(const struct job *job)
{
    const struct subject *subject = subject_of(&job->plan);
    struct limits limits = subject->traits.limits;
    struct trace large = {&(struct request){ROOM_FOR_PROBES, 1, REQUEST_MALLOC}, &(uint32_t){0}, 1,
                          .block_count = 2};
    if (subject->facts.room > 0) /* those limits are only the course's */
        return !passes_probe(*job, &large, &(struct placement){0});
    return limits.blocks || (limits.largest && limits.largest < ROOM_FOR_PROBES);
}

void inspect(struct inspection *inspection, struct study *study, const struct job *usual)
{
    const struct subject *subject = subject_of(&usual->plan);
    struct job roomy = *usual;
    struct job *job = &roomy;
    if (subject->facts.room > 0)
        job->plan.heap_limit = (size_t)larger(job->plan.heap_limit, 4 * ROOM_FOR_PROBES);
    *inspection = (struct inspection){
        .design = {job->plan.allocator->alignment, LARGEST_OVERHEAD, .smallest = LARGEST_OVERHEAD},
        .is_too_small = is_too_small(job),
        .lacks_realloc = !resizes_keep_data(job->plan.allocator)};
    take_rules(inspection, subject, usual->plan.heap_limit);
    inspection->was_measured = !inspection->is_too_small && measure_blocks(inspection, job);
    if (!inspection->was_measured)
        return;
    for (enum habit habit = HABIT_REUSES; habit < HABITS; habit++)
        inspection->habits[habit] =
            has_habit(job, habit, larger(inspection->design.step, inspection->design.first_step));
    if (!study_learn_layout(study, &job->plan))
        return;
    const struct layout *layout = &study->layout;
    if (layout->used_have_footers && layout->footer > layout->header)
        inspection->footer =
            (uint32_t)smaller(layout->footer - layout->header, inspection->design.overhead / 2);
    find_parts(&inspection->parts, study, &job->plan, &inspection->design);
}
