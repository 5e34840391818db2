#include "invariants.h"

#include "driver/support/support.h"

enum { LAST_SLACK = 64, SMALL_NUMBER = 1 << 20 };

struct inspection {
    struct walk *walk;
    const struct walk *before;
    const struct history *history;
    const struct layout *layout;
    fault_visitor *visit;
    void *context;
};

/* partner is the address of the word that the bad one disagrees with. */
static struct fault fault_of(const struct inspection *inspection, enum fault_kind kind,
                             const struct block *block, uint64_t word, uint64_t partner)
{
    struct fault fault = new_fault(inspection->history, kind, word);
    if (block)
        fault.block = view_block(inspection->walk, block);
    fault.partner = word_at(inspection->history, partner).writer;
    return fault;
}

static void report(const struct inspection *inspection, struct fault fault)
{
    inspection->visit(inspection->context, fault);
}

static uint64_t header_of(const struct inspection *inspection, const struct block *block)
{
    return header_address(inspection->walk, block->start);
}

static void check_chain(const struct inspection *inspection, const struct block *block)
{
    static const enum fault_kind KINDS[] = {
        [DEFECT_NO_HEADER] = FAULT_NO_HEADER, [DEFECT_ZERO_SIZE] = FAULT_ZERO_SIZE,
        [DEFECT_TOO_SMALL] = FAULT_TOO_SMALL, [DEFECT_MISALIGNED] = FAULT_ODD_SIZE,
        [DEFECT_PAST_END] = FAULT_PAST_END,   [DEFECT_COVERS_LIVE] = FAULT_COVERS_LIVE};
    const struct block *last = inspection->walk->blocks + inspection->walk->count - 1;
    struct fault fault =
        fault_of(inspection, KINDS[block->defect], block, header_of(inspection, block),
                 block->follows ? header_of(inspection, block - 1) : 0);
    fault.matters = true;
    if (block->defect == DEFECT_COVERS_LIVE && block < last)
        fault.other = view_block(inspection->walk, block + 1);
    else if (block->follows)
        fault.other = view_block(inspection->walk, block - 1);
    report(inspection, fault);
}

/* The links of a block that is smaller than any that is handed out run into what follows. */
static bool is_cramped(const struct inspection *inspection, const struct block *block)
{
    const struct layout *layout = inspection->layout;
    if (block->is_used || layout->link_count == 0 || block->length >= layout->smallest)
        return false;
    const struct link *last = &layout->links[layout->link_count - 1];
    uint64_t word =
        inspection->history->heap.start + block->start + (uint64_t)(int64_t)last->offset;
    int needed = last->offset + (int)last->width + (int)larger(layout->footer, layout->header);
    struct fault fault =
        fault_of(inspection, FAULT_CRAMPED, block, header_of(inspection, block), word);
    if (needed <= (int64_t)block->length || fault.partner == NO_EVENT ||
        fault.partner < fault.held.writer)
        return false;
    fault.matters = true;
    fault.needed = (uint64_t)needed;
    report(inspection, fault);
    return true;
}

static void check_footer(const struct inspection *inspection, const struct block *block)
{
    uint64_t address = footer_address(inspection->walk, block);
    if (!address || (block->is_used && !block->owner))
        return;
    struct fault fault =
        fault_of(inspection, FAULT_FOOTER, block, address, header_of(inspection, block));
    struct tag_view header = fault.block.header;
    struct tag_view footer = fault.block.footer;
    if (footer.state != TAG_SET || footer.size != header.size || footer.is_used != header.is_used)
        report(inspection, fault);
}

static void check_neighbour_bits(const struct inspection *inspection, const struct block *previous)
{
    const struct walk *walk = inspection->walk;
    size_t start = previous->start + (size_t)previous->length;
    const struct layout *layout = inspection->layout;
    for (int i = 0; i < MAX_NEIGHBOUR_BITS; i++) {
        const struct neighbour_bit *bit = &layout->neighbour_bits[i];
        bool truth = bit->meaning == PREVIOUS_IS_USED ? previous->is_used
                                                      : previous->length == layout->smallest;
        /* Some designs set the bit of the smallest block for the next size too. */
        bool is_open = bit->meaning == PREVIOUS_IS_SMALLEST && !truth &&
                       previous->length <= 2 * layout->smallest;
        if (!bit->flag.bit || is_open ||
            flag_is_true(inspection->history, bit->flag, start) == truth)
            continue;
        struct fault fault = fault_of(
            inspection, bit->meaning == PREVIOUS_IS_USED ? FAULT_USED_BIT : FAULT_SMALLEST_BIT,
            previous, header_address(inspection->walk, start), header_of(inspection, previous));
        fault.other = start == walk->end ? view_end(walk) : view_block(walk, previous + 1);
        report(inspection, fault);
    }
}

