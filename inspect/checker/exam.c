#include "exam.h"

#include <stdlib.h>

#include "call.h"
#include "driver/support/support.h"
#include "inspect/diagnose/invariants.h"
#include "inspect/watch/ballot.h"

/* What our own checks would call each kind. If working heaps have that, it is part of the design.
 */
static const enum fault_kind FAULT_OF[DAMAGE_KINDS] = {
    [DAMAGE_FOOTER] = FAULT_FOOTER,         [DAMAGE_PREVIOUS_FLAG] = FAULT_USED_BIT,
    [DAMAGE_NEIGHBOURS] = FAULT_UNMERGED,   [DAMAGE_USED_ON_LIST] = FAULT_BAD_LINK,
    [DAMAGE_BACK_LINK] = FAULT_NO_WAY_BACK, [DAMAGE_LOOP] = FAULT_LOOP,
    [DAMAGE_END_MARK] = FAULT_END_MARK,
};

static void note_fault(void *context, struct fault fault)
{
    bool *is_usual = context;
    /* A link that is not set, or leads nowhere, is no sign that used blocks may be listed. */
    is_usual[fault.kind] |= fault.kind != FAULT_BAD_LINK || fault.pointer.kind == TARGET_BLOCK;
}

static void note_faults(void *context, struct walk *walk)
{
    if (walk->is_whole && has_passed(walk->history->run))
        check_invariants(walk, &(struct walk){.count = 0}, note_fault, context);
}

static enum mark mark_for(const struct answer *call, const struct answer *usual, size_t block_count)
{
    if (call->ending == CALL_NOT_MADE)
        return MARK_NOT_TRIED;
    if (call->ending == CALL_OBJECTED ||
        says_something_new(usual->output, call->output, block_count))
        return MARK_CAUGHT;
    if (call->ending == CALL_RETURNED)
        return call->verdict != usual->verdict ? MARK_CAUGHT : MARK_MISSED;
    return call->ending == CALL_HUNG ? MARK_HUNG : MARK_CRASHED;
}

/* The blocks whose words change, and the one before, which a flag or a merge is about. */
static void draw_blocks(struct picture *picture, const struct walk *walk,
                        const struct damage *damage, enum damage_kind kind)
{
    bool has_neighbour =
        kind == DAMAGE_PREVIOUS_FLAG || kind == DAMAGE_END_MARK || kind == DAMAGE_NEIGHBOURS;
    picture_blocks(picture, walk, (struct span){damage->block - has_neighbour, damage->block + 1});
    for (size_t i = 0; i < damage->count; i++) {
        size_t place = damage->pokes[i].to + walk->layout->header;
        picture_blocks(picture, walk, (struct span){place, place + 1});
    }
}

/* It damages the history's own copy of the heap, and then mends that. */
static void draw_damage(struct exam *exam, const struct walk *walk, const struct damage *damage,
                        enum damage_kind kind)
{
    const struct area *heap = &walk->history->heap;
    unsigned char *bytes = copy_array(heap->bytes, (size_t)heap->size, 1);
    unsigned char *states = copy_array(heap->states, (size_t)heap->size / WORD_SIZE, 1);
    exam->shown = kind;
    exam->block = damage->block;
    draw_blocks(&exam->before, walk, damage, kind);
    do_damage(damage, heap->bytes);
    for (const struct poke *it = damage->pokes; it < damage->pokes + damage->count; it++) {
        for (size_t byte = 0; byte < it->width; byte += WORD_SIZE) {
            heap->states[(it->to + byte) / WORD_SIZE] = WORD_STORED;
            heap->writers[(it->to + byte) / WORD_SIZE] =
                heap->writers[(it->from + byte) / WORD_SIZE];
        }
    }
    struct walk after = {0};
    walk_heap(&after, walk->history, walk->layout);
    for (size_t i = 0; i < exam->before.block_count; i++) {
        size_t start = exam->before.blocks[i].start;
        if (kind != DAMAGE_SIZE || start == damage->block)
            picture_blocks(&exam->after, &after, (struct span){start, start + 1});
    }
    walk_free(&after);
    memcpy(heap->bytes, bytes, (size_t)heap->size);
    memcpy(heap->states, states, (size_t)heap->size / WORD_SIZE);
    free(bytes);
    free(states);
}

