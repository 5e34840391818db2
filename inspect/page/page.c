#include "page.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "columns.h"
#include "document.h"
#include "driver/report/tables.h"
#include "driver/support/support.h"
#include "inspect/advice/report_advice.h"
#include "inspect/diagnose/finding.h"
#include "inspect/diagnose/steps.h"
#include "launch/report/disclosure.h"
#include "launch/report/notes.h"
#include "launch/subject/rebuild.h"
#include "launch/support/words.h"
#include "rows.h"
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
    struct json json;
    struct study *study;
    struct study skimming;
    struct page_code code;
    size_t budget; /* bytes for a window */
    const struct page_entry *end;
    double deadline;
};

void page_add(struct page *page, const struct result *result, const struct check_plan *plan,
              enum filling filling)
{
    struct page_entry entry = {result, *plan->trace, *plan};
    struct trace *trace = &entry.trace;
    trace->requests = copy_array(trace->requests, trace->request_count, sizeof *trace->requests);
    trace->lines = copy_array(trace->lines, trace->request_count, sizeof *trace->lines);
    trace->ids = copy_array(trace->ids, trace->block_count, sizeof *trace->ids);
    entry.plan.trace = NULL;
    entry.plan.filling = filling;
    entry.plan.placements =
        copy_array(plan->placements, trace->request_count, sizeof *plan->placements);
    page->entries = resize_array(page->entries, page->count + 1, sizeof entry);
    page->entries[page->count++] = entry;
}