static void check_flag(const struct inspection *inspection, const struct block *block)
{
    const struct step *step = &inspection->history->step;
    uint64_t word = inspection->history->heap.start + block->start - inspection->layout->used.back;
    bool was_freed = step->old.end > 0 && step->old.start - block->start < block->length;
    bool is_last =
        block + 1 == inspection->walk->blocks + inspection->walk->count; /* may be a mark */
    if (block->owner && !block->is_used) {
        struct fault fault = fault_of(inspection, FAULT_MARKED_FREE, block, word, 0);
        fault.matters = true;
        report(inspection, fault);
    } else if (!block->owner && block->is_used &&
               (was_freed ||
                (step->request && !is_last && block->header.writer > step->first_event))) {
        report(inspection, fault_of(inspection, FAULT_STILL_USED, block, word,
                                    footer_address(inspection->walk, block)));
    } else if (block->follows && !block->is_used && !block[-1].is_used) {
        struct fault fault =
            fault_of(inspection, FAULT_UNMERGED, block - 1, header_of(inspection, block - 1),
                     header_of(inspection, block));
        fault.other = view_block(inspection->walk, block);
        report(inspection, fault);
    }
}

static void check_end(const struct inspection *inspection)
{
    const struct walk *walk = inspection->walk;
    const struct block *last = walk->count > 0 ? &walk->blocks[walk->count - 1] : NULL;
    if (!walk->end || comes_in_pieces(inspection->layout->memory) ||
        walk->end - inspection->layout->header >= inspection->history->heap_size)
        return;
    struct fault fault = fault_of(inspection, FAULT_END_MARK, last, header_address(walk, walk->end),
                                  last ? header_of(inspection, last) : 0);
    fault.other = view_end(walk);
    struct tag_view mark = fault.other.header;
    if (inspection->layout->memory == MEMORY_SEGMENT) { /* the blocks may fill it, or just stop */
        struct block_view missing = fault.other;
        fault.kind = FAULT_NO_HEADER;
        fault.other = fault.block;
        fault.block = missing;
        if (last && walk->end + LAST_SLACK < inspection->history->heap_size)
            report(inspection, fault);
    } else if (mark.state != TAG_SET || mark.size != 0 ||
               (!mark.is_used && inspection->layout->footer)) {
        report(inspection, fault);
    } else if (last && last->start + last->length == walk->end) {
        check_neighbour_bits(inspection, last);
    }
}

/* A used block that was never handed out is a sentinel. */
static void check_target(const struct inspection *inspection, struct fault fault,
                         struct target target, bool wants_free)
{
    bool is_taken = target.kind == TARGET_BLOCK && target.block->owner && wants_free;
    bool is_buried =
        target.kind == TARGET_INSIDE && (!target.block->is_used || target.block->owner);
    if (!is_taken && !is_buried && target.kind != TARGET_WILD && target.kind != TARGET_UNSET)
        return;
    const struct block *old = block_before(inspection->before, target.offset);
    fault.pointer.kind = target.kind;
    fault.pointer.offset = target.offset;
    fault.pointer.was_block = old && old->start == target.offset;
    if (is_taken || is_buried) {
        fault.other = view_block(inspection->walk, target.block);
        fault.partner = target.block->header.writer;
    }
    report(inspection, fault);
}

