/* The C tests' harness. Each test prints one line, which tests/run counts. */
#ifndef TESTS_EXPECT_H
#define TESTS_EXPECT_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *current_test = "start";

static inline void expect_at(bool holds, const char *claim, const char *file, int line)
{
    if (holds)
        return;
    printf("FAIL %s: %s:%d: %s\n", current_test, file, line, claim);
    exit(EXIT_FAILURE);
}

static inline void expect_text_at(const char *found, const char *wanted, const char *file, int line)
{
    if (strcmp(found, wanted) != 0)
        printf("wanted: %s\nfound:  %s\n", wanted, found);
    expect_at(strcmp(found, wanted) == 0, "the texts are equal", file, line);
}

/* A program sets this if a test that is run alone needs those before it. */
static bool tests_build_on_each_other;

static inline void run_test(void (*test)(void), const char *name)
{
    const char *only = getenv("ONLY_TEST");
    bool is_wanted = !only || !*only || strcmp(only, name) == 0;
    current_test = name;
    if (is_wanted || tests_build_on_each_other)
        test();
    if (is_wanted)
        printf("ok %s\n", name);
    fflush(stdout);
}

#define EXPECT(claim) expect_at((claim), #claim, __FILE__, __LINE__)
#define EXPECT_TEXT(found, wanted) expect_text_at((found), (wanted), __FILE__, __LINE__)
#define RUN(test) run_test((test), #test)

/* Builds up a description, word by word, for EXPECT_TEXT. */
struct sentence {
    char text[512];
};

static inline void add_word(struct sentence *words, const char *format, size_t number)
{
    size_t length = strlen(words->text);
    if (length > 0)
        words->text[length++] = ' ';
    snprintf(words->text + length, sizeof words->text - length - 1, format, number);
}

static inline uint32_t random_below(uint64_t *state, uint32_t limit)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(*state >> 33) % limit;
}

static inline bool is_filled(const void *memory, int byte, size_t size)
{
    const unsigned char *bytes = memory;
    return size == 0 ||
           (bytes && bytes[0] == (unsigned char)byte && memcmp(bytes, bytes + 1, size - 1) == 0);
}

#endif
