#include "picture.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/support/support.h"

const char *link_name(const struct layout *layout, int link)
{
    static const char *const NUMBERED[MAX_LINKS] = {"link1", "link2", "link3"};
    bool is_list = layout->link_count == 1 ||
                   (layout->link_count == 2 &&
                    (layout->links[0].inverse != NO_LINK || layout->links[1].inverse != NO_LINK));
    return !is_list ? NUMBERED[link] : link == layout->forward ? "next" : "prev";
}

static void name_variable(char name[MAX_NAME], const struct variable *variable,
                          const struct history *history, uint64_t address)
{
    uint64_t offset = address - history->image.start - variable->offset;
    struct word word = word_at(history, address);
    const struct event *store =
        word.writer == NO_EVENT ? NULL : &history->tape->events[word.writer];
    uint64_t width =
        store && store->kind == EVENT_STORE && store->size ? store->size : sizeof(void *);
    if (variable->size <= sizeof(uint64_t))
        snprintf(name, MAX_NAME, "%s", variable->name);
    else if (variable->is_struct)
        snprintf(name, MAX_NAME, "byte %" PRIu32 " of %.28s", (uint32_t)offset, variable->name);
    else
        snprintf(name, MAX_NAME, "%.30s[%" PRIu32 "]", variable->name, (uint32_t)(offset / width));
}

void name_word(char name[MAX_NAME], const struct code_map *map, const struct history *history,
               uint64_t address)
{
    const struct variable *variable =
        is_static(history, address) ? variable_at(map, address - history->image.start) : NULL;
    if (variable)
        name_variable(name, variable, history, address);
    else if (word_at(history, address).state == WORD_OUTSIDE)
        snprintf(name, MAX_NAME, "a word outside the heap");
    else if (is_static(history, address))
        snprintf(name, MAX_NAME, "a static");
    else
        snprintf(name, MAX_NAME, "the word at offset %" PRId64,
                 (int64_t)(address - history->heap.start));
}

static struct tag_view view_tag(const struct layout *layout, struct word word, bool is_used,
                                bool has_flag)
{
    return (struct tag_view){is_tag(word) ? TAG_SET : TAG_UNSET, size_in(layout, word.value),
                             is_used, !has_flag};
}

struct block_view view_block(const struct walk *walk, const struct block *block)
{
    const struct layout *layout = walk->layout;
    struct block_view view = {block->start, block->owner, block->request, .is_end_mark = false};
    if (!layout->header)
        return view;
    view.header = view_tag(layout, block->header, block->is_used, layout->used.bit);
    struct flag previous = layout->neighbour_bits[PREVIOUS_IS_USED].flag;
    if (previous.bit)
        view.previous =
            flag_is_true(walk->history, previous, block->start) ? PREVIOUS_USED : PREVIOUS_FREE;
    if (footer_address(walk, block)) {
        struct word footer = word_at(walk->history, footer_address(walk, block));
        bool says_used = ((footer.value & layout->used.bit) != 0) == layout->used.when_true;
        view.footer =
            view_tag(layout, footer, layout->footers_have_flag ? says_used : block->is_used,
                     layout->footers_have_flag);
    }
    for (int link = 0; link < (int)layout->link_count && !block->is_used && !block->defect;
         link++) {
        struct target target = follow_link(walk, block, link);
        if (link_address(walk, block, link))
            view.links[link] =
                (struct link_view){link_name(layout, link), target.kind == TARGET_NONE,
                                   target.kind == TARGET_UNSET, target.offset};
    }
    return view;
}

static void add_block(struct picture *picture, struct block_view view)
{
    for (size_t i = 0; i < picture->block_count; i++)
        if (picture->blocks[i].start == view.start)
            return;
    picture->blocks = resize_array(picture->blocks, picture->block_count + 1, sizeof view);
    size_t place = picture->block_count++;
    for (; place > 0 && picture->blocks[place - 1].start > view.start; place--)
        picture->blocks[place] = picture->blocks[place - 1];
    picture->blocks[place] = view;
}

struct block_view view_end(const struct walk *walk)
{
    const struct layout *layout = walk->layout;
    struct block end = {
        walk->end, .header = word_at(walk->history, header_address(walk, walk->end)),
        .is_used = !layout->used.bit || flag_is_true(walk->history, layout->used, walk->end),
        .defect = DEFECT_ZERO_SIZE};
    struct block_view view = view_block(walk, &end);
    view.is_end_mark = true;
    return view;
}

bool has_end_mark(const struct walk *walk)
{
    return walk->end > 0 && walk->layout->memory == MEMORY_BREAK &&
           walk->end - walk->layout->header < walk->history->heap_size;
}

void picture_blocks(struct picture *picture, const struct walk *walk, struct span span)
{
    for (const struct block *block = walk->blocks; block < walk->blocks + walk->count; block++)
        if (block->start < span.end && is_drawn(block) &&
            block->start + (block->defect ? 1 : block->length) > span.start)
            add_block(picture, view_block(walk, block));
    if (has_end_mark(walk) && walk->end >= span.start && walk->end < span.end)
        add_block(picture, view_end(walk));
}

void name_root(char name[MAX_NAME], const struct walk *walk, const struct root *root, uint64_t word)
{
    if (root->variable)
        name_variable(name, root->variable, walk->history, word);
    else
        snprintf(name, MAX_NAME, "root at %" PRIu64, word - walk->history->heap.start);
}

static struct list_view view_list(const struct walk *walk, const struct root *root, uint64_t word)
{
    struct list_view view = {.count = 0};
    name_root(view.name, walk, root, word);
    for (struct target next = target_of(walk, word, root->code, 0); next.kind != TARGET_NONE;
         next = follow_link(walk, next.block, walk->layout->forward)) {
        for (size_t i = 0; i < view.count && next.kind == TARGET_BLOCK; i++)
            view.ending = view.blocks[i] == next.offset ? LIST_LOOPS : view.ending;
        if (view.count == SHOWN_LIST && !view.ending)
            view.ending = LIST_GOES_ON;
        if (view.ending)
            break;
        if (next.kind != TARGET_UNSET)
            view.blocks[view.count++] = next.offset;
        if (next.kind != TARGET_BLOCK || (root->wants_free && next.block->owner))
            view.ending = LIST_BREAKS;
        if (view.ending || !root->wants_free || next.block->is_used)
            break;
    }
    return view;
}

void picture_lists(struct picture *picture, const struct walk *walk, uint64_t only)
{
    const struct layout *layout = walk->layout;
    for (const struct root *root = layout->roots; root < layout->roots + layout->root_count;
         root++) {
        for (uint64_t word = 0; next_root_word(walk, root, &word);) {
            struct list_view view = view_list(walk, root, word);
            if (only ? word != only : view.count == 0)
                continue;
            picture->lists = resize_array(picture->lists, picture->list_count + 1, sizeof view);
            picture->lists[picture->list_count++] = view;
        }
    }
}

void picture_free(struct picture *picture)
{
    free(picture->blocks);
    free(picture->lists);
    *picture = (struct picture){0};
}
