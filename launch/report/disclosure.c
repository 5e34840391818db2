#include "disclosure.h"

#include "driver/support/support.h"
#include "launch/build/handout.h"

static enum disclosure most_disclosed = DISCLOSE_REPAIR;

void limit_disclosure(const char *level)
{
    struct words levels = words_of("%t", HINT_LEVELS);
    for (enum disclosure it = DISCLOSE_NOTHING; it < levels.count; it++)
        if (same_text(levels.items[it], level))
            most_disclosed = it;
    words_free(&levels);
}

bool may_disclose(enum disclosure level)
{
    return level <= most_disclosed;
}
