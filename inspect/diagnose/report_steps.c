#include "report_steps.h"
#include "launch/report/failure_report.h"

#include <inttypes.h>

#include "driver/support/support.h"
#include "launch/report/style.h"
#include "launch/subject/trace_tools.h"
#include "report_picture.h"

enum { SHOWN_STORES = 20, PLACE_COLUMN = 36 };

void report_steps_heading(FILE *out, const char *name, const struct layout *layout)
{
    fputc('\n', out);
    print_plain(out, name);
    fputs(", step by step. A block is named by the offset of its payload.\n", out);
    report_layout(out, layout);
}

int print_store_target(FILE *out, const struct store_view *store)
{
    static const char PLAIN_WORD[] = "the word at ";
    if (store->kind == STORED_HEADER && store->is_end_mark)
        return fprintf(out, "end mark");
    if (store->kind == STORED_HEADER || store->kind == STORED_FOOTER)
        return fprintf(out, "%zu.%s", store->block,
                       store->kind == STORED_HEADER ? "header" : "footer");
    if (store->kind == STORED_LINK)
        return fprintf(out, "%zu.%s", store->block, store->link.name);
    return fprintf(out, "%s",
                   store->name + (starts_with(store->name, PLAIN_WORD) ? strlen(PLAIN_WORD) : 0));
}

int print_store_value(FILE *out, const struct store_view *store)
{
    if (store->kind == STORED_HEADER || store->kind == STORED_FOOTER)
        return print_tag(out, store->tag);
    if (store->kind == STORED_LINK || store->kind == STORED_ROOT)
        return print_link(out, store->link);
    if (store->kind == STORED_COPY || store->kind == STORED_FILL)
        return fprintf(out, "%" PRIu64 " bytes %s", store->value,
                       store->kind == STORED_COPY ? "copied" : "set");
    return fprintf(out, "%s%" PRIu64, store->points_into_heap ? "heap + " : "", store->value);
}

static int print_deed(FILE *out, const struct store_view *store)
{
    bool is_range = store->kind == STORED_COPY || store->kind == STORED_FILL;
    int width = (is_range ? print_store_value : print_store_target)(out, store);
    width += fprintf(out, " %s ", !is_range ? "=" : store->kind == STORED_COPY ? "to" : "at");
    return width + (is_range ? print_store_target : print_store_value)(out, store);
}

static void print_store(FILE *out, const char *label, const struct store_view *store)
{
    print_label(out, label);
    int column = LABEL_WIDTH + print_deed(out, store);
    if (store->line) {
        set_colour(out, COLOUR_FAINT);
        column += fprintf(out, "%*s", column < PLACE_COLUMN ? PLACE_COLUMN - column : 1, "");
        column += print_place_briefly(out, store->line);
        column += fprintf(out, " %s", store->line->function);
        if (store->caller && column + 7 + (int)strlen(store->caller->function) < SCREEN_WIDTH)
            fprintf(out, ", from %s", store->caller->function);
        set_colour(out, COLOUR_PLAIN);
    }
    fputc('\n', out);
}

static void print_call(const struct steps_report *report, const struct step_view *view)
{
    FILE *out = report->out;
    fputc('\n', out);
    set_colour(out, COLOUR_CYAN);
    if (view->step == 0) {
        print_start(out, &report->subject->allocator);
    } else {
        fprintf(out, "%" PRIu32 ". ", view->step);
        trace_print_request(out, report->trace, view->step - 1);
    }
    set_colour(out, COLOUR_PLAIN);
    if (view->has_block)
        fprintf(out, " gives %zu", view->block);
    if (!view->returned)
        fputs(" does not return", out);
    if (report->subject->traits.memory == MEMORY_BREAK)
        fprintf(out, "; the heap has %zu bytes", view->heap_size);
    fputc('\n', out);
}

void report_step(void *context, const struct step_view *view)
{
    const struct steps_report *report = context;
    print_call(report, view);
    for (size_t i = 0; i < view->store_count && i < SHOWN_STORES; i++)
        print_store(report->out, i == 0 ? "stores:" : "", &view->stores[i]);
    if (view->store_count > SHOWN_STORES)
        print_entry(report->out, "", "and %zu more", view->store_count - SHOWN_STORES);
    struct picture blocks = {view->picture.blocks, view->picture.block_count, NULL, 0};
    struct picture lists = {NULL, 0, view->picture.lists, view->picture.list_count};
    report_picture(report->out, "blocks:", &blocks, report->trace,
                   view->has_block ? view->block : SIZE_MAX);
    report_picture(report->out, "lists:", &lists, report->trace, SIZE_MAX);
}
