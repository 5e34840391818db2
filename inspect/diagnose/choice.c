/* Chooses the suspects of a finding; see finding.h. */
#include <stdlib.h>

#include "driver/support/support.h"
#include "finding.h"

/* Beside a repair, only a missing update is worth telling. An edit that only helps reorders. */
static void weigh_cure(struct suspects *suspects, const struct cure *cure)
{
    const struct suspects others = *suspects;
    const struct suspect *end = others.list + others.count;
    *suspects = (struct suspects){.count = 0};
    add_suspect(suspects, cure->suspect);
    for (const struct suspect *it = others.list; it < end && !others.is_closed; it++)
        if (suspects->count == 0 && cure->helped && are_near(it->statement, cure->helped))
            add_suspect(suspects, *it);
    for (const struct suspect *it = others.list; it < end; it++)
        if (!cure->suspect.statement || (!is_covered(suspects, it->statement) &&
                                         (it->deed == DEED_HANDED_OUT || it->deed == DEED_MERGED)))
            add_suspect(suspects, *it);
}

static const struct statement *first_stop(const struct suspects *suspects, const struct scan *scan)
{
    const struct step *step = &scan->cause->step;
    for (size_t i = 0; i < suspects->count; i++)
        for (uint32_t event = step->first_event; event < step->end_event; event++)
            for (const struct visit *it = visit_of(&scan->path, event); it; it = it->caller)
                if (it->statement == suspects->list[i].statement)
                    return it->statement;
    return NULL;
}

/* A rule comes before the ranking, and an edit that was tried before both. */
void choose_suspects(struct finding *finding, const struct scan scans[OWN_RUNS],
                     const struct standard *standard)
{
    struct suspects *suspects = &finding->suspects;
    struct suspects ruled = apply_rules(scans, &finding->layout);
    enum fault_kind kind = scans->cause->kind;
    if (kind == FAULT_STOPPED && finding->place)
        add_suspect(&ruled, (struct suspect){finding->place, .deed = DEED_FAILED});
    /* A heap that is well used has only been too small. */
    bool is_wasted = is_shortage(kind) && standard &&
                     standard->failure->live_bytes < standard->failure->heap_size / 2;
    bool may_be_a_slip = is_wasted || kind == FAULT_SHORT_COPY || kind == FAULT_LONG_COPY ||
                         (is_heap_fault(kind) && ruled.list->deed != DEED_LEFT_STATIC);
    if (ruled.is_closed && !may_be_a_slip) {
        *suspects = ruled;
        finding->stop = first_stop(suspects, scans);
        return;
    }
    struct ranking ranking = rank_statements(scans, OWN_RUNS);
    if (!ruled.is_closed && !is_heap_fault(kind))
        add_telling_caller(suspects, &ranking,
                           past_accessors(origin_of(scans, scans->cause).visit));
    for (size_t i = 0; i < ruled.count; i++)
        add_suspect(suspects, ruled.list[i]);
    if (!ruled.is_closed)
        add_likely(suspects, &ranking);
    suspects->is_closed = ruled.is_closed;
    progress_show("trying small changes");
    if (standard && !getenv(CLUES_VARIABLE))
        finding->cure = find_cure(standard, &ranking, suspects);
    progress_clear();
    weigh_cure(suspects, &finding->cure);
    finding->stop = first_stop(suspects, scans);
    ranking_free(&ranking);
}
