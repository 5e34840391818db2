#include "report_breakdown.h"

#include <inttypes.h>

#include "driver/support/support.h"
#include "launch/report/style.h"
#include "launch/subject/trace_tools.h"

static void print_share(FILE *out, const struct breakdown *breakdown, const char *what,
                        size_t bytes)
{
    double percent = breakdown->heap_size ? 100 * (double)bytes / (double)breakdown->heap_size : 0;
    fprintf(out, "  %-18s %11zu %6.1f%%", what, bytes, percent);
}

static void print_holes(FILE *out, const struct breakdown *breakdown, const struct profile *profile)
{
    size_t known = profile->free_blocks + profile->never_given_back + profile->unmerged;
    const struct {
        const char *name, *remark;
        size_t bytes;
    } parts[] = {
        {"  free blocks", "", profile->free_blocks},
        {"  never given back", "  marked used, but not the program's", profile->never_given_back},
        {"  left unmerged", "  free blocks beside other free ones", profile->unmerged},
        {"  the rest", "  tables, tags and slack",
         breakdown->holes - (size_t)smaller(known, breakdown->holes)},
    };
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        print_share(out, breakdown, parts[i].name, parts[i].bytes);
        fprintf(out, "%s\n", parts[i].remark);
    }
}

static void print_shares(FILE *out, const struct breakdown *breakdown,
                         const struct profile *profile)
{
    print_share(out, breakdown, "payload", breakdown->payload);
    fputc('\n', out);
    print_share(out, breakdown, "alignment padding", breakdown->padding);
    fputc('\n', out);
    print_share(out, breakdown, "small gaps", breakdown->small_gaps);
    fprintf(out, "  headers or slack, up to %d bytes each\n", SMALL_GAP);
    print_share(out, breakdown, "holes", breakdown->holes);
    if (breakdown->hole_count > 0)
        fprintf(out, "  %zu of them, the largest %s", breakdown->hole_count,
                format_size(breakdown->largest_hole).text);
    fputc('\n', out);
    if (profile && profile->splits_holes && breakdown->holes > 0)
        print_holes(out, breakdown, profile);
    print_share(out, breakdown, "unused end", breakdown->unused_end);
    fputs("  with any growth after the peak\n", out);
}

static void print_map(FILE *out, const struct breakdown *breakdown)
{
    fputs("  [", out);
    for (size_t band = 0; band < MAP_BANDS; band++) {
        double share = breakdown->bands[band];
        fputc(share >= 0.85 ? '#' : share >= 0.5 ? '+' : share > 0 ? '-' : '.', out);
    }
    fputs("]\n   payload: # 85% or more, + half or more, - some, . none\n", out);
}

static void print_wastes(FILE *out, const struct breakdown *breakdown)
{
    for (size_t rank = 0; rank < TOP_COUNT && breakdown->wastes[rank].bytes > 0; rank++) {
        const struct waste *waste = &breakdown->wastes[rank];
        if (rank == 0)
            fputs("  Request sizes that waste most in padding and small gaps:\n", out);
        fprintf(out, "    size %" PRIu64 ": %s over %" PRIu64 " block%s\n", waste->size,
                format_size(waste->bytes).text, waste->blocks, plural(waste->blocks));
    }
}

static void print_misses(FILE *out, const struct trace *trace, const struct breakdown *breakdown)
{
    if (breakdown->miss_count == 0) {
        fputs("  No request grew the heap while a hole was large enough.\n", out);
        return;
    }
    fprintf(out, "  %zu request%s grew the heap, by %s in all, although a hole was large enough:\n",
            breakdown->miss_count, plural(breakdown->miss_count),
            format_size(breakdown->miss_growth).text);
    for (size_t rank = 0; rank < TOP_COUNT && rank < breakdown->miss_count; rank++) {
        const struct missed_hole *miss = &breakdown->misses[rank];
        fprintf(out, "    line %" PRIu32 " (", trace->lines[miss->request]);
        trace_print_request(out, trace, miss->request);
        fprintf(out, ") added %s; a hole of %s lay at offset %zu\n", format_size(miss->growth).text,
                format_size(miss->hole_size).text, miss->hole_offset);
    }
}

static void print_time(FILE *out, const struct trace *trace, const struct profile *profile)
{
    const struct search_effort *work = &profile->work;
    fprintf(out, "  Time: %.1f heap accesses a request",
            (double)profile->accesses / (double)larger(profile->requests, 1));
    if (profile->requests < trace->request_count)
        fprintf(out, " over the first %" PRIu32, profile->requests);
    fputs(profile->hot->line ? ", most of them here:\n" : ".\n", out);
    for (const struct hot_line *hot = profile->hot; hot < profile->hot + HOT_LINES && hot->line;
         hot++) {
        fprintf(out, "    %5.1f%%  ", 100 * (double)hot->accesses / (double)profile->accesses);
        print_place_briefly(out, hot->line);
        fprintf(out, " in %s\n", hot->line->function);
        print_code(out, LABEL_WIDTH + 2, text_of(hot->line));
    }
    if (work->searches > 0 && work->longest_search - 1 < trace->request_count)
        fprintf(out,
                "  A search visits %.1f blocks on average, and %" PRIu64 " at most (line %" PRIu32
                ").\n",
                (double)work->visits / (double)work->searches, work->most_visits,
                trace->lines[work->longest_search - 1]);
}

void report_breakdown(FILE *out, const char *name, const struct trace *trace,
                      const struct breakdown *breakdown, const struct profile *profile,
                      const char *obstacle)
{
    fputc('\n', out);
    print_plain(out, name);
    fprintf(out, ": the heap of %zu bytes at the peak (line %" PRIu32 ")\n", breakdown->heap_size,
            trace->lines[breakdown->peak_request]);
    print_shares(out, breakdown, profile);
    print_map(out, breakdown);
    print_wastes(out, breakdown);
    if (breakdown->most_held)
        fprintf(out,
                "  It held %zu of these bytes at most. The others are gaps, and cost nothing.\n",
                breakdown->most_held);
    else
        print_misses(out, trace, breakdown);
    if (profile)
        print_time(out, trace, profile);
    else
        fprintf(out, "  Where the time goes is not known, since %s.\n", obstacle);
}
