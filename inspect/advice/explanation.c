#include "explanation.h"

#include "driver/support/support.h"
#include "report_breakdown.h"

static const double PROFILE_SECONDS = 5; /* for both traces together */

void explanation_add(struct explanation *explanation, struct sample sample, const struct job *job)
{
    explanation->samples =
        resize_array(explanation->samples, explanation->count + 1, sizeof sample);
    explanation->samples[explanation->count++] = sample;
    size_t break_room = (size_t)larger(explanation->job.plan.break_room, job->plan.break_room);
    explanation->job = *job;
    explanation->job.plan.break_room = break_room; /* the one job serves for every sample */
}

static void explain_trace(FILE *out, const struct sample *sample, struct check_plan plan,
                          struct study *study, double seconds)
{
    plan.trace = sample->trace;
    struct breakdown breakdown =
        breakdown_at_peak(sample->trace, sample->placements, plan.allocator->alignment);
    if (plan.allocator->heap.has_gaps && sample->result->heap_size < breakdown.heap_size)
        breakdown.most_held = (size_t)sample->result->heap_size;
    struct profile profile;
    bool was_watched = make_profile(&profile, study, &plan, breakdown.peak_request, seconds);
    report_breakdown(out, sample->result->name, sample->trace, &breakdown,
                     was_watched ? &profile : NULL, study->obstacle);
}

void explain_run(struct explanation *explanation, FILE *out, const struct summary *summary,
                 struct study *study)
{
    if (explanation->count == 0)
        return;
    /* A file that needs the course's zeros has passed only with those. */
    struct job job = explanation->job;
    if (job.plan.is_lenient && job.plan.filling == FILL_JUNK)
        job.plan.filling = FILL_ZEROS;
    const struct result *costliest[2];
    size_t count = find_costliest(summary, costliest);
    for (size_t place = 0; place < count; place++)
        for (size_t i = 0; i < explanation->count; i++)
            if (explanation->samples[i].result == costliest[place])
                explain_trace(out, &explanation->samples[i], job.plan, study,
                              PROFILE_SECONDS / (double)count);
    if (summary->score.failed == 0)
        explanation->advice =
            advise(summary, explanation->samples, explanation->count, study, &job);
}
