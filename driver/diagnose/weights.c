#include "clues.h"
const float CLUE_WEIGHTS[CLUES] = {2.6F, 3.6F, 3.1F, 1.6F, 2.0F, 1.3F, 3.4F, 2.4F,
                                   1.0F, 1.1F, 1.3F, 0.5F, 4.6F, 3.2F, 1.2F, -1.8F};
