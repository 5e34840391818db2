/*
 * `make weights` wrote this, from 638 mistakes. With each allocator left out in turn, 53% were near
 * the likeliest line. Beside each weight is what its clue adds to the log of a mistake's chance
 * there. A clue that adds nothing should be removed.
 */
#include "clues.h"

const float CLUE_WEIGHTS[CLUES] = {
    +2.3F, /* deed 0: +0.013 */
    +3.3F, /* deed 1: +0.004 */
    +2.6F, /* deed 2: +0.031 */
    +2.0F, /* deed 3: +0.041 */
    +2.3F, /* deed 4: +0.004 */
    +7.6F, /* clue 9: +0.125 */
    -2.0F, /* clue 10: +0.014 */
};
