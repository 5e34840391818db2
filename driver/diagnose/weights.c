#include "weights.h"
double weigh_clues(const struct clues *clues, const struct fault *cause)
{
    (void)cause;
    return clues->of[CLUE_TELLING] + clues->of[CLUE_COMMON] + clues->of[CLUE_WROTE] +
           clues->of[CLUE_PARTNER];
}
