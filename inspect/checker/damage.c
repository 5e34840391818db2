#include "damage.h"

#include "driver/support/support.h"
#include "inspect/diagnose/picture.h"

/* Some lists end in a sentinel, and some begin in a static. So the damage is in their middle. */
enum { OF_A_SIZE = 13, SMALL = 104, LARGE = 1000, ROW = 4, FAR_AWAY = 1 << 30 };

struct trace sound_trace(uint64_t largest)
{
    enum { BLOCKS = 2 * OF_A_SIZE };
    struct trace trace = {new_array(2 * BLOCKS, sizeof *trace.requests),
                          new_array(2 * BLOCKS, sizeof *trace.lines), 0,
                          new_array(BLOCKS + 1, sizeof *trace.ids), .block_count = BLOCKS + 1};
    for (uint32_t block = 1; block <= BLOCKS; block++) {
        uint64_t size = smaller(block <= OF_A_SIZE ? SMALL : LARGE, largest);
        trace.requests[trace.request_count++] = (struct request){size, block, REQUEST_MALLOC};
        trace.ids[block] = block - 1;
    }
    for (uint32_t block = 1; block <= BLOCKS; block++)
        if ((block - 1) % OF_A_SIZE % 2 == 1)
            trace.requests[trace.request_count++] = (struct request){0, block, REQUEST_FREE};
    return trace;
}

struct plotter {
    const struct walk *walk;
    const struct layout *layout;
    int forward, back; /* links; the second may be NO_LINK */
    struct damage damage;
};

static size_t offset_of(const struct plotter *plotter, uint64_t address)
{
    return (size_t)(address - plotter->walk->history->heap.start);
}

static void add_poke(struct plotter *plotter, struct poke poke)
{
    plotter->damage.pokes[plotter->damage.count++] = poke;
}

static void change_tag(struct plotter *plotter, size_t offset, int64_t change)
{
    add_poke(plotter, (struct poke){offset, offset, WORD_SIZE, change});
}

static int64_t flip_of(const struct plotter *plotter, size_t offset, uint32_t bit)
{
    return heap_word(plotter->walk->history, offset).value & bit ? -(int64_t)bit : bit;
}

/* A footer that is a copy of the word with the flag stays one. */
static void flip_flag(struct plotter *plotter, const struct block *block, struct flag flag)
{
    const struct history *history = plotter->walk->history;
    size_t word = block->start - flag.back;
    uint64_t footer = footer_address(plotter->walk, block);
    change_tag(plotter, word, flip_of(plotter, word, flag.bit));
    if (footer && word_at(history, footer).value == heap_word(history, word).value)
        change_tag(plotter, offset_of(plotter, footer), flip_of(plotter, word, flag.bit));
}

/* What is added to a tag to make its block a little longer. */
static int64_t size_step(const struct layout *layout)
{
    uint64_t units = larger(layout->alignment / layout->size.unit, 1) << layout->size.shift;
    return (int64_t)larger(units, layout->size.mask & -layout->size.mask);
}

/* A block of the trace between two free ones, or NULL. */
static const struct block *used_between_free(const struct walk *walk)
{
    for (size_t i = 1; i + 2 < walk->count; i++) {
        const struct block *block = &walk->blocks[i];
        if (block->owner && block->follows && block[1].follows && !block[-1].is_used &&
            !block[1].is_used)
            return block;
    }
    return NULL;
}

/* Marks a block of the trace free, as the allocator would but for the lists. */
static void mark_free(struct plotter *plotter, const struct block *block)
{
    const struct layout *layout = plotter->layout;
    struct flag previous = layout->neighbour_bits[PREVIOUS_IS_USED].flag;
    size_t header = block->start - layout->header;
    flip_flag(plotter, block, layout->used);
    if (layout->footer && !layout->used_have_footers)
        add_poke(plotter,
                 (struct poke){block->start + (size_t)block->length - layout->footer, header,
                               (unsigned)smaller(layout->header, layout->footer - layout->header),
                               layout->used.back == layout->header
                                   ? flip_of(plotter, header, layout->used.bit)
                                   : 0});
    if (previous.bit)
        flip_flag(plotter, block + 1, previous);
}

