#include "model.h"

#include <stdlib.h>

#include "driver/support/support.h"
#include "model_heap.h"

enum {
    RUN_BYTES = 1024, /* of the slots in one block */
    RUN_RECORD = 16,
};

/* In requests: putting a block on a list or taking it off, and passing over one class. */
static const double LINKING = 0.3;
static const double PER_CLASS = 0.07;

struct model {
    const struct design *design;
    struct tree tree;
    struct node *nodes;
    uint32_t node_count, spare; /* the unused ones are chained by their after */
    uint32_t last, used_count;
    uint64_t top, clock;
    uint64_t rover;                         /* the minor part of a key */
    uint32_t open_runs[LARGEST_PROBED + 1]; /* by the size of their slots */
    struct forecast forecast;
};

static void visit(struct model *model, double blocks)
{
    model->forecast.costs[COST_VISITS] += blocks;
}

static void keep_up(struct model *model, double requests)
{
    model->forecast.costs[COST_REQUESTS] += requests;
}

static bool is_chained(const struct design *design, uint64_t length)
{
    return design->chains_least && length <= LEAST_BLOCK;
}

/* The first length in the class of that one, and the first in the next. */
static struct key class_of(const struct design *design, uint64_t length)
{
    uint64_t least = design->chains_least ? LEAST_BLOCK + 1 : 0;
    uint64_t shift = design->classes == CLASSES_UP_TO_POWERS;
    uint64_t power = (uint64_t)1 << (63 - __builtin_clzll((length - shift) | 1));
    if (is_chained(design, length))
        return (struct key){0, least};
    return design->classes ? (struct key){larger(power + shift, least), 2 * power + shift}
                           : (struct key){least, UINT64_MAX};
}

/* The class is usually found by a loop over the powers. */
static void choose_list(struct model *model, uint64_t length)
{
    if (model->design->classes)
        keep_up(model, (64 - __builtin_clzll(length / 32 | 1)) * PER_CLASS);
}

static void link_node(struct model *model, uint32_t index)
{
    keep_up(model, model->design->walks_all ? 0 : LINKING);
    choose_list(model, model->nodes[index].length);
}

static uint32_t rank_of(const struct model *model, uint64_t major)
{
    return tree_rank(&model->tree, (struct key){major, 0});
}

static void enlist(struct model *model, uint32_t index)
{
    const struct design *design = model->design;
    struct node *node = &model->nodes[index];
    struct key class = class_of(design, node->length);
    enum order order = is_chained(design, node->length) ? ORDER_LIFO : design->order;
    model->clock++;
    node->is_free = true;
    node->key = (struct key){design->takes_best ? node->length : class.major,
                             order == ORDER_LIFO   ? ~model->clock
                             : order == ORDER_FIFO ? model->clock
                                                   : node->start};
    tree_insert(&model->tree, index);
    /* For best fit the tree is in order of size, so the place in a sorted list is a guess. */
    if (!design->walks_all && order == ORDER_ADDRESS)
        visit(model, design->takes_best
                         ? (rank_of(model, class.minor) - rank_of(model, class.major)) / 2.0
                         : tree_rank(&model->tree, node->key) - rank_of(model, class.major));
    link_node(model, index);
}

static void delist(struct model *model, uint32_t index)
{
    if (is_chained(model->design, model->nodes[index].length))
        visit(model, tree_rank(&model->tree, model->nodes[index].key));
    tree_remove(&model->tree, index);
    model->nodes[index].is_free = false;
    link_node(model, index);
}

/* A new block behind that one, or the heap's first. */
static uint32_t add_node(struct model *model, uint32_t before, uint64_t start, uint64_t length)
{
    struct node *nodes = model->nodes;
    uint32_t index = model->spare ? model->spare : ++model->node_count;
    model->spare = model->spare ? nodes[index].after : NO_NODE;
    uint32_t after = before ? nodes[before].after : NO_NODE;
    nodes[index] = (struct node){start, length, before, after, .is_free = false};
    nodes[before].after = index;
    *(after ? &nodes[after].before : &model->last) = index;
    return index;
}

static void absorb_next(struct model *model, uint32_t index)
{
    struct node *node = &model->nodes[index];
    uint32_t gone = node->after;
    if (model->nodes[gone].is_free)
        delist(model, gone);
    node->length += model->nodes[gone].length;
    node->after = model->nodes[gone].after;
    *(node->after ? &model->nodes[node->after].before : &model->last) = index;
    model->nodes[gone].after = model->spare;
    model->spare = gone;
}

