/*
 * The weights are a logistic fit, rounded, to one-line mistakes planted in some thirty allocators.
 * `make bench-diagnosis` measures a change to them or to the clues.
 */
#include "weights.h"

enum situation {
    BAD_TAG,
    BAD_LIST,
    BAD_ACCESS,
    BAD_AMOUNT,
    STALE_STATIC,
    JUNK_READ,
    BAD_FLAG,
    WILD_WRITE,
    SITUATIONS
};

static const double WEIGHTS[CLUES] = {
    [CLUE_WROTE] = 0.1,
    [CLUE_WROTE_1] = -0.1,
    [CLUE_WROTE_2] = 0.3,
    [CLUE_WROTE_EARLIER] = 1.3,
    [CLUE_WROTE_EARLIER_1] = 0.1,
    [CLUE_PARTNER] = 0.3,
    [CLUE_PARTNER_1] = 0.6,
    [CLUE_PARTNER_2] = 0.4,
    [CLUE_SIBLING] = 1.5,
    [CLUE_SIBLING_1] = -0.1,
    [CLUE_SIBLING_2] = 0.1,
    [CLUE_JUNK] = 0.1,
    [CLUE_JUNK_1] = 0.4,
    [CLUE_JUNK_2] = 1.0,
    [CLUE_ALSO] = 2.7,
    [CLUE_ALSO_1] = 0.1,
    [CLUE_ALSO_2] = 0.5,
    [CLUE_ROOTS] = -1.0,
    [CLUE_ROOTS_1] = -0.4,
    [CLUE_ROOTS_2] = -0.6,
    [CLUE_READ] = 0.1,
    [CLUE_READ_1] = 0.4,
    [CLUE_READ_2] = 0.8,
    [CLUE_STOPPED] = -0.2,
    [CLUE_STOPPED_1] = 0.6,
    [CLUE_STOPPED_2] = -0.6,
    [CLUE_FED] = 1.0,
    [CLUE_FED_1] = 1.0,
    [CLUE_FED_2] = 0.2,
    [CLUE_STRAY] = -0.3,
    [CLUE_STRAY_1] = 0.7,
    [CLUE_STRAY_2] = -0.2,
    [CLUE_FUTILE] = 0.8,
    [CLUE_FUTILE_1] = 0.3,
    [CLUE_FUTILE_2] = -0.2,
    [CLUE_GREW] = -0.6,
    [CLUE_GREW_1] = -0.5,
    [CLUE_GREW_2] = 0.2,
    [CLUE_STORES] = -0.1,
    [CLUE_STORES_1] = 1.2,
    [CLUE_STORES_2] = 0.2,
    [CLUE_RAN] = 0.1,
    [CLUE_RAN_FIRST] = 0.3,
    [CLUE_RAN_LATE] = 0.9,
    [CLUE_COMMON] = -0.5,
    [CLUE_TELLING] = 0.7,
    [CLUE_RAN_AT_END] = -0.3,
    [CLUE_FRESH] = 1.9,
    [CLUE_FRESH_FUNCTION] = 1.6,
    [CLUE_TELLING_FUNCTION] = 0.2,
    [CLUE_ONE_WAY] = 2.2,
    [CLUE_WARNED] = 0.5,
    [CLUE_WARNED_NAME] = 1.9,
    [CLUE_ALWAYS_BEFORE] = 3.5,
    [CLUE_ENTRY_COMPUTES] = 0.8,
    [CLUE_SETS_NAME] = 1.2,
    [CLUE_GUARDS] = 1.1,
    [CLUE_DECIDES] = -0.2,
    [CLUE_LEAVES] = -0.3,
    [CLUE_ABOVE_BLAME] = -0.5,
    [CLUE_BELOW_BLAME] = -0.2,
    [CLUE_USES_REQUEST] = -0.6,
    [CLUE_SERVES] = 0.3,
    [CLUE_IN_INIT] = -1.1,
    [CLUE_IN_ENTRY] = -0.6,
    [CLUE_CONDITION] = -0.6,
    [CLUE_COMPUTES] = 1.4,
    [CLUE_RETURNS] = -0.4,
};