static bool accepts_sound_heap(struct exam *exam, const struct answer *call,
                               const struct allocator *allocator)
{
    static const char *const ENDINGS[] = {[CALL_RETURNED] = "rejects",
                                          [CALL_OBJECTED] = "rejects",
                                          [CALL_CRASHED] = "crashes on",
                                          [CALL_HUNG] = "hangs on"};
    if (call->ending == CALL_RETURNED && (call->verdict || allocator->checker_kind != CHECKER_BOOL))
        return true;
    exam->is_at_fault = call->ending != CALL_NOT_MADE;
    exam->obstacle =
        exam->is_at_fault
            ? new_string(
                  "%s %s the heap before we have damaged it. Run a trace with -D to see where.",
                  allocator->names.checker, ENDINGS[call->ending])
            : new_string("The allocator does not place its blocks alike in each build, so we "
                         "cannot damage its heap.");
    return false;
}

static void try_each_kind(struct exam *exam, const struct job *job, const struct walk *walk,
                          const bool *is_usual)
{
    struct answer usual = call_checker(job, walk, &(struct damage){.count = 0});
    bool goes_on = accepts_sound_heap(exam, &usual, job->plan.allocator);
    for (enum damage_kind kind = 0; goes_on && kind < DAMAGE_KINDS; kind++) {
        struct damage damage = plan_damage(walk, kind);
        if (damage.count == 0 || is_usual[FAULT_OF[kind]])
            continue;
        struct answer call = call_checker(job, walk, &damage);
        enum mark mark = exam->marks[kind] = mark_for(&call, &usual, walk->count);
        if (mark > MARK_CAUGHT && exam->caught == exam->tried)
            draw_damage(exam, walk, &damage, kind);
        exam->tried += mark != MARK_NOT_TRIED;
        exam->caught += mark == MARK_CAUGHT;
        free(call.output);
    }
    free(usual.output);
}

/* The run of the sound trace, after those of the probes. NULL if there is an obstacle. */
static const struct tape_run *watch_sound_heap(struct study *study, const struct check_plan *plan)
{
    if (!study_learn_layout(study, plan))
        return NULL;
    session_order_probes(&study->session, PASS_FIRST, false);
    const struct tape_run *run = session_order(
        &study->session, plan->trace, plan->trace->request_count, (struct moment){PASS_FIRST, 0});
    return study_play(study, USUAL_BRANCHES) ? run : NULL;
}

static void examine_on(struct exam *exam, const struct job *job, struct study *study,
                       const struct tape_run *run)
{
    bool is_usual[FAULT_KINDS] = {false};
    struct history history;
    struct walk walk = {0};
    exam->layout = study->layout;
    history_open(&history, study->session.tape, run);
    history_seek(&history, (struct moment){PASS_FIRST, run->request_count});
    walk_heap(&walk, &history, &exam->layout);
    if (walk.is_whole) {
        show_each_heap(&study->map, &exam->layout, note_faults, is_usual);
        mark_listed(&walk);
        try_each_kind(exam, job, &walk, is_usual);
    }
    if (exam->tried == 0 && !exam->obstacle)
        exam->obstacle = new_string("No layout that we know fits the blocks of this allocator, so "
                                    "we cannot damage its heap.");
    walk_free(&walk);
    history_close(&history);
}

void examine_checker(struct exam *exam, struct job job, struct study *study)
{
    const struct subject *subject = subject_of(&job.plan);
    uint64_t largest = subject->traits.limits.largest;
    exam->trace = sound_trace(largest ? largest : UINT64_MAX);
    job.plan.trace = &exam->trace;
    job.plan.filling = job.plan.is_lenient ? FILL_ZEROS : job.plan.filling;
    const struct tape_run *run = subject->checker ? watch_sound_heap(study, &job.plan) : NULL;
    exam->is_at_fault = !subject->checker || (run && !has_passed(run));
    if (!subject->checker)
        exam->obstacle = new_string("The file has no %.*s that we can call.",
                                    (int)strcspn(subject->interface->checkers, " "),
                                    subject->interface->checkers);
    else if (!run)
        exam->obstacle =
            new_string("We cannot learn how the blocks are laid out, since %s.", study->obstacle);
    else if (!has_passed(run))
        exam->obstacle = new_string("Built without optimization, the allocator fails on the small "
                                    "heap that we need. Try CFLAGS=-O0 and --stress.");
    else
        examine_on(exam, &job, study, run);
}
