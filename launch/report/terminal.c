#include "terminal.h"

#include <stdlib.h>

#include "launch/subject/trace_tools.h"
#include "launch/support/words.h"
#include "placed_heap.h"
#include "style.h"

enum { MOST_REQUESTS = 60, BAR_CELLS = 40 };

bool shows_requests(const struct lab *lab, const struct attempt *attempt)
{
    return is_for_a_person(lab) && lab->run->options->print.verbosity >= 2 &&
           !attempt->job.plan.far && !lab->options.inspect.steps &&
           !lab->options.platform.gradescope_path && attempt->entry->role != TRACE_LAST_CHECK &&
           attempt->trace->request_count <= MOST_REQUESTS && !has_tries(attempt->trace);
}

static void paint(char *bar, size_t scale, struct span span, char mark)
{
    for (uint64_t cell = (uint64_t)span.start * BAR_CELLS / scale;
         span.start < span.end && cell < BAR_CELLS && cell * scale < (uint64_t)span.end * BAR_CELLS;
         cell++)
        bar[cell] = mark;
}

/* scale is the size of the heap that fills the bar. */
static void print_bar(FILE *out, const struct placed_heap *heap, size_t scale)
{
    char bar[BAR_CELLS + 1] = "";
    paint(bar, scale, (struct span){0, heap->heap_size}, '.');
    for (uint32_t block = 0; block < heap->trace->block_count; block++)
        paint(bar, scale, heap->payloads[block], '=');
    paint(bar, scale, heap->before, '-');
    paint(bar, scale, heap->after, '#');
    fputc('|', out);
    for (const char *cell = bar; *cell; cell++) {
        if (cell == bar || *cell != cell[-1])
            set_colour(out, *cell == '#'   ? COLOUR_GREEN
                            : *cell == '-' ? COLOUR_CYAN
                                           : COLOUR_PLAIN);
        fputc(*cell, out);
    }
    set_colour(out, COLOUR_PLAIN);
    fputs("|\n", out);
}

static void print_request_column(FILE *out, const struct trace *trace, uint32_t index)
{
    struct transcript request;
    trace_print_request(transcript_open(&request), trace, index);
    fprintf(out, "  %-13s", transcript_close(&request));
    free(request.text);
}

void report_requests(FILE *out, const struct check_plan *plan, const struct failure *failure)
{
    const struct trace *trace = plan->trace;
    bool fails_here = failure->kind != FAILURE_NONE && failure->at.pass == PASS_FIRST;
    if (fails_here && failure->at.step == 0)
        return;
    uint32_t count = fails_here ? failure->at.step - 1 : trace->request_count;
    size_t scale = (size_t)larger(count > 0 ? plan->placements[count - 1].heap_size : 0, 1);
    fprintf(out, "  %-13s%10s%10s  # its block, - given up, = in use\n", "request", "at offset",
            "heap size");
    struct placed_heap heap = placed_heap_open(trace, plan->placements);
    while (heap.done < count && placed_heap_advance(&heap)) {
        struct span block = heap.after.end > 0 ? heap.after : heap.before;
        print_request_column(out, trace, heap.done - 1);
        if (block.end > 0)
            fprintf(out, "%10zu%10zu  ", block.start, heap.heap_size);
        else
            fprintf(out, "%10s%10zu  ", "-", heap.heap_size);
        print_bar(out, &heap, scale);
    }
    placed_heap_close(&heap);
    if (fails_here) {
        print_request_column(out, trace, count);
        fprintf(out, "%10s\n", "fails");
    }
}

static size_t count_alike(const struct result *first, const struct result *end, const char *cause)
{
    size_t count = 0;
    for (const struct result *it = first; it < end; it++)
        count += it->verdict == VERDICT_FAILED && same_text(it->cause, cause);
    return count;
}

static void print_unless_alike(FILE *out, const struct result *result, size_t row)
{
    if (count_alike(result - row, result, result->cause) == 0)
        USUAL_FORM.error_line(out, result, row);
}

const struct form *folding_form(void)
{
    static struct form form;
    form =
        (struct form){print_unless_alike, USUAL_FORM.tables, USUAL_FORM.index, .is_modest = true};
    return &form;
}

void report_folded_errors(FILE *out, const struct summary *summary)
{
    const struct result *end = summary->results + summary->count;
    for (const struct result *it = summary->results; it < end; it++) {
        if (it->verdict != VERDICT_FAILED || count_alike(summary->results, it, it->cause) != 1)
            continue;
        size_t held = count_alike(it, end, it->cause);
        if (held == 1)
            USUAL_FORM.error_line(out, it, (size_t)(it - summary->results));
        else
            fprintf(out, "ERROR [%zu more traces]: %s\n", held, it->cause);
    }
}
