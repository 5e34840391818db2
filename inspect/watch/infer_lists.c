/* The links in free blocks, and the roots that lead to them. */
#include <stdlib.h>

#include "driver/support/support.h"
#include "infer.h"
#include "lists.h"

enum {
    LOWEST_LINK = -32,
    LINK_PLACES = 16,
    LOWEST_BASE = -64,
    BASES = 528, /* in words; an offset may count from the end of a table */
    ROOT_CODES = MAX_LINKS + 3,
    MAX_CANDIDATES = 64,
    FEWEST_VOTES = 4,
};

static const struct pointer_code FORMS[] = {
    {1, 0, false}, {4, 0, false}, {8, 0, false}, {16, 0, false}, {1, 0, true}, {4, 0, true},
};
enum { FORM_COUNT = sizeof FORMS / sizeof *FORMS };

struct link_votes {
    unsigned votes[LINK_PLACES][FORM_COUNT][BASES];
    unsigned samples[LINK_PLACES], nulls[LINK_PLACES];
    struct tally wide[LINK_PLACES];
    unsigned new_blocks; /* free ones whose header the step wrote */
};

static bool is_sound_and_free(const struct block *block)
{
    return !block->is_used && block->defect == DEFECT_NONE;
}

/* Every free block near what the word could mean is a vote for the base that would make it so. */
static void vote_on_word(unsigned (*votes)[BASES], const struct walk *walk, uint64_t address,
                         size_t holder)
{
    for (unsigned form = 0; form < FORM_COUNT; form++) {
        uint64_t offset = 0;
        if (!decode_pointer(walk->history, address, FORMS[form], holder, &offset))
            continue;
        for (const struct block *other = walk->blocks; other < walk->blocks + walk->count;
             other++) {
            uint64_t base = other->start - offset - (uint64_t)LOWEST_BASE;
            bool is_in_reach =
                base < (FORMS[form].is_relative ? -2 * LOWEST_BASE : BASES * WORD_SIZE);
            if (is_in_reach && base % WORD_SIZE == 0 && is_sound_and_free(other) &&
                !(FORMS[form].is_relative && other->start == holder))
                votes[form][base / WORD_SIZE]++;
        }
    }
}

/* Only what this step stored counts, or one stale word would vote again and again. */
static void vote_on_links(void *context, struct walk *walk)
{
    struct link_votes *ballot = context;
    const struct history *history = walk->history;
    for (const struct block *block = walk->blocks; block < walk->blocks + walk->count; block++) {
        uint64_t header = history->heap.start + block->start - walk->layout->header;
        ballot->new_blocks += is_sound_and_free(block) &&
                              word_at(history, header).writer >= history->step.first_event;
        for (int place = 0; place < LINK_PLACES && is_sound_and_free(block); place++) {
            int offset = LOWEST_LINK + place * WORD_SIZE;
            uint64_t address = history->heap.start + block->start + (uint64_t)(int64_t)offset;
            struct word word = word_at(history, address);
            uint64_t ignored = 0;
            if (offset < -(int)larger(walk->layout->header, walk->layout->lead) ||
                offset == -(int)walk->layout->header ||
                (walk->layout->used.bit && offset == -(int)walk->layout->used.back) ||
                address == footer_address(walk, block) ||
                offset + (int)walk->layout->header >= (int64_t)block->length ||
                !starts_a_value(history, address) || word.writer < history->step.first_event)
                continue;
            bool is_wide = word_at(history, address + WORD_SIZE).writer == word.writer;
            if (word_at(history, address - WORD_SIZE).writer == word.writer && address % 8 != 0)
                continue;
            count(&ballot->wide[place], is_wide);
            if (!decode_pointer(history, address, FORMS[0], 0, &ignored)) {
                ballot->nulls[place]++;
                continue;
            }
            ballot->samples[place]++;
            vote_on_word(ballot->votes[place], walk, address, block->start);
        }
    }
}

