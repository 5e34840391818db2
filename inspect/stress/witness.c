#include "witness.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/report/headline.h"
#include "driver/trace/reader.h"
#include "inspect/diagnose/shrink.h"
#include "launch/build/manifest.h"
#include "launch/build/store.h"
#include "launch/run/course_job.h"
#include "launch/support/output_file.h"

static const double CALL_SECONDS = 0.5;
static const double TRIAL_SECONDS = 10;

struct job job_for_trials(const struct lab *lab)
{
    const struct check_options *options = &lab->run->options->check;
    const struct rules *rules = &lab->run->summary.rules;
    return (struct job){.plan = {.allocator = &lab->subject.allocator,
                                 .heap_limit = (size_t)rules->heap_limit,
                                 .level = options->level,
                                 .filling = options->zero_heap ? FILL_ZEROS : FILL_JUNK,
                                 .is_lenient = rules->is_lenient},
                        .request_limit =
                            lab->options.tests.stress ? CALL_SECONDS : KNOWN_HANG_LIMIT,
                        .total_limit = TRIAL_SECONDS};
}

void witness_free(struct witness *witness)
{
    if (!witness)
        return;
    trace_free(&witness->trace);
    free(witness->result.extras);
    free(witness->result.cause);
    free(witness);
}

struct witness *witness_for(const struct lab *lab, struct trace trace, bool *needs_zeros)
{
    struct witness *it = new_array(1, sizeof *it);
    it->trace = trace;
    it->attempt = (struct attempt){&it->entry, &it->trace, &it->result,
                                   trace_peak(&trace, lab->subject.allocator.alignment).bytes,
                                   job_for_trials(lab)};
    it->attempt.job.plan.trace = &it->trace;
    char *reason = fit_job(lab, &it->attempt);
    if (!reason && it->attempt.needed <= it->attempt.job.plan.heap_limit)
        it->result.failure = run_leniently(&it->attempt.job, it->result.extras).check.failure;
    free(reason);
    if (needs_zeros)
        *needs_zeros = it->result.extras->needs_zeros;
    if (it->result.failure.kind != FAILURE_NONE && it->result.failure.kind != FAILURE_TIMEOUT)
        return it;
    witness_free(it);
    return NULL;
}

/* The name comes from the requests, so the command that repeats them outlives any edit. */
static struct witness *saved_witness(const struct lab *lab, const struct trace *trace)
{
    struct transcript transcript;
    trace_print(transcript_open(&transcript), trace);
    char *text = transcript_close(&transcript);
    char *cache = find_cache();
    if (!cache)
        die("%s", NO_CACHE);
    char *path = new_string("%s/%016" PRIx64 ".rep", cache, digest_text(0, text));
    write_text(path, text);
    free(cache);
    free(text);
    struct trace saved;
    char *error = trace_read(&saved, path, stderr);
    if (error)
        die("%s", error);
    struct witness *witness = witness_for(lab, saved, NULL);
    if (!witness) {
        free(path);
        return NULL;
    }
    witness->entry = (struct suite_entry){path, base_name(path), TRACE_NAMED};
    witness->result.name = witness->entry.name;
    witness->result.path = path;
    witness->result.verdict = VERDICT_FAILED;
    return witness;
}

/* Where a course forgives what junk brings out, the shortest trace may fail on junk alone. */
struct witness *shrink_and_save(const struct lab *lab, struct witness *witness, bool needed_zeros)
{
    struct witness *best = NULL;
    struct job job = witness->attempt.job;
    struct failure failure = witness->result.failure;
    for (int round = 0; round < 2 && !best && failure.kind; round++) {
        struct trace small = shrink_quickly(&job, &failure);
        best = saved_witness(lab, &small);
        trace_free(&small);
        job.plan.filling = FILL_NOTHING;
        failure = best ? failure : job_run(&job).check.failure;
    }
    best = best ? best : saved_witness(lab, &witness->trace);
    witness_free(witness);
    /* Junk may bring out another mistake first, which the course forgives. */
    job = best ? best->attempt.job : job;
    job.plan.filling = FILL_ZEROS;
    failure =
        best && needed_zeros ? job_run(&job).check.failure : (struct failure){.kind = FAILURE_NONE};
    if (failure.kind) {
        best->attempt.job = job;
        best->result.failure = failure;
    }
    return best;
}
