/* Extra scrutiny in a rerun, to find where damage began. */
#ifndef LAUNCH_FOCUS_H
#define LAUNCH_FOCUS_H

#include "driver/replay/check.h"

struct focus {
    enum {
        FOCUS_PAYLOAD_BYTE, /* look at one byte of one block after every step */
        FOCUS_GUARD_BYTE,   /* the same for one byte past the break */
        FOCUS_SWEEP,        /* look at everything just before the moment, and stop there */
        FOCUS_DEBUGGER,     /* call mdriver_stop just before the moment */
    } kind;
    struct moment at;
    uint32_t block;
    size_t byte;
};

/* There is one focus at a time. */
void set_focus(struct check_plan *plan, struct focus wanted);
struct focus last_focus(void);

#endif
