/*
 * `make weights` wrote this, from 644 mistakes. With each allocator left out in turn, 54% were near
 * the likeliest line. Beside each weight is what its clue adds to the log of a mistake's chance
 * there. A clue that adds nothing should be removed.
 */
#include "clues.h"

const float CLUE_WEIGHTS[CLUES] = {
    +2.5F, /* deed 0: +0.017 */
    +3.1F, /* deed 1: +0.015 */
    +2.9F, /* deed 2: +0.042 */
    +2.2F, /* deed 3: +0.058 */
    +2.4F, /* deed 4: +0.018 */
    +9.4F, /* clue 5: +0.635 */
    -2.4F, /* clue 6: +0.026 */
};