/* Returns the free block that it has become part of. */
static uint32_t release(struct model *model, uint32_t index)
{
    const struct design *design = model->design;
    const struct node *nodes = model->nodes;
    uint64_t length = nodes[index].length;
    if (design->merging != MERGES_NONE && nodes[nodes[index].after].is_free)
        absorb_next(model, index);
    if (design->merging == MERGES_BOTH && nodes[nodes[index].before].is_free) {
        index = nodes[index].before;
        delist(model, index);
        absorb_next(model, index);
    }
    enlist(model, index);
    bool covers_rover =
        design->order == ORDER_ADDRESS && model->rover - nodes[index].start < nodes[index].length;
    if (covers_rover || design->rover == ROVER_TO_FREED ||
        (design->rover == ROVER_TO_MERGED && nodes[index].length > length))
        model->rover = nodes[index].key.minor;
    return index;
}

static uint32_t grow(struct model *model, uint64_t bytes)
{
    model->top += bytes;
    return add_node(model, model->last, model->top - bytes, bytes);
}

/* What a walk over all blocks passes on top of the free ones, if the used are evenly spread. */
static void visit_used(struct model *model, uint64_t bytes)
{
    if (model->design->walks_all && model->top > 0)
        visit(model, model->used_count * (double)bytes / (double)model->top);
}

static uint32_t search(struct model *model, uint64_t length)
{
    const struct design *design = model->design;
    bool roves =
        design->rover && !design->takes_best && !design->classes && !is_chained(design, length);
    struct key class = class_of(design, length);
    struct key from = {class.major, roves ? model->rover : 0};
    uint32_t found = tree_find(&model->tree, from, length);
    choose_list(model, length);
    bool wraps = !found && roves;
    if (wraps)
        found = tree_find(&model->tree, (struct key){class.major, 0}, length);
    const struct node *node = &model->nodes[found];
    if (found && is_chained(design, node->length))
        return found;
    if (!found || design->takes_best) {
        uint64_t end = class_of(design, found ? node->length : length).minor;
        visit(model, rank_of(model, end) - rank_of(model, class.major));
        visit_used(model, model->top);
        return found;
    }
    visit(model, 1 + tree_rank(&model->tree, node->key) - tree_rank(&model->tree, from) +
                     (wraps ? model->nodes[model->tree.root].count : 0));
    visit_used(model, node->start + (wraps ? model->top : 0) - from.minor);
    model->rover = node->key.minor;
    return found;
}

/* Cuts a block down to that length, and returns the other part; or NO_NODE if that is too short. */
static uint32_t cut(struct model *model, uint32_t index, uint64_t length, uint64_t rest)
{
    if (model->design->least_rest == UINT32_MAX || rest < model->design->least_rest)
        return NO_NODE;
    uint64_t whole = model->nodes[index].length;
    model->nodes[index].length = length;
    return add_node(model, index, model->nodes[index].start + length, whole - length);
}

static uint32_t take_block(struct model *model, uint64_t length)
{
    const struct design *design = model->design;
    uint32_t index = design->reuses ? search(model, length) : NO_NODE;
    const struct node *last = &model->nodes[model->last];
    uint64_t at_hand = design->grows_by_shortfall && last->is_free ? last->length : 0;
    model->used_count++;
    if (!design->reuses)
        return grow(model, larger(length, design->step));
    if (index) {
        delist(model, index);
    } else if (at_hand > 0) {
        delist(model, index = model->last);
        grow(model, larger(length - at_hand, design->step));
        absorb_next(model, index);
    } else {
        delist(model, index = release(model, grow(model, larger(length, design->step))));
    }
    uint64_t rest = model->nodes[index].length - length;
    bool is_far = design->far_end > 0 ? length >= (uint64_t)design->far_end
                                      : length < (uint64_t)-design->far_end;
    uint32_t other = cut(model, index, is_far ? rest : length, rest);
    if (other)
        enlist(model, is_far ? index : other);
    return other && is_far ? other : index;
}

static void open_run(struct model *model, uint32_t index)
{
    uint32_t *head = &model->open_runs[model->nodes[index].slot_size];
    model->nodes[index].children[0] = NO_NODE;
    model->nodes[index].children[1] = *head;
    model->nodes[*head].children[0] = index;
    *head = index;
}

static void close_run(struct model *model, uint32_t index)
{
    const uint32_t *links = model->nodes[index].children;
    *(links[0] ? &model->nodes[links[0]].children[1]
               : &model->open_runs[model->nodes[index].slot_size]) = links[1];
    model->nodes[links[1]].children[0] = links[0];
}

