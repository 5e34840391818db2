#include "lists.h"

#include <stdlib.h>

#include "driver/support/support.h"

enum { LARGEST_TABLE = 16 * 1024, LINK_AREA = 32 };

bool starts_a_value(const struct history *history, uint64_t address)
{
    struct word word = word_at(history, address);
    if (word.state != WORD_STORED)
        return false;
    const struct event *event = &history->tape->events[word.writer];
    return event->kind != EVENT_STORE || event->address == address || event->value >> 32 == 0 ||
           (event->value >> 32 != history->heap.start >> 32 && !is_static(history, event->value));
}

/* All 8 bytes, if the two words were stored as one pointer. */
static uint64_t value_at(const struct history *history, uint64_t address)
{
    struct word word = word_at(history, address);
    struct word next = word_at(history, address + WORD_SIZE);
    bool is_wide =
        sizeof(void *) > WORD_SIZE && next.writer == word.writer &&
        (next.value == history->heap.start >> 32 || next.value == history->image.start >> 32);
    return is_wide ? (uint64_t)next.value << 32 | word.value : word.value;
}

bool decode_value(const struct history *history, uint64_t value, struct pointer_code code,
                  size_t holder, uint64_t *offset)
{
    if (value == 0 || (is_static(history, value) && value > history->heap_size))
        return false;
    if (code.is_relative) {
        *offset = holder + (uint64_t)((int64_t)(int32_t)value * code.unit + code.base);
        return true;
    }
    if (value == UINT32_MAX)
        return false;
    if (value >= history->heap.start)
        value -= history->heap.start;
    *offset = value * code.unit + (uint64_t)(int64_t)code.base;
    return true;
}

bool decode_pointer(const struct history *history, uint64_t address, struct pointer_code code,
                    size_t holder, uint64_t *offset)
{
    return decode_value(history, value_at(history, address), code, holder, offset);
}

struct target target_of(const struct walk *walk, uint64_t address, struct pointer_code code,
                        size_t holder)
{
    const struct history *history = walk->history;
    struct target target = {TARGET_NONE, 0, NULL};
    enum word_state state = word_at(history, address).state;
    if (state != WORD_STORED) {
        bool is_zero = state == WORD_UNWRITTEN && walk->layout->memory != MEMORY_BREAK;
        target.kind = is_zero ? TARGET_NONE : TARGET_UNSET;
        return target;
    }
    if (!decode_pointer(history, address, code, holder, &target.offset))
        return target;
    target.block = block_before(walk, target.offset);
    /* A link may name any word of a block, so one to the heap's first word can give less than 0. */
    if (target.offset + LINK_AREA >
        (uint64_t)history->heap_size + 2 * walk->layout->header + LINK_AREA)
        target.kind = TARGET_WILD;
    else if (target.offset > history->heap.size)
        target.block = NULL;
    else if (target.block && target.block->start == target.offset)
        target.kind = TARGET_BLOCK;
    else if (target.block && target.block->defect == DEFECT_NONE &&
             target.offset - target.block->start < target.block->length)
        target.kind = TARGET_INSIDE;
    return target;
}

uint64_t link_address(const struct walk *walk, const struct block *block, int link)
{
    const struct link *field = &walk->layout->links[link];
    int64_t end = field->offset + (int)field->width + (int)walk->layout->header;
    if (end > (int64_t)block->length)
        return 0;
    return walk->history->heap.start + block->start + (uint64_t)(int64_t)field->offset;
}

struct target follow_link(const struct walk *walk, const struct block *block, int link)
{
    uint64_t address = link_address(walk, block, link);
    if (!address)
        return (struct target){TARGET_NONE, 0, NULL};
    return target_of(walk, address, walk->layout->links[link].code, block->start);
}

static uint64_t root_start(const struct walk *walk, const struct root *root)
{
    return root->variable ? walk->history->image.start + root->variable->offset
                          : walk->history->heap.start;
}

uint64_t root_bit(const struct walk *walk, const struct root *root, uint64_t address)
{
    uint64_t index = (address - root_start(walk, root)) / WORD_SIZE;
    return index < 64 ? (uint64_t)1 << index : 0;
}

bool next_root_word(const struct walk *walk, const struct root *root, uint64_t *address)
{
    size_t first = walk->layout->first;
    uint64_t start = root_start(walk, root);
    uint64_t size =
        root->variable
            ? root->variable->size
            : first - smaller(first, larger(walk->layout->header, walk->layout->overhead));
    for (*address = *address ? *address + WORD_SIZE : start;
         *address + WORD_SIZE <= start + smaller(size, LARGEST_TABLE); *address += WORD_SIZE)
        if (starts_a_value(walk->history, *address) &&
            !(root->non_links & root_bit(walk, root, *address)))
            return true;
    return false;
}

static void push_if_new(struct target target, struct block **stack, size_t *depth)
{
    if (is_free_block(target) && !target.block->is_listed) {
        target.block->is_listed = true;
        stack[(*depth)++] = target.block;
    }
}

void mark_listed(struct walk *walk)
{
    const struct layout *layout = walk->layout;
    struct block **stack = new_array(walk->count, sizeof(struct block *));
    size_t depth = 0;
    for (const struct root *root = layout->roots; root < layout->roots + layout->root_count; root++)
        for (uint64_t word = 0; root->wants_free && next_root_word(walk, root, &word);)
            push_if_new(target_of(walk, word, root->code, 0), stack, &depth);
    while (depth > 0) {
        const struct block *block = stack[--depth];
        for (int link = 0; link < (int)layout->link_count; link++)
            push_if_new(follow_link(walk, block, link), stack, &depth);
    }
    free((void *)stack);
}

static bool names_block(const struct walk *walk, uint64_t address, const struct block *block)
{
    const struct layout *layout = walk->layout;
    uint64_t offset = 0;
    return starts_a_value(walk->history, address) &&
           decode_pointer(walk->history, address, layout->links->code, 0, &offset) &&
           block->start - offset + WORD_SIZE * 4 <= WORD_SIZE * 8;
}

bool is_pointed_at(const struct walk *walk, const struct block *block)
{
    const struct history *history = walk->history;
    bool is_named = false;
    for (size_t i = 0; i < history->static_count; i++)
        is_named |= word_at(history, history->statics[i]).writer >= history->pass_start &&
                    names_block(walk, history->statics[i], block);
    for (uint64_t offset = 0; offset < smaller(history->heap_size, LARGEST_TABLE);
         offset += WORD_SIZE) {
        const struct block *holder = block_before(walk, offset + walk->layout->header);
        if (!holder || (holder->is_used && !holder->owner))
            is_named |= word_at(history, history->heap.start + offset).is_pointer &&
                        names_block(walk, history->heap.start + offset, block);
    }
    /* It may be on a list whose root the layout lacks. */
    for (const struct block *it = walk->blocks; it < walk->blocks + walk->count; it++)
        for (uint64_t word = 0;
             !it->is_used && it != block && word < smaller(it->length, LINK_AREA);
             word += WORD_SIZE)
            is_named |= names_block(walk, history->heap.start + it->start + word, block) &&
                        heap_word(history, it->start + word).is_pointer && !it->is_listed;
    return is_named;
}

const struct block *find_loop(const struct walk *walk, const struct block *start, int link)
{
    const struct block *block = start;
    for (size_t steps = 0; steps <= walk->count; steps++) {
        struct target next = follow_link(walk, block, link);
        if (!is_free_block(next))
            return NULL;
        if (next.block == start)
            return block;
        block = next.block;
    }
    return block;
}