/* The link that is likeliest at a place, and its votes. */
static unsigned best_link(const struct link_votes *ballot, int place, struct link *link)
{
    bool is_wide = sizeof(void *) > WORD_SIZE && share(ballot->wide[place]) > 0.5;
    *link = (struct link){LOWEST_LINK + place * WORD_SIZE, is_wide ? 2 * WORD_SIZE : WORD_SIZE,
                          .inverse = NO_LINK};
    unsigned most = 0;
    for (unsigned form = 0; form < FORM_COUNT; form++) {
        for (int base = 0; base < BASES; base++) {
            if (ballot->votes[place][form][base] <= most)
                continue;
            most = ballot->votes[place][form][base];
            link->code = FORMS[form];
            link->code.base = LOWEST_BASE + base * WORD_SIZE;
        }
    }
    return most;
}

/* An allocator's links are all written alike. Others are the leftovers of a merged neighbour. */
static void choose_links(struct layout *layout, const struct link_votes *ballot)
{
    struct link links[LINK_PLACES];
    unsigned votes[LINK_PLACES];
    int best = 0;
    uint64_t most_stores = 0;
    for (int place = 0; place < LINK_PLACES; place++) {
        votes[place] = best_link(ballot, place, &links[place]);
        best = votes[place] > votes[best] ? place : best;
        most_stores = larger(most_stores, ballot->samples[place] + ballot->nulls[place]);
    }
    /* A list writes to most new free blocks. An implicit one only leaves old tags in a few. */
    if (most_stores < ballot->new_blocks / 6)
        return;
    for (int place = 0; place < LINK_PLACES && layout->link_count < MAX_LINKS; place++) {
        struct pointer_code code = links[place].code;
        bool is_alike = code.unit == links[best].code.unit && code.base == links[best].code.base;
        unsigned enough = is_alike ? (unsigned)larger(ballot->samples[place] / 5, votes[best] / 12)
                                   : (unsigned)larger(ballot->samples[place], votes[best]) / 2;
        /* A mistake can keep every list so short that a link is only ever seen as NULL. */
        bool is_null = ballot->nulls[place] >
                       larger(FEWEST_VOTES, larger(votes[best], ballot->samples[place]));
        if (is_null && votes[place] <= larger(FEWEST_VOTES, enough))
            links[place].code =
                votes[best] > FEWEST_VOTES ? links[best].code : (struct pointer_code){0, 0, false};
        if (is_null || votes[place] > larger(FEWEST_VOTES, enough))
            layout->links[layout->link_count++] = links[place];
    }
}

struct candidate {
    const struct variable *variable;
    struct tally at_block[ROOT_CODES], at_free[ROOT_CODES];
    bool holds_pointers;
    struct tally words[64];   /* each of the first names a block, when it is not NULL */
    struct tally is_followed; /* a link of its block is read soon after it is */
};

struct root_votes {
    const struct code_map *map;
    struct pointer_code codes[ROOT_CODES];
    unsigned code_count;
    struct candidate candidates[MAX_CANDIDATES]; /* the first is the table in the heap */
    unsigned candidate_count;
    struct tally leads_back[MAX_LINKS][MAX_LINKS];
};

static void add_candidates(struct root_votes *ballot, const struct history *history)
{
    for (size_t i = 0; i < history->static_count; i++) {
        if (word_at(history, history->statics[i]).writer < history->step.first_event)
            continue;
        const struct variable *variable =
            variable_at(ballot->map, history->statics[i] - history->image.start);
        unsigned known = 0;
        while (known < ballot->candidate_count && ballot->candidates[known].variable != variable)
            known++;
        if (known == ballot->candidate_count && known < MAX_CANDIDATES)
            ballot->candidates[ballot->candidate_count++].variable = variable;
    }
}