static void print_layout(struct json *json, const struct layout *layout)
{
    if (!layout->header) {
        json_value(json, "layout", "null");
        return;
    }
    json_open(json, "layout", '{');
    json_value(json, "header", "%u", layout->header);
    json_value(json, "lead", "%zu", lead_of(layout));
    json_value(json, "footer", "%u", layout->footer);
    json_value(json, "overhead", "%u", layout->overhead);
    json_value(json, "first", "%zu", layout->first);
    json_flag(json, "hasFlag", layout->used.bit);
    json_flag(json, "footersHaveFlag", layout->footers_have_flag);
    json_open(json, "links", '[');
    for (int link = 0; link < (int)layout->link_count; link++) {
        json_open(json, NULL, '{');
        json_text(json, "name", link_name(layout, link));
        json_value(json, "offset", "%d", layout->links[link].offset);
        json_value(json, "width", "%u", layout->links[link].width);
        json_close(json, '}');
    }
    json_close(json, ']');
    json_close(json, '}');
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
static const char *record(struct writer *writer, const struct page_entry *entry,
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
    struct json *json = &writer->json;
    const char *obstacle = record(writer, entry, recording, layout);
    char *columns = make_columns(recording);
    json_open(json, NULL, '{');
    json_value(json, "row", "%zu", row);
    json_value(json, "requests", "%" PRIu32, recording->trace->request_count);
    json_value(json, "last", "%" PRIu32, recording->last);
    json_value(json, "focus", "%" PRIu32, recording->focus.step);
    json_flag(json, "fails", recording->fails);
    json_text(json, "pass", pass_name(recording->focus.pass));
    json_value(json, "columns", "%s", columns);
    free(columns);
    print_layout(json, &recording->layout);
    if (recording->run) {
        json_value(json, "watched", "%" PRIu32, recording->watched);
        json_flag(json, "wasCutShort", recording->run->was_cut_short);
    } else {
        json_text(json, "obstacle", obstacle);
    }
    print_window(json, recording, &writer->code, writer->budget);
}

static void print_shrunk(struct writer *writer, const struct page_entry *entry, size_t row)
{
    const struct finding *finding = entry->result->extras->finding;
    const struct fault *fault = &finding->fault;
    struct recording recording = {&finding->trace, fault->step.at, finding->trace.request_count,
                                  fault->heap_size, .fails = true};
    recording.focus.step = (uint32_t)smaller(recording.focus.step, recording.last);
    print_recording(writer, entry, row, &recording, &finding->layout);
    json_text(&writer->json, "origin", finding->is_probe ? "probe" : "shrunk");
    if (fault->block.start)
        json_value(&writer->json, "wrongBlock", "%zu", fault->block.start);
    if (fault->word && fault->word - fault->heap_start < fault->heap_size &&
        may_disclose(DISCLOSE_LINE))
        json_value(&writer->json, "wrongWord", "%" PRIu64, fault->word - fault->heap_start);
    json_close(&writer->json, '}');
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
    json_text(&writer->json, "origin", "whole");
    json_close(&writer->json, '}');
}

/* row counts as the list "traces" of the JSON does. */
static void print_recordings(struct writer *writer, const struct page *page,
                             const struct summary *summary)
{
    json_open(&writer->json, "recordings", '[');
    for (size_t row = 0; row < page->count; row++) {
        const struct page_entry *entry = &page->entries[row];
        if (entry->result >= summary->results + summary->count)
            continue;
        progress_show("recording %s for the page", entry->result->name);
        bool is_known = false;
        for (size_t i = 0; i < row; i++)
            is_known |= page->entries[i].result->extras->finding == entry->result->extras->finding;
        if (entry->result->extras->finding && !is_known)
            print_shrunk(writer, entry, row);
        print_whole(writer, entry, row);
    }
    progress_clear();
    json_close(&writer->json, ']');
    json_open(&writer->json, "reports", '[');
    for (size_t row = 0; row < page->count; row++) {
        const char *report = page->entries[row].result->extras->report;
        json_text(&writer->json, NULL, report ? report : "");
    }
    json_close(&writer->json, ']');
}

static void print_result(struct json *json, const struct lab *lab)
{
    const struct run *run = lab->run;
    struct transcript text;
    report_json(transcript_open(&text), run->allocator, &run->summary, extras_add_keys);
    json_value(json, "result", "%s", transcript_close(&text));
    free(text.text);
    report_notes(transcript_open(&text), lab, false);
    report_verdict(text.stream, &run->summary, &USUAL_FORM);
    transcript_to_json(&text, json, "verdict");
    json_flag(json, "mapsPages", run->allocator->heap.has_gaps);
    json_text(json, "init", run->allocator->names.init);
}

static void print_waste(struct json *json, const struct page_entry *entry,
                        const struct design *design)
{
    struct breakdown parts = breakdown_at_peak(&entry->trace, entry->plan.placements,
                                               entry->plan.allocator->alignment, design);
    const size_t bytes[] = {parts.payload, parts.padding, parts.small_gaps, parts.holes,
                            parts.unused_end};
    json_open(json, NULL, '[');
    for (size_t i = 0; i < sizeof bytes / sizeof *bytes; i++)
        json_value(json, NULL, "%zu", bytes[i]);
    json_close(json, ']');
}

/* The tips themselves are in the result. */
static void print_advice(struct writer *writer, const struct page *page,
                         const struct summary *summary, const struct advice *advice)
{
    struct json *json = &writer->json;
    const struct result *costliest[2] = {NULL};
    struct transcript text;
    find_costliest(summary, costliest);
    json_open(json, "explanation", '{');
    report_prospects(transcript_open(&text), advice);
    transcript_to_json(&text, json, "prospects");
    for (size_t row = 0; row < page->count; row++)
        if (page->entries[row].result == costliest[0])
            json_value(json, "costliest", "%zu", row);
    json_open(json, "wastes", '[');
    for (size_t row = 0; row < page->count; row++)
        print_waste(json, &page->entries[row], &advice->inspection->design);
    json_close(json, ']');
    json_close(json, '}');
    for (const struct code_line *line = advice->inspection->parts.lines;
         line < advice->inspection->parts.lines + PARTS; line++)
        if (line->routine)
            code_use_file(&writer->code, line->file->path);
}

void page_write(const struct page *page, const struct lab *lab, const struct advice *advice,
                struct study *study)
{
    struct transcript data;
    struct writer *writer = new_array(1, sizeof *writer);
    writer->json = (struct json){transcript_open(&data), .is_compact = true};
    writer->study = study;
    writer->end = page->entries + page->count;
    writer->skimming.skims = true;
    writer->budget = (size_t)smaller(WINDOW_BYTES, ALL_WINDOWS_BYTES / larger(page->count, 1));
    writer->deadline = monotonic_seconds() + PAGE_SECONDS;
    json_open(&writer->json, NULL, '{');
    print_result(&writer->json, lab);
    if (advice)
        print_advice(writer, page, &lab->run->summary, advice);
    print_recordings(writer, page, &lab->run->summary);
    code_print(&writer->json, &writer->code);
    json_close(&writer->json, '}');
    study_close(&writer->skimming);
    free(writer);
    char *text = transcript_close(&data);
    document_write(lab->options.inspect.page_path, lab_home(&lab->subject.facts), text);
    free(text);
}
