#include "profile.h"

#include <stdlib.h>

#include "breakdown.h"
#include "driver/support/support.h"
#include "inspect/watch/walk.h"

static const double COPY_SECONDS = 5;

/* Plays the first count requests, with their stores up to the focus. NULL if that cannot be done.
 */
static const struct tape_run *play_lightly(struct study *study, const struct trace *trace,
                                           uint32_t count, uint32_t focus, double seconds)
{
    struct tape_run *run =
        session_order(&study->session, trace, (uint32_t)smaller(count, MAX_TAPE_REQUESTS),
                      (struct moment){PASS_FIRST, focus});
    if (!run)
        return NULL;
    run->detail = DETAIL_STORES;
    run->event_budget = MAX_EVENTS;
    run->seconds = seconds;
    run->level = CHECK_ADDRESSES;
    return study_play(study, UINT64_MAX) ? run : NULL;
}

static void find_hot_lines(struct profile *profile, const struct code_map *map)
{
    uint64_t *accesses = new_array(map->line_count, sizeof *accesses);
    for (uint32_t site = NO_SITE + 1; site < map->site_count; site++) {
        accesses[charged_line(map, site)] += map->tape->sites[site].accesses;
        profile->accesses += map->tape->sites[site].accesses;
    }
    accesses[NO_LINE] = 0;
    for (struct hot_line *hot = profile->hot; hot < profile->hot + HOT_LINES; hot++) {
        uint32_t best = NO_LINE;
        for (uint32_t line = NO_LINE + 1; line < map->line_count; line++)
            best = accesses[line] > accesses[best] ? line : best;
        *hot = (struct hot_line){best ? &map->lines[best] : NULL, accesses[best]};
        accesses[best] = 0;
    }
    free(accesses);
}

/* Only the blocks in gaps that breakdown.c calls holes are counted, so that the parts add up. */
static void split_holes(struct profile *profile, const struct walk *walk)
{
    const struct block *end = walk->blocks + walk->count;
    struct profile gap = {0};
    size_t reached = 0;
    for (const struct block *block = walk->blocks; block < end; block++) {
        bool touches_free = (block->follows && !block[-1].is_used) ||
                            (block + 1 < end && block[1].follows && !block[1].is_used);
        if (!block->owner) {
            *(block->is_used ? &gap.never_given_back
              : touches_free ? &gap.unmerged
                             : &gap.free_blocks) += (size_t)block->length;
            continue;
        }
        if (block->start - reached > SMALL_GAP) {
            profile->free_blocks += gap.free_blocks;
            profile->never_given_back += gap.never_given_back;
            profile->unmerged += gap.unmerged;
        }
        gap = (struct profile){0};
        reached = (size_t)align_up(block->start + block->request, walk->layout->alignment);
    }
}

const char *make_profile(struct profile *profile, struct study *study,
                         const struct check_plan *plan, uint32_t peak_request, double seconds)
{
    const struct tape_run *run = NULL;
    if (study_learn_layout(study, plan))
        run =
            play_lightly(study, plan->trace, plan->trace->request_count, peak_request + 1, seconds);
    if (!run)
        return study->obstacle;
    if (!run->was_cut_short && !has_passed(run))
        return "the watched copy, which is compiled in another way, behaves differently";
    *profile = (struct profile){.requests = run->record.now.step, .work = run->work};
    find_hot_lines(profile, &study->map);

    struct history history;
    struct walk walk = {0};
    history_open(&history, study->session.tape, run);
    /* Without a flag or a list, a block that was freed looks like one that was never given back. */
    bool marks_free = study->layout.used.bit || study->layout.link_count > 0;
    if (study->layout.header && marks_free && history_seek(&history, run->focus) &&
        history.step.returned) {
        walk_heap(&walk, &history, &study->layout);
        profile->splits_holes = walk.is_whole;
        split_holes(profile, &walk);
    }
    walk_free(&walk);
    history_close(&history);
    return NULL;
}

struct copy_search {
    const struct code_map *map;
    struct long_copy *copy;
};

static void look_at_copy(void *context, const struct history *history, uint32_t index)
{
    struct copy_search *search = context;
    const struct event *event = &history->tape->events[index];
    struct span old = history->step.old;
    uint32_t line = line_of(search->map, event->site);
    if (event->kind != EVENT_SOURCE || event->address != history->heap.start + old.start || !line)
        return;
    for (uint32_t block = 0; block < history->run->block_count; block++)
        if (history->payloads[block].start > old.start &&
            history->payloads[block].start - old.start < event->value)
            *search->copy =
                (struct long_copy){&search->map->lines[line], event->value, old.end - old.start};
}

bool find_long_copy(struct long_copy *copy, struct study *study, const struct check_plan *plan,
                    uint32_t step)
{
    if (!study_open(study, plan))
        return false;
    study_rewind(study);
    const struct tape_run *run = play_lightly(study, plan->trace, step, step, COPY_SECONDS);
    if (!run)
        return false;
    copy->line = NULL;
    struct history history;
    history_open(&history, study->session.tape, run);
    if (history_seek(&history, (struct moment){PASS_FIRST, step - 1}))
        history_advance(&history, look_at_copy, &(struct copy_search){&study->map, copy});
    history_close(&history);
    return copy->line != NULL;
}