static void check_roots(const struct inspection *inspection)
{
    const struct layout *layout = inspection->layout;
    for (const struct root *root = layout->roots; root < layout->roots + layout->root_count;
         root++) {
        for (uint64_t word = 0; next_root_word(inspection->walk, root, &word);) {
            /* Among heads that are pointers, a small number is a count. */
            if (root->holds_pointers && word_at(inspection->history, word).value < SMALL_NUMBER &&
                !word_at(inspection->history, word).is_pointer && root->variable &&
                root->variable->size > sizeof(void *))
                continue;
            struct target head = target_of(inspection->walk, word, root->code, 0);
            check_target(inspection, fault_of(inspection, FAULT_BAD_ROOT, NULL, word, 0), head,
                         root->wants_free);
            /* A pointer that seems to name a place before its block may be one to a sentinel. */
            if (!root->wants_free || !is_free_block(head) || layout->has_rings ||
                (root->holds_pointers && layout->links[layout->forward].code.base >
                                             (int)larger(layout->header, layout->lead)))
                continue;
            const struct block *last = find_loop(inspection->walk, head.block, layout->forward);
            if (!last)
                continue;
            struct fault fault = fault_of(inspection, FAULT_LOOP, last,
                                          link_address(inspection->walk, last, layout->forward),
                                          header_of(inspection, last));
            fault.other = view_block(inspection->walk,
                                     follow_link(inspection->walk, last, layout->forward).block);
            report(inspection, fault);
        }
    }
}

/* A list that leaves the free blocks, as for one that was merged away, may come back to any. */
static bool lists_stay_in_sight(const struct walk *walk)
{
    const struct layout *layout = walk->layout;
    for (const struct block *block = walk->blocks; block < walk->blocks + walk->count; block++)
        for (int link = 0; block->is_listed && link < (int)layout->link_count; link++)
            if (link_address(walk, block, link) &&
                follow_link(walk, block, link).kind == TARGET_INSIDE)
                return false;
    for (const struct root *root = layout->roots; root < layout->roots + layout->root_count; root++)
        for (uint64_t word = 0; root->wants_free && next_root_word(walk, root, &word);)
            if (target_of(walk, word, root->code, 0).kind == TARGET_INSIDE)
                return false;
    return true;
}

static void check_links(const struct inspection *inspection, const struct block *block)
{
    const struct walk *walk = inspection->walk;
    for (int link = 0; link < (int)inspection->layout->link_count; link++) {
        uint64_t word = link_address(walk, block, link);
        if (!word)
            continue;
        if (!block->is_listed && inspection->layout->lists_all) {
            const struct block *old = block_before(inspection->before, block->start);
            bool is_news = !old || old->start != block->start || old->is_used || old->is_listed;
            if (is_news && !is_pointed_at(walk, block) && lists_stay_in_sight(walk))
                report(inspection, fault_of(inspection, FAULT_UNLISTED, block, word,
                                            header_of(inspection, block)));
            continue;
        }
        struct target next = follow_link(walk, block, link);
        check_target(
            inspection,
            fault_of(inspection, FAULT_BAD_LINK, block, word, header_of(inspection, block)), next,
            true);
        int inverse = inspection->layout->links[link].inverse;
        if (!is_free_block(next) || inverse == NO_LINK ||
            !link_address(walk, next.block, inverse) || !link_address(walk, block, inverse) ||
            follow_link(walk, next.block, inverse).block == block)
            continue;
        struct fault fault = fault_of(inspection, FAULT_NO_WAY_BACK, block,
                                      link_address(walk, next.block, inverse), word);
        fault.other = view_block(walk, next.block);
        report(inspection, fault);
    }
}

void check_invariants(struct walk *walk, const struct walk *before, fault_visitor *visit,
                      void *context)
{
    const struct inspection inspection = {walk,         before, walk->history,
                                          walk->layout, visit,  context};
    for (const struct block *block = walk->blocks; block < walk->blocks + walk->count; block++) {
        if (block->defect) {
            check_chain(&inspection, block);
        } else if (!is_cramped(&inspection, block)) {
            check_flag(&inspection, block);
            check_footer(&inspection, block);
            if (block->follows)
                check_neighbour_bits(&inspection, block - 1);
        }
    }
    if (!walk->is_whole)
        return;
    check_end(&inspection);
    mark_listed(walk);
    check_roots(&inspection);
    for (const struct block *block = walk->blocks; block < walk->blocks + walk->count; block++)
        if (!block->is_used && !block->owner)
            check_links(&inspection, block);
}
