/* Tries a failing file at the other word size, since it may have been written for that. */
#ifndef INSPECT_OTHER_WIDTH_H
#define INSPECT_OTHER_WIDTH_H

#include "launch/subject/subject.h"
#include "launch/support/words.h"

enum width_verdict { WIDTH_NOT_TRIED, WIDTH_FAILS_TOO, WIDTH_PASSES };

static inline unsigned other_bits(void)
{
    return sizeof(void *) == 4 ? 64 : 32;
}

/* options are those that bear on a failure. The other driver is built on the first call. */
enum width_verdict try_other_width(const struct subject *subject, const struct words *options,
                                   const char *trace_path);

/* What this machine needs for 32 bits, or NULL. A file that does not compile is not its fault. */
const char *lack_of_32_bits(const struct subject *subject);

#endif
