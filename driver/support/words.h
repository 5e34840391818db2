/* A growing list of strings, such as a command line. It starts out zeroed, and owns them. */
#ifndef DRIVER_WORDS_H
#define DRIVER_WORDS_H

#include <stdbool.h>
#include <stddef.h>

struct words {
    char **items; /* ends in NULL, unless it is NULL itself */
    size_t count;
};

__attribute__((format(printf, 2, 3))) void words_add(struct words *words, const char *format, ...);

/* list ends in NULL, and may be NULL. */
void words_add_all(struct words *words, const char *const *list);

/* Adds the words of text, with quotes and backslashes as in sh. False if a quote stays open. */
bool words_split(struct words *words, const char *text);
void words_free(struct words *words);

bool words_hold(const struct words *words, const char *word);

/* For the caller to free. */
char *words_join(const struct words *words, const char *between);

/* Of the last word of the form NAME=VALUE. NULL if there is none. */
const char *words_value(const struct words *words, const char *name);

/* Whether the word is one of those in the list, which has spaces between them. */
bool list_holds(const char *list, const char *word);

static inline const char *const *words_list(const struct words *words)
{
    return (const char *const *)words->items;
}

static inline void words_extend(struct words *words, struct words more)
{
    words_add_all(words, words_list(&more));
}

#endif
