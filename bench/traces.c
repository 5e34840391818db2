#include "traces.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "config.h"
#include "driver/support/support.h"
#include "driver/trace/reader.h"
#include "driver/trace/suite.h"
#include "launch/command/selection.h"
#include "memlib.h"

static const double BUDGET_PER_PEER = 0.06;

struct row {
    const char *name;
    enum weight weight;
    double limit;
    double util[MAX_PEERS];
    double speed[MAX_PEERS]; /* as a multiple of libc's */
};

static size_t index_of(const struct peer *peers, size_t count, const char *name)
{
    size_t index = 0;
    while (index < count && strcmp(peers[index].name, name) != 0)
        index++;
    return index;
}

static void measure(struct row *row, const struct trace *trace, const struct peer *peers,
                    size_t count)
{
    struct contender contenders[MAX_PEERS];
    double seconds[MAX_PEERS];
    double peak = (double)trace_peak(trace, 1).bytes;
    row->limit = peak / (double)trace_peak(trace, ALIGNMENT).bytes;
    for (size_t i = 0; i < count; i++) {
        contenders[i] = peers[i].contender;
        if (peers[i].simulated) {
            replay_once(trace, &contenders[i]);
            row->util[i] = peak / (double)mem_heapsize();
        }
    }
    time_contenders(trace, contenders, count, BUDGET_PER_PEER * (double)count, seconds);
    for (size_t i = 0; i < count; i++)
        row->speed[i] = seconds[index_of(peers, count, "libc")] / seconds[i];
}

static void print_utilization(const struct row *rows, size_t row_count, const struct peer *peers,
                              size_t count)
{
    struct row mean = {.name = "mean", .weight = WEIGHT_BOTH};
    double scored = 0;
    for (const struct row *row = rows; row < rows + row_count; row++)
        scored += counts_for_util(row->weight);

    printf("\n%-22s %10s", "utilization, %", "limit");
    for (size_t i = 0; i < count && peers[i].simulated; i++)
        printf(" %10s", peers[i].name);
    for (size_t r = 0; r <= row_count; r++) {
        const struct row *row = r < row_count ? &rows[r] : &mean;
        if (!counts_for_util(row->weight))
            continue;
        printf("\n%-22s %10.2f", row->name, 100 * row->limit);
        mean.limit += row->limit / scored;
        for (size_t i = 0; i < count && peers[i].simulated; i++) {
            printf(" %10.2f", 100 * row->util[i]);
            mean.util[i] += row->util[i] / scored;
        }
    }
    putchar('\n');
}

static void print_speeds(const char *name, const double *speeds, size_t count, double unit)
{
    printf("%-22s", name);
    for (size_t i = 0; i < count; i++)
        printf(" %10.3g", speeds[i] / unit);
    putchar('\n');
}

static void print_speed(const struct row *rows, size_t row_count, const struct peer *peers,
                        size_t count)
{
    double means[MAX_PEERS];
    printf("\n%-22s", "speed, x libc");
    for (size_t i = 0; i < count; i++) {
        printf(" %10s", peers[i].name);
        means[i] = 1;
        for (size_t r = 0; r < row_count; r++)
            means[i] *= pow(rows[r].speed[i], 1 / (double)row_count);
    }
    putchar('\n');
    for (size_t r = 0; r < row_count; r++)
        print_speeds(rows[r].name, rows[r].speed, count, 1);
    print_speeds("geometric mean", means, count, 1);
    size_t mimalloc = index_of(peers, count, "mimalloc");
    if (mimalloc < count)
        print_speeds("  as x mimalloc", means, count, means[mimalloc]);
}

bool bench_traces(const char *folder, const struct peer *peers, size_t peer_count)
{
    struct suite suite = {0};
    suite_add_edition(&suite, folder);
    struct row *rows = new_array(suite.count, sizeof *rows);
    size_t row_count = 0;
    bool all_read = true;
    for (const struct suite_entry *entry = suite.entries; entry < suite.entries + suite.count;
         entry++) {
        struct trace trace;
        char *error = trace_read(&trace, entry->path, stderr);
        uint64_t peak = error ? 0 : trace_peak(&trace, ALIGNMENT).bytes;
        if (error) {
            fprintf(stderr, "%s\n", error);
            all_read = false;
        } else if (trace.weight != WEIGHT_NONE && (peak == 0 || peak > DEFAULT_MAX_HEAP)) {
            fprintf(stderr, "%s: skipped: it needs no memory, or more than 1 GiB\n", entry->path);
        } else if (trace.weight != WEIGHT_NONE) {
            progress_show("%s", entry->name);
            rows[row_count] = (struct row){.name = entry->name, .weight = trace.weight};
            measure(&rows[row_count++], &trace, peers, peer_count);
            progress_clear();
        }
        free(error);
        trace_free(&trace);
    }
    printf("Scored traces in %s: %zu; alignment %d\n", folder, row_count, ALIGNMENT);
    if (row_count > 0) {
        print_utilization(rows, row_count, peers, peer_count);
        print_speed(rows, row_count, peers, peer_count);
    }
    free(rows);
    suite_free(&suite);
    return all_read;
}