/* What is added to those in each situation. */
static const double CORRECTIONS[SITUATIONS][CLUES] = {
    [BAD_TAG] = {[CLUE_WROTE_1] = -0.2,
                 [CLUE_WROTE_EARLIER] = 0.4,
                 [CLUE_PARTNER] = 1.2,
                 [CLUE_PARTNER_1] = 0.6,
                 [CLUE_SIBLING] = -0.2,
                 [CLUE_SIBLING_1] = -0.2,
                 [CLUE_ALSO] = 0.3,
                 [CLUE_ALSO_1] = 0.4,
                 [CLUE_STRAY] = -0.2,
                 [CLUE_FUTILE] = 0.2,
                 [CLUE_STORES] = -0.2,
                 [CLUE_STORES_1] = 0.3,
                 [CLUE_RAN] = 1.0,
                 [CLUE_RAN_FIRST] = 0.3,
                 [CLUE_COMMON] = -0.2,
                 [CLUE_TELLING] = 0.2,
                 [CLUE_RAN_AT_END] = -0.3,
                 [CLUE_FRESH] = 0.3,
                 [CLUE_FRESH_FUNCTION] = 0.4,
                 [CLUE_TELLING_FUNCTION] = -0.2,
                 [CLUE_ONE_WAY] = 0.3,
                 [CLUE_WARNED] = 0.4,
                 [CLUE_WARNED_NAME] = -0.2,
                 [CLUE_ALWAYS_BEFORE] = 0.3,
                 [CLUE_ENTRY_COMPUTES] = 0.2,
                 [CLUE_SETS_NAME] = 0.2,
                 [CLUE_DECIDES] = -0.2,
                 [CLUE_LEAVES] = 0.2,
                 [CLUE_ABOVE_BLAME] = -0.3,
                 [CLUE_BELOW_BLAME] = 0.3,
                 [CLUE_USES_REQUEST] = 0.3,
                 [CLUE_BESIDE] = 0.5,
                 [CLUE_SERVES] = -0.4,
                 [CLUE_IN_INIT] = -0.5,
                 [CLUE_IN_ENTRY] = -0.3},
    [BAD_LIST] = {[CLUE_PARTNER] = -0.2,      [CLUE_SIBLING] = 0.2,
                  [CLUE_SIBLING_2] = 0.2,     [CLUE_ALSO] = 0.5,
                  [CLUE_ROOTS] = 0.8,         [CLUE_RAN] = 0.4,
                  [CLUE_RAN_FIRST] = 0.5,     [CLUE_RAN_LATE] = -0.2,
                  [CLUE_COMMON] = -0.2,       [CLUE_TELLING] = 0.3,
                  [CLUE_RAN_AT_END] = -0.2,   [CLUE_FRESH_FUNCTION] = -0.2,
                  [CLUE_ONE_WAY] = 0.8,       [CLUE_WARNED] = -0.3,
                  [CLUE_ALWAYS_BEFORE] = 0.3, [CLUE_ENTRY_COMPUTES] = -0.4,
                  [CLUE_LEAVES] = -0.3,       [CLUE_LEAVES_ENTRY] = -0.2,
                  [CLUE_BELOW_BLAME] = 0.5,   [CLUE_SERVES] = -0.2,
                  [CLUE_IN_INIT] = -0.6,      [CLUE_IN_ENTRY] = -0.3,
                  [CLUE_CONDITION] = 0.4,     [CLUE_COMPUTES] = -0.6,
                  [CLUE_RETURNS] = -0.4},
    [BAD_ACCESS] =
        {[CLUE_WROTE_EARLIER] = 0.4, [CLUE_JUNK] = -0.2,          [CLUE_READ] = 1.3,
         [CLUE_STOPPED_1] = 0.2,     [CLUE_FED_1] = -0.2,         [CLUE_FUTILE] = 0.4,
         [CLUE_STORES] = 0.7,        [CLUE_STORES_1] = -0.4,      [CLUE_RAN] = 0.2,
         [CLUE_RAN_FIRST] = -0.4,    [CLUE_RAN_LATE] = 0.3,       [CLUE_COMMON] = -0.2,
         [CLUE_RAN_AT_END] = 0.2,    [CLUE_FRESH_FUNCTION] = 0.3, [CLUE_TELLING_FUNCTION] = -0.2,
         [CLUE_ONE_WAY] = -0.4,      [CLUE_WARNED] = 0.3,         [CLUE_WARNED_NAME] = 0.2,
         [CLUE_ALWAYS_BEFORE] = 0.2, [CLUE_GUARDS] = 0.3,         [CLUE_DECIDES] = -0.3,
         [CLUE_ABOVE_BLAME] = 0.4,   [CLUE_BELOW_BLAME] = -0.3,   [CLUE_USES_REQUEST] = -0.3,
         [CLUE_BESIDE] = -0.2,       [CLUE_IN_INIT] = 0.4,        [CLUE_IN_ENTRY] = -0.2,
         [CLUE_COMPUTES] = 0.2},
    [BAD_AMOUNT] = {[CLUE_ALSO] = 0.2,
                    [CLUE_FED_1] = 0.2,
                    [CLUE_STORES] = -0.4,
                    [CLUE_RAN_FIRST] = 0.2,
                    [CLUE_COMMON] = 0.3,
                    [CLUE_TELLING] = 0.2,
                    [CLUE_RAN_AT_END] = 0.2,
                    [CLUE_TELLING_FUNCTION] = -0.5,
                    [CLUE_ONE_WAY] = -0.2,
                    [CLUE_WARNED] = -0.2,
                    [CLUE_WARNED_NAME] = 0.2,
                    [CLUE_ALWAYS_BEFORE] = -0.3,
                    [CLUE_ENTRY_COMPUTES] = 0.9,
                    [CLUE_SETS_NAME] = 0.2,
                    [CLUE_GUARDS] = 0.2,
                    [CLUE_DECIDES] = 0.2,
                    [CLUE_CALLED_FOR_NAME] = 0.2,
                    [CLUE_LEAVES] = 0.3,
                    [CLUE_BELOW_BLAME] = -0.3,
                    [CLUE_USES_REQUEST] = 0.8,
                    [CLUE_BESIDE] = -0.2,
                    [CLUE_SERVES] = 0.3,
                    [CLUE_IN_ENTRY] = 0.2,
                    [CLUE_CONDITION] = -0.2,
                    [CLUE_COMPUTES] = 0.6,
                    [CLUE_RETURNS] = 0.4},
    [STALE_STATIC] = {[CLUE_IN_INIT] = 4.0, [CLUE_CONDITION] = 0.2},
    [JUNK_READ] = {[CLUE_SIBLING] = 1.4,
                   [CLUE_SIBLING_1] = 0.9,
                   [CLUE_JUNK_2] = 0.2,
                   [CLUE_READ] = 0.5,
                   [CLUE_STOPPED_2] = -0.3,
                   [CLUE_FED] = 0.3,
                   [CLUE_FED_1] = 0.3,
                   [CLUE_FUTILE_1] = -0.3,
                   [CLUE_GREW] = -0.3,
                   [CLUE_GREW_1] = -0.2,
                   [CLUE_STORES] = 0.4,
                   [CLUE_STORES_1] = 0.4,
                   [CLUE_STORES_2] = -0.3,
                   [CLUE_RAN_FIRST] = -0.4,
                   [CLUE_RAN_LATE] = -0.2,
                   [CLUE_TELLING] = -0.4,
                   [CLUE_TELLING_FUNCTION] = -0.2,
                   [CLUE_WARNED_NAME] = 0.2,
                   [CLUE_ENTRY_COMPUTES] = 0.8,
                   [CLUE_LEAVES] = -0.2,
                   [CLUE_ABOVE_BLAME] = -0.3,
                   [CLUE_BESIDE] = -0.4,
                   [CLUE_IN_INIT] = 0.2,
                   [CLUE_IN_ENTRY] = -0.3,
                   [CLUE_CONDITION] = -0.4,
                   [CLUE_COMPUTES] = 0.3,
                   [CLUE_RETURNS] = -0.4},
    [BAD_FLAG] = {[CLUE_WROTE_2] = 0.2,
                  [CLUE_ALSO_2] = 0.3,
                  [CLUE_READ_1] = 0.2,
                  [CLUE_STORES_2] = 0.4,
                  [CLUE_RAN_FIRST] = 0.2,
                  [CLUE_RAN_LATE] = 0.3,
                  [CLUE_COMMON] = 0.2,
                  [CLUE_TELLING] = 0.4,
                  [CLUE_TELLING_FUNCTION] = 0.5,
                  [CLUE_ENTRY_COMPUTES] = -0.2,
                  [CLUE_LEAVES_ENTRY] = 1.6,
                  [CLUE_ABOVE_BLAME] = -0.3,
                  [CLUE_SERVES] = -0.2,
                  [CLUE_IN_ENTRY] = 0.8,
                  [CLUE_COMPUTES] = -0.3,
                  [CLUE_RETURNS] = 0.2},
    [WILD_WRITE] =
        {[CLUE_WROTE] = -0.2,           [CLUE_WROTE_1] = -0.2,    [CLUE_JUNK] = 0.2,
         [CLUE_JUNK_1] = 0.2,           [CLUE_JUNK_2] = 0.2,      [CLUE_ALSO] = -0.2,
         [CLUE_ALSO_1] = -0.2,          [CLUE_READ_2] = 0.2,      [CLUE_FUTILE] = -0.3,
         [CLUE_GREW_2] = 0.2,           [CLUE_STORES] = -0.5,     [CLUE_STORES_1] = -0.2,
         [CLUE_RAN_FIRST] = -0.3,       [CLUE_TELLING] = -0.6,    [CLUE_RAN_AT_END] = -0.2,
         [CLUE_TELLING_FUNCTION] = 0.6, [CLUE_WARNED] = -0.3,     [CLUE_ALWAYS_BEFORE] = 0.3,
         [CLUE_DECIDES] = 0.2,          [CLUE_ABOVE_BLAME] = 0.2, [CLUE_BELOW_BLAME] = -0.2,
         [CLUE_BESIDE] = 0.3,           [CLUE_SERVES] = 0.7,      [CLUE_IN_INIT] = 0.4,
         [CLUE_CONDITION] = -0.2,       [CLUE_COMPUTES] = 0.7},
};

