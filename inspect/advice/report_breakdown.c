#include "report_breakdown.h"

#include <inttypes.h>

#include "driver/support/support.h"
#include "launch/report/style.h"
#include "launch/subject/trace_tools.h"

static void print_shares(FILE *out, const struct breakdown *breakdown,
                         const struct profile *profile, bool is_full)
{
    bool splits = profile && profile->splits_holes && breakdown->holes > 0;
    struct profile holes = splits ? *profile : (struct profile){0};
    size_t known = holes.free_blocks + holes.never_given_back + holes.unmerged;
    char about_gaps[64];
    char about_holes[64] = "";
    snprintf(about_gaps, sizeof about_gaps, "headers or slack, up to %d bytes each", SMALL_GAP);
    if (breakdown->hole_count > 0)
        snprintf(about_holes, sizeof about_holes, "%zu of them, the largest %s",
                 breakdown->hole_count, format_size(breakdown->largest_hole).text);
    const struct {
        const char *name, *remark;
        size_t bytes;
        bool is_shown;
    } rows[] = {
        {"payload", "", breakdown->payload, true},
        {"alignment padding", "", breakdown->padding, true},
        {"small gaps", about_gaps, breakdown->small_gaps, true},
        {"holes", about_holes, breakdown->holes, true},
        {"  free blocks", "", holes.free_blocks, splits && is_full},
        {"  never given back", "marked used, but not the program's", holes.never_given_back,
         splits},
        {"  left unmerged", "free blocks beside other free ones", holes.unmerged, splits},
        {"  the rest", "tables, tags and slack",
         breakdown->holes - (size_t)smaller(known, breakdown->holes), splits && is_full},
        {"unused end", "with any growth after the peak", breakdown->unused_end, true},
    };
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        double percent = 100 * (double)rows[i].bytes / (double)larger(breakdown->heap_size, 1);
        if (rows[i].is_shown && (is_full || percent >= 0.05))
            fprintf(out, "  %-18s %11zu %6.1f%%%s%s\n", rows[i].name, rows[i].bytes, percent,
                    *rows[i].remark ? "  " : "", rows[i].remark);
    }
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

static void print_misses(FILE *out, const struct trace *trace, const struct breakdown *breakdown,
                         size_t most)
{
    fprintf(out,
            "  %zu request%s grew the heap, by %s in all, although a hole was large enough%c\n",
            breakdown->miss_count, plural(breakdown->miss_count),
            format_size(breakdown->miss_growth).text, most > 0 ? ':' : '.');
    for (size_t rank = 0; rank < most && rank < breakdown->miss_count; rank++) {
        const struct missed_hole *miss = &breakdown->misses[rank];
        fprintf(out, "    line %" PRIu32 " (", trace->lines[miss->request]);
        trace_print_request(out, trace, miss->request);
        fprintf(out, ") added %s; a hole of %s lay at offset %zu\n", format_size(miss->growth).text,
                format_size(miss->hole_size).text, miss->hole_offset);
    }
}

static void print_time(FILE *out, const struct trace *trace, const struct profile *profile,
                       size_t most)
{
    const struct search_effort *work = &profile->work;
    fprintf(out, "  Time: %.1f heap accesses a request",
            (double)profile->accesses / (double)larger(profile->requests, 1));
    if (profile->requests < trace->request_count)
        fprintf(out, " over the first %" PRIu32, profile->requests);
    fputs(profile->hot->line ? ". At the top:\n" : ".\n", out);
    for (const struct hot_line *hot = profile->hot; hot < profile->hot + most && hot->line; hot++) {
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

void report_breakdown(FILE *out, const struct sample *sample, const struct breakdown *breakdown,
                      const struct profile *profile, struct breakdown_wish wish)
{
    fputc('\n', out);
    print_plain(out, sample->result->name);
    fprintf(out, ": the heap of %zu bytes at the peak (line %" PRIu32 ")\n", breakdown->heap_size,
            sample->trace->lines[breakdown->peak_request]);
    print_shares(out, breakdown, profile, wish.is_full);
    if (wish.is_full) {
        print_map(out, breakdown);
        print_wastes(out, breakdown);
    }
    if (breakdown->most_held)
        fprintf(out,
                "  It held %zu of these bytes at most. The others are gaps, and cost nothing.\n",
                breakdown->most_held);
    else if (breakdown->miss_count > 0)
        print_misses(out, sample->trace, breakdown, wish.is_full ? TOP_COUNT : 0);
    if (profile && wish.has_time)
        print_time(out, sample->trace, profile, wish.is_full ? HOT_LINES : 1);
    if (!wish.is_full)
        fputs("  This trace loses most. -V shows more, and so does naming one trace.\n", out);
}
