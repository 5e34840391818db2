/* From the traces that failed to their causes: shrinks, watches, and groups them. */
#ifndef INSPECT_INVESTIGATE_H
#define INSPECT_INVESTIGATE_H

#include "driver/replay/job.h"
#include "finding.h"
#include "inspect/watch/study.h"

/* What a trace shows as it is: the kind of its first fault, and the function that caused it. */
struct fault_place {
    enum fault_kind kind;
    const struct routine *routine;
};

struct inquiry {
    struct job job;          /* a quiet one that fails */
    struct failure as_found; /* by that job, before it was traced back */
    bool is_made_up;         /* by a search, and cut down; it is reported by itself */

    /* The results. */
    struct fault_place first_fault;
    size_t leader;           /* the first inquiry with the same cause, which may be this one */
    struct finding *finding; /* of a leader; or NULL, and then there is a reason */
    const char *reason;
    const char *lack_of_32_bits; /* why this machine cannot test a hint about them, or NULL */
};

/* Without a study, or where it cannot help, failures of one kind at one place are one cause. */
void investigate(const struct lab *lab, struct study *study, struct inquiry *inquiries,
                 size_t count);

#endif
