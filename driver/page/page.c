#include "page.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "columns.h"
#include "document.h"
#include "driver/diagnose/finding.h"
#include "driver/diagnose/steps.h"
#include "driver/report/report.h"
#include "driver/report/report_advice.h"
#include "driver/report/report_json.h"
#include "driver/subject/rebuild.h"
#include "driver/support/console.h"
#include "driver/support/format.h"
#include "driver/support/support.h"
#include "driver/support/transcript.h"
#include "window.h"

/* For the windows of long traces: each, and all together. */
enum { WINDOW_BYTES = 280000, ALL_WINDOWS_BYTES = 5000000 };

/* No watched run begins with less than the least, however late it is. */
static const double PAGE_SECONDS = 8;
static const double LEAST_SECONDS = 0.1;
static const double SHORT_TRACE_SECONDS = 3;
static const double SKIMMING_SLOWDOWN = 4;
static const double SECONDS_TO_WRITE = 0.15; /* one long trace, once it has been watched */

struct page_entry {
    const struct result *result;
    struct trace trace;
    struct check_plan plan;
};

struct writer {
    FILE *out;
    struct study *study;
    struct study skimming;
    struct page_code code;
    size_t budget; /* bytes for a window */
    size_t recordings;
    const struct page_entry *end;
    double deadline;
};

void page_add(struct page *page, const struct result *result, const struct check_plan *plan)
{
    struct page_entry entry = {result, *plan->trace, *plan};
    struct trace *trace = &entry.trace;
    trace->requests = copy_array(trace->requests, trace->request_count, sizeof *trace->requests);
    trace->lines = copy_array(trace->lines, trace->request_count, sizeof *trace->lines);
    trace->ids = copy_array(trace->ids, trace->block_count, sizeof *trace->ids);
    entry.plan.trace = NULL;
    entry.plan.placements =
        copy_array(plan->placements, trace->request_count, sizeof *plan->placements);
    page->entries = resize_array(page->entries, page->count + 1, sizeof entry);
    page->entries[page->count++] = entry;
}

static void print_layout(FILE *out, const struct layout *layout)
{
    if (!layout->header) {
        fputs("null", out);
        return;
    }
    fprintf(out,
            "{\"header\":%u,\"lead\":%zu,\"footer\":%u,\"overhead\":%u,\"first\":%zu,\"links\":[",
            layout->header, lead_of(layout), layout->footer, layout->overhead, layout->first);
    for (int link = 0; link < (int)layout->link_count; link++)
        fprintf(out, "%s{\"name\":\"%s\",\"offset\":%d,\"width\":%u}", link > 0 ? "," : "",
                link_name(layout, link), layout->links[link].offset, layout->links[link].width);
    fputs("]}", out);
}

/* A slow allocator needs most of its time for a few traces. Later ones keep up to half. */
static double seconds_for(const struct writer *writer, const struct page_entry *entry)
{
    double left = writer->deadline - monotonic_seconds();
    double wanted_later = 0;
    for (const struct page_entry *later = entry; later < writer->end; later++) {
        left -= SECONDS_TO_WRITE;
        double seconds = later->result->seconds > 0 ? later->result->seconds : INFINITY;
        wanted_later += later > entry ? SKIMMING_SLOWDOWN * seconds : 0;
    }
    return fmax(left - fmin(wanted_later, left / 2), LEAST_SECONDS);
}

/* Returns as watch_recording does. */
static const char *watch(struct writer *writer, const struct page_entry *entry,
                         struct recording *recording, const struct layout *layout)
{
    if (recording->last <= MOST_STEPS)
        return watch_recording(recording, writer->study, &entry->plan, layout, SHORT_TRACE_SECONDS);
    /* Skimming cannot tell a hang, and a diagnosis holds only for the build that it was made in. */
    bool may_skim = recording->placements && !writer->study->obstacle &&
                    entry->result->failure.kind != FAILURE_HANG;
    if (may_skim && !watch_recording(recording, &writer->skimming, &entry->plan, layout,
                                     seconds_for(writer, entry)))
        return NULL;
    return watch_recording(recording, writer->study, &entry->plan, layout,
                           seconds_for(writer, entry));
}

/* Leaves its object open, for the caller's own keys. */
static void print_recording(struct writer *writer, const struct page_entry *entry, size_t row,
                            struct recording *recording, const struct layout *layout)
{
    FILE *out = writer->out;
    const char *obstacle = watch(writer, entry, recording, layout);
    char *columns = make_columns(recording);
    fprintf(out,
            "%s{\"row\":%zu,\"requests\":%" PRIu32 ",\"last\":%" PRIu32 ",\"focus\":%" PRIu32
            ",\"fails\":%s,\"pass\":\"%s\",\"columns\":%s,\"layout\":",
            writer->recordings++ > 0 ? "," : "", row, recording->trace->request_count,
            recording->last, recording->focus.step, recording->fails ? "true" : "false",
            pass_name(recording->focus.pass), columns);
    free(columns);
    print_layout(out, &recording->layout);
    if (recording->run) {
        fprintf(out, ",\"watched\":%" PRIu32 ",\"wasCutShort\":%s", recording->watched,
                recording->run->was_cut_short ? "true" : "false");
    } else {
        fputs(",\"obstacle\":", out);
        print_json_string(out, obstacle);
    }
    fputs(",\"window\":", out);
    print_window(out, recording, &writer->code, writer->budget);
}