/* A link as it is: it tells how to write another. */
struct model_link {
    const struct block *holder;
    int link;
};

static struct model_link next_of(const struct plotter *plotter, const struct block *block)
{
    return (struct model_link){block, plotter->forward};
}

static struct model_link previous_of(const struct plotter *plotter, const struct block *block)
{
    return (struct model_link){block, plotter->back};
}

/* Points the holder's link of the model's kind at target. */
static void set_link(struct plotter *plotter, const struct block *holder, size_t target,
                     struct model_link model)
{
    if (model.link == NO_LINK)
        return;
    const struct walk *walk = plotter->walk;
    const struct link *link = &plotter->layout->links[model.link];
    int64_t distance =
        (int64_t)target - (int64_t)follow_link(walk, model.holder, model.link).offset;
    if (link->code.is_relative)
        distance -= (int64_t)holder->start - (int64_t)model.holder->start;
    add_poke(plotter,
             (struct poke){offset_of(plotter, link_address(walk, holder, model.link)),
                           offset_of(plotter, link_address(walk, model.holder, model.link)),
                           link->width, distance / (int64_t)link->code.unit});
}

/* Free blocks of one size that follow each other on a list, and link back if the list does. */
struct row {
    const struct block *blocks[ROW];
};

static bool row_from(const struct plotter *plotter, const struct block *first, struct row *row)
{
    row->blocks[0] = first;
    for (size_t i = 1; i < ROW; i++) {
        struct target next = follow_link(plotter->walk, row->blocks[i - 1], plotter->forward);
        if (!is_free_block(next) || next.block == first || next.block->length != first->length ||
            (plotter->back != NO_LINK &&
             follow_link(plotter->walk, next.block, plotter->back).block != row->blocks[i - 1]))
            return false;
        row->blocks[i] = next.block;
    }
    return true;
}

static bool find_row(const struct plotter *plotter, bool is_large, struct row *row)
{
    const struct walk *walk = plotter->walk;
    for (const struct block *it = walk->blocks;
         plotter->layout->link_count > 0 && it < walk->blocks + walk->count; it++)
        if (!it->is_used && (it->length >= LARGE) == is_large && row_from(plotter, it, row))
            return true;
    return false;
}

static void join(struct plotter *plotter, const struct block *first, const struct block *second,
                 const struct row *model)
{
    set_link(plotter, first, second->start, next_of(plotter, model->blocks[0]));
    set_link(plotter, second, first->start, previous_of(plotter, model->blocks[1]));
}

static void insert(struct plotter *plotter, const struct block *block, const struct row *row)
{
    join(plotter, row->blocks[1], block, row);
    join(plotter, block, row->blocks[2], row);
    plotter->damage.block = block->start;
}

static bool leads_to(const struct plotter *plotter, const struct block *from,
                     const struct block *goal)
{
    for (size_t steps = 0; from && from != goal && steps < plotter->walk->count; steps++) {
        struct target next = follow_link(plotter->walk, from, plotter->forward);
        from = is_free_block(next) ? next.block : NULL;
    }
    return from == goal;
}

/* The block of the trace that lies between the middle two, so that an order by address holds. */
static const struct block *used_within(const struct row *row)
{
    const struct block *lower = row->blocks[1] < row->blocks[2] ? row->blocks[1] : row->blocks[2];
    return lower[1].owner && lower[1].follows && lower[1].length == lower->length &&
                   lower[2].follows
               ? lower + 1
               : NULL;
}

