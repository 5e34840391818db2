/* The sentences of one piece of advice. */
#ifndef INSPECT_TIP_WORDS_H
#define INSPECT_TIP_WORDS_H

#include "advice.h"

struct tip_words {
    char *name, *gain, *remedy, *reason;
    const char *effort;
    struct words traces;
    const struct code_line *place; /* or NULL */
};

struct tip_words word_tip(const struct tip *tip, const struct advice *advice);
void tip_words_free(struct tip_words *words);

#endif