static void print_shrunk(struct writer *writer, const struct page_entry *entry, size_t row)
{
    const struct finding *finding = entry->result->finding;
    const struct fault *fault = &finding->fault;
    struct recording recording = {&finding->trace, fault->step.at, finding->trace.request_count,
                                  fault->heap_size, .fails = true};
    recording.focus.step = (uint32_t)smaller(recording.focus.step, recording.last);
    print_recording(writer, entry, row, &recording, &finding->layout);
    fprintf(writer->out, ",\"origin\":\"%s\"", finding->is_probe ? "probe" : "shrunk");
    if (fault->block.start)
        fprintf(writer->out, ",\"wrongBlock\":%zu", fault->block.start);
    if (fault->word && fault->word - fault->heap_start < fault->heap_size)
        fprintf(writer->out, ",\"wrongWord\":%" PRIu64, fault->word - fault->heap_start);
    fputc('}', writer->out);
    for (size_t i = 0; i < finding->suspects.count; i++)
        code_use_file(&writer->code, finding->suspects.list[i].statement->source->text.path);
}

static void print_whole(struct writer *writer, const struct page_entry *entry, size_t row)
{
    const struct failure *failure = &entry->result->failure;
    uint32_t count = entry->trace.request_count;
    struct recording recording = {&entry->trace, .last = count,
                                  .placements = entry->plan.placements, .placed = count};
    recording.fails =
        failure->kind && failure->kind != FAILURE_TIMEOUT && failure->at.pass != PASS_TIMING;
    if (recording.fails || (failure->kind && failure->at.pass == PASS_FIRST)) {
        uint32_t step = (uint32_t)smaller(failure->at.step, count);
        recording.placed = failure->at.pass == PASS_FIRST && step > 0 ? step - 1 : 0;
        recording.last = recording.fails ? step : recording.placed;
    }
    struct trace part = entry->trace;
    part.request_count = recording.last;
    struct peak peak = trace_peak(&part, 1);
    recording.heap_size = larger(entry->result->heap_size, peak.bytes);
    recording.focus =
        recording.fails
            ? (struct moment){failure->at.pass, recording.last}
            : (struct moment){PASS_FIRST, (uint32_t)smaller(peak.request + 1, recording.last)};
    study_learn_layout(writer->study, &entry->plan);
    print_recording(writer, entry, row, &recording, &writer->study->layout);
    fputs(",\"origin\":\"whole\"}", writer->out);
}

/* row counts as the list "traces" of the JSON does. */
static void print_recordings(struct writer *writer, const struct page *page,
                             const struct summary *summary)
{
    fputs(",\"recordings\":[", writer->out);
    for (size_t row = 0; row < page->count; row++) {
        const struct page_entry *entry = &page->entries[row];
        if (entry->result >= summary->results + summary->count)
            continue;
        progress_show("recording %s for the page", entry->result->name);
        bool is_known = false;
        for (size_t i = 0; i < row; i++)
            is_known |= page->entries[i].result->finding == entry->result->finding;
        if (entry->result->finding && !is_known)
            print_shrunk(writer, entry, row);
        print_whole(writer, entry, row);
    }
    progress_clear();
    fputs("],\"reports\":[", writer->out);
    for (size_t row = 0; row < page->count; row++) {
        const char *diagnosis = page->entries[row].result->diagnosis;
        fputs(row > 0 ? "," : "", writer->out);
        print_json_string(writer->out, diagnosis ? diagnosis : "");
    }
    fputc(']', writer->out);
}

static void print_transcript(FILE *out, const char *key, struct transcript *transcript)
{
    char *text = transcript_close(transcript);
    fprintf(out, ",\"%s\":", key);
    print_json_string(out, text);
    free(text);
}

static void print_result(FILE *out, const struct summary *summary)
{
    fputs("{\"result\":", out);
    report_json(out, summary);
    struct transcript text;
    report_notes(transcript_open(&text), summary);
    report_verdict(text.stream, summary);
    print_transcript(out, "verdict", &text);
    transcript_open(&text);
    if (summary->advice)
        report_advice(text.stream, summary->advice);
    print_transcript(out, "advice", &text);
    fprintf(out, ",\"mapsPages\":%s,\"init\":", may_have_gaps(summary->subject) ? "true" : "false");
    print_json_string(out, summary->subject->facts.init.name);
}

void page_write(const struct page *page, const struct summary *summary, struct study *study)
{
    struct transcript data;
    struct writer *writer = new_array(1, sizeof *writer);
    writer->out = transcript_open(&data);
    writer->study = study;
    writer->end = page->entries + page->count;
    writer->skimming.skims = true;
    writer->budget = (size_t)smaller(WINDOW_BYTES, ALL_WINDOWS_BYTES / larger(page->count, 1));
    writer->deadline = monotonic_seconds() + PAGE_SECONDS;
    print_result(writer->out, summary);
    print_recordings(writer, page, summary);
    code_print(writer->out, &writer->code);
    fputc('}', writer->out);
    study_close(&writer->skimming);
    free(writer);
    char *text = transcript_close(&data);
    document_write(summary->options->page_path, lab_home(&summary->subject->facts), text);
    free(text);
}

void page_free(struct page *page)
{
    for (size_t i = 0; i < page->count; i++) {
        trace_free(&page->entries[i].trace);
        free(page->entries[i].plan.placements);
    }
    free(page->entries);
}
