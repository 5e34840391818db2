/*
 * `make weights` wrote this, from 641 mistakes. With each allocator left out in turn, 57% were near
 * the likeliest line. Beside each weight is what its clue adds to the log of a mistake's chance
 * there. A clue that adds nothing should be removed.
 */
#include "clues.h"

const float CLUE_WEIGHTS[CLUES] = {
    +2.7F, /* deed 0: +0.017 */
    +3.3F, /* deed 1: +0.013 */
    +3.3F, /* deed 2: +0.049 */
    +1.8F, /* deed 3: +0.013 */
    +2.1F, /* deed 4: +0.049 */
    +2.4F, /* deed 5: +0.022 */
    +3.6F, /* deed 6: +0.026 */
    +2.3F, /* deed 7: +0.012 */
    +1.7F, /* deed 8: +0.006 */
    +1.1F, /* clue 9: +0.014 */
    +1.6F, /* clue 10: +0.011 */
    -1.6F, /* clue 11: +0.023 */
    +4.7F, /* clue 12: +0.053 */
    +3.9F, /* clue 13: +0.012 */
    +1.3F, /* clue 14: +0.037 */
    -1.9F, /* clue 15: +0.012 */
};
