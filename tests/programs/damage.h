/* For testing a checker. Include it after the variant. */
#ifndef TESTS_DAMAGE_H
#define TESTS_DAMAGE_H

#include "expect.h"

static inline void expect_verdict_at(const char *words, const char *file, int line)
{
    const char *found = check_heap().broken;
    expect_text_at(found && strstr(found, words) ? words
                   : found                       ? found
                                                 : "sound",
                   words, file, line);
}

#define EXPECT_VERDICT(words) expect_verdict_at((words), __FILE__, __LINE__)

/* Sets place to value, expects the checker to say these words, and undoes it. */
#define EXPECT_CAUGHT(place, value, words)                                                         \
    do {                                                                                           \
        __typeof__(place) saved = (place);                                                         \
        (place) = (value);                                                                         \
        EXPECT_VERDICT(words);                                                                     \
        (place) = saved;                                                                           \
        EXPECT_VERDICT("sound");                                                                   \
    } while (0)

#endif
