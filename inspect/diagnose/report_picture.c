#include "report_picture.h"

#include <inttypes.h>

#include "driver/support/support.h"
#include "launch/report/style.h"

int print_tag(FILE *out, struct tag_view tag)
{
    if (tag.state != TAG_SET)
        return fprintf(out, "?");
    return fprintf(out, "%" PRIu64 "%s", tag.size,
                   tag.is_bare   ? ""
                   : tag.is_used ? " used"
                                 : " free");
}

int print_link(FILE *out, struct link_view link)
{
    if (link.is_unset || link.is_null)
        return fprintf(out, link.is_unset ? "?" : "-");
    return fprintf(out, link.offset > UINT32_MAX / 4 ? "wild" : "%" PRIu64, link.offset);
}

static void print_block(FILE *out, const struct block_view *block, const struct trace *trace)
{
    const char *separator = "";
    fputs("[ ", out);
    if (block->header.state != TAG_ABSENT) {
        print_tag(out, block->header);
        if (block->previous != PREVIOUS_UNTOLD && block->header.state == TAG_SET)
            fputs(block->previous == PREVIOUS_USED ? ", prev used" : ", prev free", out);
        separator = " | ";
    }
    if (block->owner != NULL_BLOCK && block->owner < trace->block_count) {
        fprintf(out, "%sid %" PRIu64 ": %zu byte%s", separator, trace->ids[block->owner],
                block->request, plural(block->request));
    }
    for (const struct link_view *link = block->links; link < block->links + MAX_LINKS; link++) {
        if (!link->name)
            continue;
        fprintf(out, "%s%s ", separator, link->name);
        print_link(out, *link);
        separator = ", ";
    }
    if (block->footer.state != TAG_ABSENT) {
        fputs(" | ", out);
        print_tag(out, block->footer);
    }
    fputs(block->is_end_mark ? " ] the end" : " ]", out);
}

static void print_list(FILE *out, const struct list_view *list)
{
    static const char *const ENDINGS[] = {"", " -> ...", " -> round again",
                                          " (no such free block)"};
    fputs(list->name, out);
    for (size_t i = 0; i < list->count; i++)
        fprintf(out, " -> %" PRIu64, list->blocks[i]);
    fprintf(out, "%s\n", list->count == 0 ? " -> nothing" : ENDINGS[list->ending]);
}

void report_picture(FILE *out, const char *label, const struct picture *picture,
                    const struct trace *trace, size_t marked)
{
    for (size_t i = 0; i < picture->block_count; i++, label = "") {
        const struct block_view *block = &picture->blocks[i];
        bool is_marked = block->start == marked;
        print_label(out, label);
        if (is_marked || (block->header.state == TAG_SET && !block->header.is_used))
            set_colour(out, is_marked ? COLOUR_BOLD : COLOUR_GREEN);
        fprintf(out, "%c%6zu ", is_marked ? '>' : ' ', block->start);
        print_block(out, block, trace);
        set_colour(out, COLOUR_PLAIN);
        fputc('\n', out);
    }
    for (size_t i = 0; i < picture->list_count; i++, label = "") {
        print_label(out, label);
        print_list(out, &picture->lists[i]);
    }
}

void report_layout(FILE *out, const struct layout *layout)
{
    static const char *const LINKS[MAX_LINKS + 1] = {"", ", one link", ", two links",
                                                     ", three links"};
    if (!layout->header) {
        print_entry(out, "layout:", "none that we know fits, so only payloads are drawn");
        return;
    }
    print_entry(out, "layout:", "likely a header at payload - %u%s%s", layout->header,
                !layout->footer             ? ""
                : layout->used_have_footers ? ", footers"
                                            : ", footers if free",
                LINKS[layout->link_count]);
}
