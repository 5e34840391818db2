#include "hidden.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "launch/support/output_file.h"
#include "launch/support/shared_memory.h"

static const char HIDDEN_VARIABLE[] = "MDRIVER_HIDDEN_RUN";

struct hidden_exchange {
    double time_limit; /* or 0 */
    size_t count;
    bool is_complete;
    struct hidden_record {
        struct result result; /* its pointers mean nothing to the receiver */
        char cause[1024];
    } records[];
};

static struct hidden_exchange *joined_exchange;

void join_hidden_run(struct lab *lab, struct options *options)
{
    const char *name = getenv(HIDDEN_VARIABLE);
    if (!name)
        return;
    joined_exchange = shared_memory_join(name);
    if (!joined_exchange)
        die("%s does not name a run", HIDDEN_VARIABLE);
    unsetenv(HIDDEN_VARIABLE);
    const struct platform_options asked = lab->options.platform;
    bool has_reader = asked.gradescope_path || asked.hidden_report_path;
    options->check.time_limit = joined_exchange->time_limit;
    options->print = (struct print_options){.verbosity = 1};
    lab->options.platform = (struct platform_options){.hidden_folder = asked.hidden_folder};
    lab->options.inspect = (struct inspect_options){
        .brief = lab->options.inspect.brief || !has_reader, .hints = "repair"};
    lab->options.tests = (struct test_options){.effort = 1};
}

bool is_hidden_run(void)
{
    return joined_exchange != NULL;
}

void hand_back_results(const struct summary *summary)
{
    for (size_t i = 0; i < summary->count && i < joined_exchange->count; i++) {
        struct hidden_record *record = &joined_exchange->records[i];
        record->result = summary->results[i];
        snprintf(record->cause, sizeof record->cause, "%s",
                 record->result.cause ? record->result.cause : "");
    }
    joined_exchange->is_complete = summary->count == joined_exchange->count;
}

static void take_records(struct hidden *hidden, const struct hidden_record *records)
{
    hidden->results = new_array(hidden->suite.count, sizeof *hidden->results);
    for (size_t i = 0; i < hidden->suite.count; i++) {
        struct result *result = &hidden->results[i];
        *result = records[i].result;
        result->path = hidden->suite.entries[i].path;
        result->name = new_string("hidden/%s", hidden->suite.entries[i].name);
        result->cause = *records[i].cause ? new_string("%s", records[i].cause) : NULL;
        result->extras = NULL;
        hidden->passed += result->verdict == VERDICT_VALID;
        hidden->failed += result->verdict == VERDICT_FAILED;
        hidden->unreadable += result->verdict == VERDICT_UNREADABLE;
    }
}

struct summary whole_summary(const struct lab *lab)
{
    const struct summary *shown = &lab->run->summary;
    struct summary whole = {shown->rules, .count = shown->count + lab->hidden.suite.count};
    whole.results = new_array(whole.count, sizeof *whole.results);
    for (size_t i = 0; i < whole.count; i++)
        whole.results[i] =
            i < shown->count ? shown->results[i] : lab->hidden.results[i - shown->count];
    whole.score = score_results(whole.results, whole.count, &whole.rules);
    whole.score.trace_points = shown->score.trace_points;
    whole.score.deduction = shown->score.deduction;
    return whole;
}

/* Totals of requests, seconds or utilization would tell of the hidden traces, so those stay. */
static void take_points(struct score *shown, const struct score *whole)
{
    shown->valid = whole->valid;
    shown->failed = whole->failed;
    shown->util_points = whole->util_points;
    shown->steady_points = whole->steady_points;
    shown->speed_points = whole->speed_points;
    shown->index = whole->index;
}

void run_hidden_traces(struct lab *lab, struct process *command)
{
    static const double NO_TIME = 1e-3; /* 0 would be no limit */
    struct hidden *hidden = &lab->hidden;
    struct shared_memory memory = shared_memory_create(
        sizeof(struct hidden_exchange) + hidden->suite.count * sizeof(struct hidden_record));
    struct hidden_exchange *exchange = memory.start;
    if (!exchange)
        die("there is no memory for the hidden traces' results: %s", strerror(errno));
    exchange->count = hidden->suite.count;
    if (lab->run->deadline > 0)
        exchange->time_limit = fmax(lab->run->deadline - monotonic_seconds(), NO_TIME);
    words_add(&command->environment, "%s=%s", HIDDEN_VARIABLE, memory.name);
    command->merges_errors = true;
    int status = process_run(command, &hidden->report);
    if (lab->options.platform.hidden_report_path)
        write_text(lab->options.platform.hidden_report_path, hidden->report);
    if (!exchange->is_complete)
        die("the hidden traces ended without a result (status %d); --hidden-report FILE says why",
            status);
    take_records(hidden, exchange->records);
    shared_memory_free(&memory);
    struct summary whole = whole_summary(lab);
    take_points(&lab->run->summary.score, &whole.score);
    free(whole.results);
}
