/* Common causes, each tested by a rerun in which only one thing differs. */
#ifndef INSPECT_HINTS_H
#define INSPECT_HINTS_H

#include "driver/replay/job.h"
#include "driver/support/json.h"
#include "finding.h"

enum hint {
    HINT_CUT_POINTER = 1 << 0,
    HINT_WIDE_LINKS = 1 << 1,
    HINT_STALE_STATICS = 1 << 2,
    HINT_NEEDS_ZEROS = 1 << 3,
    HINT_MOSTLY_FREE = 1 << 4,
};

/* Every hint that a rerun bears out, and that the finding, if any, does not contradict. */
unsigned find_hints(const struct job *job, const struct failure *failure,
                    const struct finding *finding);

/* lack_of_32_bits says why this machine cannot test a hint about them, or is NULL. */
void report_hints(FILE *out, unsigned hints, const struct failure *failure,
                  const char *lack_of_32_bits);
void report_hints_as_json(struct json *json, unsigned hints);

#endif