static void vote_on_root(struct root_votes *ballot, struct candidate *candidate,
                         const struct walk *walk)
{
    const struct root root = {.variable = candidate->variable};
    for (uint64_t word = 0; next_root_word(walk, &root, &word);) {
        if (word_at(walk->history, word).writer < walk->history->step.first_event)
            continue;
        uint64_t ignored = 0;
        bool names_block = word_at(walk->history, word).is_pointer;
        candidate->holds_pointers |= word_at(walk->history, word).is_pointer;
        for (unsigned code = 0; code < ballot->code_count; code++) {
            struct target target = target_of(walk, word, ballot->codes[code], 0);
            if (target.kind == TARGET_NONE)
                continue;
            count(&candidate->at_block[code], target.kind == TARGET_BLOCK);
            count(&candidate->at_free[code], is_free_block(target));
            names_block |= target.kind == TARGET_BLOCK;
        }
        if (root_bit(walk, &root, word) &&
            decode_pointer(walk->history, word, FORMS[0], 0, &ignored))
            count(&candidate->words[__builtin_ctzll(root_bit(walk, &root, word))], names_block);
    }
}

static bool reads_link_of(const struct walk *walk, uint32_t load)
{
    enum { SOON = 32 };
    const struct event *events = walk->history->tape->events;
    const struct link *link = walk->layout->links;
    uint64_t block = 0;
    if (!decode_value(walk->history, events[load].value, link->code.unit ? link->code : FORMS[0], 0,
                      &block))
        return false;
    for (uint32_t i = load + 1; i < load + SOON && i < walk->history->step.end_event; i++)
        for (link = walk->layout->links; link < walk->layout->links + walk->layout->link_count;
             link++)
            if (events[i].kind == EVENT_LOAD &&
                events[i].address ==
                    walk->history->heap.start + block + (uint64_t)(int64_t)link->offset)
                return true;
    return false;
}

/* A rover that is never moved on seldom points at a free block, but is still used as if it did. */
static void vote_on_use(void *context, struct walk *walk)
{
    struct root_votes *ballot = context;
    const struct history *history = walk->history;
    for (uint32_t i = history->step.first_event; i < history->step.end_event; i++) {
        const struct event *event = &history->tape->events[i];
        if (event->kind != EVENT_LOAD || event->value == 0 || !is_static(history, event->address))
            continue;
        for (struct candidate *it = ballot->candidates + 1;
             it < ballot->candidates + ballot->candidate_count; it++)
            if (event->address - history->image.start == it->variable->offset)
                count(&it->is_followed, reads_link_of(walk, i));
    }
}

static void vote_on_roots(void *context, struct walk *walk)
{
    struct root_votes *ballot = context;
    /* A pointer that only the initialization sets is where the heap starts, and no root. */
    if (walk->history->step.request)
        add_candidates(ballot, walk->history);
    for (unsigned i = 0; walk->is_whole && i < ballot->candidate_count; i++)
        vote_on_root(ballot, &ballot->candidates[i], walk);
    vote_on_use(ballot, walk);
    int link_count = (int)walk->layout->link_count;
    for (const struct block *block = walk->blocks; block < walk->blocks + walk->count; block++) {
        for (int link = 0; link < link_count && is_sound_and_free(block); link++) {
            struct target next = follow_link(walk, block, link);
            for (int back = 0; back < link_count && is_free_block(next); back++)
                if (back != link && link_address(walk, next.block, back))
                    count(&ballot->leads_back[link][back],
                          follow_link(walk, next.block, back).block == block);
        }
    }
}

/* The words of an array are all alike. Those of a struct or of a table in the heap need not be. */
static uint64_t find_non_links(const struct candidate *candidate)
{
    uint64_t bits = 0;
    for (unsigned i = 0; i < 64 && (!candidate->variable || candidate->variable->is_struct); i++)
        if (candidate->words[i].all > 0 && share(candidate->words[i]) < 0.5)
            bits |= (uint64_t)1 << i;
    return bits;
}

