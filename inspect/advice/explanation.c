#include "explanation.h"

#include <math.h>
#include <stdlib.h>

#include "report_breakdown.h"

static const double PROFILE_SECONDS = 2.5; /* for a trace */
static const double SECONDS_TO_WATCH = 3;  /* to build a watched copy and run it */
enum {
    SUITE_LINES = 60,
    OTHER_LINES = 10, /* the team, the score and the notes */
};

void explanation_add(struct explanation *explanation, struct sample sample, const struct job *job)
{
    explanation->samples =
        resize_array(explanation->samples, explanation->count + 1, sizeof sample);
    explanation->samples[explanation->count++] = sample;
    size_t break_room = (size_t)larger(explanation->job.plan.break_room, job->plan.break_room);
    explanation->job = *job;
    explanation->job.plan.break_room = break_room; /* the one job serves for every sample */
}

static void explain_trace(FILE *out, const struct explanation *explanation,
                          const struct sample *sample, struct study *study,
                          struct breakdown_wish wish)
{
    struct check_plan plan = explanation->job.plan;
    plan.trace = sample->trace;
    struct breakdown breakdown =
        breakdown_at_peak(sample->trace, sample->placements, plan.allocator->alignment,
                          &explanation->inspection.design);
    if (plan.allocator->heap.has_gaps && sample->result->heap_size < breakdown.heap_size)
        breakdown.most_held = (size_t)sample->result->heap_size;
    /* We do not know then how much room a request needs. */
    if (explanation->inspection.habits[HABIT_ROUNDS_LARGE])
        breakdown.miss_count = 0;
    struct profile profile;
    const char *obstacle =
        make_profile(&profile, study, &plan, breakdown.peak_request, PROFILE_SECONDS);
    report_breakdown(out, sample, &breakdown, obstacle ? NULL : &profile, wish);
    if (obstacle && wish.has_time)
        fprintf(out, "  Where the time goes is not known, since %s.\n", obstacle);
}

static void keep_time_for_watching(struct study *study, double deadline)
{
    if (!study->obstacle && monotonic_seconds() + SECONDS_TO_WATCH > deadline)
        study->obstacle = "the time limit is near";
}

/* Returns how many lines that took. */
static size_t explain_costliest(const struct explanation *explanation, const struct run *run,
                                struct study *study, bool is_full, double deadline)
{
    const struct result *costliest[2];
    size_t count = (size_t)smaller(find_costliest(&run->summary, costliest), is_full ? 2 : 1);
    struct breakdown_wish wish = {is_full, is_full || loss_on(&run->summary, NULL).speed >= 1};
    struct transcript text;
    FILE *out = transcript_open(&text);
    for (size_t place = 0; place < count; place++) {
        keep_time_for_watching(study, deadline);
        for (size_t i = 0; i < explanation->count; i++)
            if (explanation->samples[i].result == costliest[place])
                explain_trace(out, explanation, &explanation->samples[i], study, wish);
    }
    fputs(transcript_close(&text), run->out);
    size_t lines = count_lines(text.text);
    free(text.text);
    return lines;
}

void explain_run(struct explanation *explanation, const struct lab *lab, struct study *study)
{
    const struct run *run = lab->run;
    struct job *job = &explanation->job;
    double deadline = run->deadline > 0 ? run->deadline : INFINITY;
    if (explanation->count == 0)
        return;
    if (monotonic_seconds() > deadline) {
        fputs("The time limit leaves no time for --explain.\n", run->out);
        return;
    }
    /* A file that needs the course's zeros has passed only with those. */
    if (job->plan.is_lenient && job->plan.filling == FILL_JUNK)
        job->plan.filling = FILL_ZEROS;
    keep_time_for_watching(study, deadline);
    inspect(&explanation->inspection, study, job);
    bool is_full = run->summary.count == 1 || run->options->print.verbosity >= 2;
    size_t lines = explain_costliest(explanation, run, study, is_full, deadline) +
                   lab->opening.count + OTHER_LINES;
    explanation->lines_left =
        is_full ? SIZE_MAX : SUITE_LINES - (size_t)smaller(lines, SUITE_LINES);
    explanation->has_advice = run->summary.score.failed == 0;
    if (explanation->has_advice)
        advise(&explanation->advice, &run->summary, explanation->samples, explanation->count,
               &explanation->inspection, &job->plan, deadline);
}
