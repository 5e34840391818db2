/*
 * `make weights` wrote this, from 641 mistakes. With each allocator left out in turn, 60% were near
 * the likeliest line. Beside each weight is what its clue adds to the log of a mistake's chance
 * there. A clue that adds nothing should be removed.
 */
#include "clues.h"

const float CLUE_WEIGHTS[CLUES] = {
    +2.3F, /* deed 0: +0.014 */
    +2.6F, /* deed 1: +0.004 */
    +3.2F, /* deed 2: +0.045 */
    +2.4F, /* deed 4: +0.067 */
    +2.5F, /* deed 5: +0.021 */
    +4.2F, /* deed 6: +0.048 */
    +1.2F, /* clue 9: +0.016 */
    +1.4F, /* clue 10: +0.003 */
    -1.3F, /* clue 11: +0.013 */
    +4.9F, /* clue 12: +0.058 */
    -1.7F, /* clue 15: +0.008 */
};