static void damage_list(struct plotter *plotter, enum damage_kind kind, const struct row *row)
{
    const struct block *const *blocks = row->blocks;
    const struct block *used = used_within(row);
    /* In a tree, other links may lead to a block, or be lost with it. */
    bool is_list = plotter->layout->link_count == (plotter->back == NO_LINK ? 1U : 2U);
    struct row other;
    plotter->damage.block = blocks[2]->start;
    if (kind == DAMAGE_WILD_LINK) {
        set_link(plotter, blocks[2], blocks[3]->start + FAR_AWAY, next_of(plotter, blocks[2]));
    } else if (kind == DAMAGE_LOOP) {
        set_link(plotter, blocks[2], blocks[1]->start, next_of(plotter, blocks[2]));
        if (!blocks[1]->is_listed) /* no head is known, and so neither is the list's direction */
            set_link(plotter, blocks[1], blocks[2]->start, previous_of(plotter, blocks[1]));
    } else if (kind == DAMAGE_BACK_LINK) {
        set_link(plotter, blocks[2], blocks[0]->start, previous_of(plotter, blocks[2]));
    } else if (kind == DAMAGE_UNLISTED && is_list) {
        join(plotter, blocks[1], blocks[3], row);
    } else if (kind == DAMAGE_WRONG_LIST && is_list && find_row(plotter, true, &other) &&
               !leads_to(plotter, blocks[0], other.blocks[0]) &&
               !leads_to(plotter, other.blocks[0], blocks[0])) {
        join(plotter, blocks[1], blocks[3], row);
        insert(plotter, blocks[2], &other);
    } else if (kind == DAMAGE_USED_ON_LIST && is_list && used) {
        insert(plotter, used, row);
    } else if (kind == DAMAGE_NEIGHBOURS && is_list && used && plotter->layout->used.bit) {
        mark_free(plotter, used);
        insert(plotter, used, row);
    }
}

static void damage_tags(struct plotter *plotter, enum damage_kind kind, const struct block *used)
{
    const struct walk *walk = plotter->walk;
    const struct layout *layout = plotter->layout;
    struct flag previous = layout->neighbour_bits[PREVIOUS_IS_USED].flag;
    plotter->damage.block = used->start;
    if (kind == DAMAGE_SIZE) {
        change_tag(plotter, used->start - layout->header, size_step(layout));
    } else if (kind == DAMAGE_FOOTER && footer_address(walk, used + 1)) {
        plotter->damage.block = used[1].start;
        change_tag(plotter, offset_of(plotter, footer_address(walk, used + 1)), size_step(layout));
    } else if (kind == DAMAGE_PREVIOUS_FLAG && previous.bit) {
        flip_flag(plotter, used, previous);
    } else if (kind == DAMAGE_NEIGHBOURS && layout->used.bit && layout->link_count == 0) {
        mark_free(plotter, used);
    } else if (kind == DAMAGE_END_MARK && has_end_mark(walk) && layout->used.bit &&
               view_end(walk).header.is_used) {
        size_t word = walk->end - layout->used.back;
        plotter->damage.block = walk->end;
        change_tag(plotter, word, flip_of(plotter, word, layout->used.bit));
    }
}

struct damage plan_damage(const struct walk *walk, enum damage_kind kind)
{
    const struct layout *layout = walk->layout;
    struct plotter plotter = {
        walk, layout, layout->forward,
        .back = layout->link_count > 0 ? layout->links[layout->forward].inverse : NO_LINK};
    const struct block *used = used_between_free(walk);
    for (size_t i = 0; !used && kind == DAMAGE_SIZE && i + 1 < walk->count; i++)
        used = walk->blocks[i].owner && walk->blocks[i + 1].follows ? &walk->blocks[i] : NULL;
    struct row row;
    if (used)
        damage_tags(&plotter, kind, used);
    if (plotter.damage.count == 0 &&
        (find_row(&plotter, false, &row) ||
         (kind != DAMAGE_WRONG_LIST && find_row(&plotter, true, &row))))
        damage_list(&plotter, kind, &row);
    return plotter.damage;
}

void do_damage(const struct damage *damage, unsigned char *heap)
{
    uint64_t values[MOST_POKES] = {0};
    for (size_t i = 0; i < damage->count; i++)
        memcpy(&values[i], heap + damage->pokes[i].from, damage->pokes[i].width);
    for (size_t i = 0; i < damage->count; i++) {
        values[i] += (uint64_t)damage->pokes[i].change;
        memcpy(heap + damage->pokes[i].to, &values[i], damage->pokes[i].width);
    }
}