static uint32_t allocate(struct model *model, uint64_t size)
{
    const struct design *design = model->design;
    if (size > design->slot_limit)
        return take_block(model, block_length(design, size));
    uint32_t slot_size = (uint32_t)align_up(size, design->unit);
    uint32_t run = model->open_runs[slot_size];
    if (!run) {
        uint32_t slots = RUN_BYTES / slot_size;
        run = take_block(model, block_length(design, slots * slot_size + RUN_RECORD));
        model->nodes[run].slot_size = slot_size;
        model->nodes[run].slots_left = slots;
        open_run(model, run);
    }
    keep_up(model, LINKING);
    if (--model->nodes[run].slots_left == 0)
        close_run(model, run);
    return run;
}

static void give_back(struct model *model, uint32_t index)
{
    struct node *node = &model->nodes[index];
    keep_up(model, model->design->slot_limit ? LINKING : 0); /* to tell a slot from a block */
    if (node->slot_size) {
        if (node->slots_left++ == 0)
            open_run(model, index);
        if (node->slots_left < RUN_BYTES / node->slot_size)
            return;
        close_run(model, index);
        node->slot_size = 0;
    }
    model->used_count--;
    if (model->design->reuses)
        release(model, index);
}

/* Returns the block, which may start earlier now; or NO_NODE if the payload has to move. */
static uint32_t stretch(struct model *model, uint32_t index, uint64_t length)
{
    unsigned resizing = model->design->resizing;
    const struct node *node = &model->nodes[index];
    const struct node *next = &model->nodes[node->after];
    const struct node *previous = &model->nodes[node->before];
    if (length <= node->length)
        return resizing & RESIZE_KEEPS ? index : NO_NODE;
    bool takes_next = next->is_free && resizing & RESIZE_TAKES_NEXT;
    uint64_t room = node->length + (takes_next ? next->length : 0);
    bool takes_previous = room < length && resizing & RESIZE_TAKES_PREVIOUS && previous->is_free &&
                          room + previous->length >= length;
    bool grows = room < length && !takes_previous;
    if (grows && !(resizing & RESIZE_AT_END && model->last == (takes_next ? node->after : index)))
        return NO_NODE;
    if (takes_next)
        absorb_next(model, index);
    if (takes_previous)
        delist(model, index = node->before);
    if (grows)
        grow(model, larger(length - room, resizing & RESIZE_EXACTLY ? 0 : model->design->step));
    if (grows || takes_previous)
        absorb_next(model, index);
    return index;
}

static uint32_t resize(struct model *model, uint32_t index, uint64_t old_size, uint64_t size)
{
    uint64_t length = block_length(model->design, size);
    uint32_t slot_size = model->nodes[index].slot_size;
    if (size <= slot_size)
        return index;
    uint32_t kept = slot_size ? NO_NODE : stretch(model, index, length);
    uint64_t copied = kept != index ? smaller(old_size, size) : 0;
    model->forecast.costs[COST_COPIED] += (double)copied;
    model->forecast.largest_copy = larger(model->forecast.largest_copy, copied);
    if (!kept) {
        uint32_t moved = allocate(model, size);
        give_back(model, index);
        return moved;
    }
    uint32_t rest = model->design->resizing & RESIZE_TRIMS
                        ? cut(model, kept, length, model->nodes[kept].length - length)
                        : NO_NODE;
    if (rest && model->design->reuses)
        release(model, rest);
    return kept;
}

struct forecast play_model(const struct design *design, const struct sample *sample, uint32_t count)
{
    const struct trace *trace = sample->trace;
    struct {
        uint32_t node;
        uint64_t size;
    } *blocks = new_array(trace->block_count, sizeof *blocks);
    /* A request adds three blocks at most. The pages of those that are not needed cost nothing. */
    struct node *nodes = new_array(3 * (size_t)count + 2, sizeof *nodes);
    struct model model = {design, {nodes, NO_NODE}, nodes, .forecast.costs = {count}};
    if (design->first_step > 0)
        enlist(&model, grow(&model, design->first_step));
    for (uint32_t i = 0; i < count; i++) {
        const struct request *request = &trace->requests[i];
        uint32_t *node = &blocks[request->block].node;
        if (request->kind == REQUEST_REALLOC && *node && request->size > 0) {
            *node = resize(&model, *node, blocks[request->block].size, request->size);
        } else if (request->kind != REQUEST_TOUCH) {
            if (*node && request->size == 0)
                give_back(&model, *node);
            *node = request->size > 0 ? allocate(&model, request->size) : NO_NODE;
        }
        if (allocates(request))
            blocks[request->block].size = request->size;
        model.forecast.agreed +=
            model.forecast.agreed == i &&
            (!allocates(request) || !*node ||
             design->start + nodes[*node].start == sample->placements[i].offset);
    }
    model.forecast.heap_size = design->start + model.top;
    free(nodes);
    free(blocks);
    return model.forecast;
}