static enum situation situation_of(const struct fault *cause)
{
    switch (cause->kind) {
    case FAULT_STALE_STATIC:
        return STALE_STATIC;
    case FAULT_BAD_ROOT:
    case FAULT_BAD_LINK:
    case FAULT_LOOP:
    case FAULT_NO_WAY_BACK:
    case FAULT_UNLISTED:
        return BAD_LIST;
    case FAULT_LONG_COPY:
    case FAULT_SHORT_COPY:
    case FAULT_LOST_DATA:
    case FAULT_LIBC_POINTER:
    case FAULT_TOO_SMALL:
    case FAULT_CRAMPED:
        return BAD_AMOUNT;
    case FAULT_MARKED_FREE:
    case FAULT_STILL_USED:
        return BAD_FLAG;
    case FAULT_WROTE_PAYLOAD:
    case FAULT_WROTE_OUTSIDE:
        return WILD_WRITE;
    case FAULT_BAD_READ:
        return cause->held.state == WORD_STORED ? BAD_ACCESS : JUNK_READ;
    default:
        return is_heap_fault(cause->kind) ? BAD_TAG : BAD_ACCESS;
    }
}

double weigh_clues(const struct clues *clues, const struct fault *cause)
{
    const double *corrections = CORRECTIONS[situation_of(cause)];
    double sum = 0;
    for (int clue = 0; clue < CLUES; clue++)
        sum += (WEIGHTS[clue] + corrections[clue]) * clues->of[clue];
    return sum;
}