static void choose_roots(struct layout *layout, const struct root_votes *ballot)
{
    for (unsigned i = 0; i < ballot->candidate_count && layout->root_count < MAX_ROOTS; i++) {
        const struct candidate *candidate = &ballot->candidates[i];
        struct root root = {candidate->variable, .holds_pointers = candidate->holds_pointers,
                            .non_links = find_non_links(candidate)};
        double best = 0.5;
        for (unsigned code = 0; code < ballot->code_count; code++) {
            if (share(candidate->at_block[code]) <= best ||
                candidate->at_block[code].yes < FEWEST_VOTES)
                continue;
            best = share(candidate->at_block[code]);
            root.code = ballot->codes[code];
            root.wants_free =
                layout->link_count > 0 && (share(candidate->at_free[code]) > 0.7 * best ||
                                           share(candidate->is_followed) > 0.2);
        }
        if (root.code.unit)
            layout->roots[layout->root_count++] = root;
    }
    /* In a tree a parent leads back through either child, so there it takes more. */
    double enough = layout->link_count == 2 ? 0.3 : 0.8;
    for (unsigned link = 0; link < layout->link_count; link++)
        for (unsigned back = 0; back < layout->link_count; back++)
            if (share(ballot->leads_back[link][back]) > enough)
                layout->links[link].inverse = (int)back;
}

struct list_votes {
    struct tally listed, rings, leaves_head[MAX_LINKS];
};

static void vote_on_lists(void *context, struct walk *walk)
{
    struct list_votes *ballot = context;
    const struct layout *layout = walk->layout;
    mark_listed(walk);
    for (const struct block *block = walk->blocks; block < walk->blocks + walk->count; block++)
        if (walk->is_whole && !block->is_used)
            count(&ballot->listed, block->is_listed);
    for (const struct root *root = layout->roots; root < layout->roots + layout->root_count;
         root++) {
        for (uint64_t word = 0; root->wants_free && next_root_word(walk, root, &word);) {
            struct target head = target_of(walk, word, root->code, 0);
            for (int link = 0; link < (int)layout->link_count && is_free_block(head); link++) {
                count(&ballot->rings, find_loop(walk, head.block, link) != NULL);
                count(&ballot->leaves_head[link],
                      is_free_block(follow_link(walk, head.block, link)));
            }
        }
    }
}

static void list_root_codes(struct root_votes *ballot, const struct layout *layout)
{
    for (unsigned link = 0; link < layout->link_count; link++)
        if (layout->links[link].code.unit && !layout->links[link].code.is_relative)
            ballot->codes[ballot->code_count++] = layout->links[link].code;
    const unsigned bases[] = {0, layout->header, layout->overhead};
    for (size_t i = 0; i < sizeof bases / sizeof *bases; i++)
        ballot->codes[ballot->code_count++] = (struct pointer_code){1, (int)bases[i], false};
}

/* Links that were only seen as NULL are written as the roots are. Without a root they are no links.
 */
static void settle_null_links(struct layout *layout)
{
    const struct root *root = layout->roots;
    while (root < layout->roots + layout->root_count && !root->wants_free)
        root++;
    for (unsigned link = 0; link < layout->link_count; link++) {
        if (layout->links[link].code.unit)
            continue;
        if (root == layout->roots + layout->root_count)
            layout->link_count = 0;
        else
            layout->links[link].code = root->code;
    }
}

void infer_lists(struct layout *layout, const struct code_map *map)
{
    struct link_votes *links = new_array(1, sizeof *links);
    show_each_heap(map, layout, vote_on_links, links);
    choose_links(layout, links);
    free(links);

    struct root_votes roots = {map, .candidate_count = 1};
    list_root_codes(&roots, layout);
    show_each_heap(map, layout, vote_on_roots, &roots);
    show_each_failed_heap(map, layout, vote_on_use, &roots);
    choose_roots(layout, &roots);
    settle_null_links(layout);

    struct list_votes lists = {0};
    show_each_heap(map, layout, vote_on_lists, &lists);
    layout->lists_all = share(lists.listed) > 0.4;
    layout->has_rings = share(lists.rings) > 0.6;
    for (unsigned link = 1; link < layout->link_count; link++)
        if (share(lists.leaves_head[link]) > share(lists.leaves_head[layout->forward]))
            layout->forward = (int)link;
}
