#include "study.h"

bool study_open(struct study *study, const struct check_plan *plan)
{
    if (!study->was_opened && !study->obstacle) {
        study->warnings = subject_of(plan)->facts.warnings;
        study->obstacle = session_open(&study->session, plan,
                                       study->skims ? PURPOSE_SKIM : PURPOSE_WATCH, study->edited);
        study->layout = (struct layout){subject_of(plan)->traits.memory, plan->allocator->alignment,
                                        .header = 0};
        study->was_opened = true;
    }
    if (study->obstacle)
        return false;
    study->session.tape->conditions.filling = plan->filling;
    study->session.tape->conditions.break_room = plan->break_room;
    return true;
}

bool study_play(struct study *study, uint64_t branches)
{
    if (!session_play(&study->session, branches))
        study->obstacle = "the watched build did not get through its runs";
    else if (study->map.tape)
        code_map_update(&study->map);
    else
        code_map_open(&study->map, session_program(&study->session), study->session.tape);
    study->map.warnings = study->warnings;
    return !study->obstacle;
}

void study_rewind(struct study *study)
{
    struct tape *tape = study->session.tape;
    tape->run_count = tape->request_count = tape->event_count = 0;
    for (uint32_t site = 0; site < tape->site_count; site++)
        tape->sites[site].accesses = 0;
}

bool study_learn_layout(struct study *study, const struct check_plan *plan)
{
    if (!study_open(study, plan))
        return false;
    study_rewind(study);
    if (study->layout.was_inferred)
        return true;
    session_order_probes(&study->session, PASS_FIRST, false);
    if (!study_play(study, USUAL_BRANCHES))
        return false;
    infer_layout(&study->layout, &study->map);
    study_rewind(study);
    return true;
}

void study_close(struct study *study)
{
    if (study->map.tape)
        code_map_close(&study->map);
    if (study->was_opened)
        session_close(&study->session);
}
