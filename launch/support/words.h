/* Text that is put together in memory: as a stream, or as a list of words. */
#ifndef LAUNCH_WORDS_H
#define LAUNCH_WORDS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>

static inline bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

/* Text that is printed into memory. It must stay where it is while it is open. */
struct transcript {
    FILE *stream;
    char *text;
    size_t length;
};

/* Both die when memory runs out. The text is for the caller to free. */
FILE *transcript_open(struct transcript *transcript);
char *transcript_close(struct transcript *transcript);

/* Such as a command line. It starts out zeroed, and owns its strings. */
struct words {
    char **items; /* ends in NULL, unless it is NULL itself */
    size_t count;
};

__attribute__((format(printf, 2, 3))) void words_add(struct words *words, const char *format, ...);

/*
 * Adds the words of a form such as "%w -c -I%s %t". %s is a string, which stays within its word
 * whatever it holds. %w is a struct words, and %t a string that is split as in sh.
 */
void words_put(struct words *words, const char *form, ...);
struct words words_of(const char *form, ...);

/* Adds the words of text, with quotes and backslashes as in sh. False if a quote stays open. */
bool words_split(struct words *words, const char *text);
void words_free(struct words *words);

void words_sort(struct words *words);
bool words_hold(const struct words *words, const char *word);

/* For the caller to free. */
char *words_join(const struct words *words, const char *between);

/* Of the last word of the form NAME=VALUE. NULL if there is none. */
const char *words_value(const struct words *words, const char *name);

/* Whether the word is one of those in the list, which has spaces between them. */
bool list_holds(const char *list, const char *word);

size_t count_lines(const char *text);

/* Whether a shell takes it as it is. */
bool is_plain_word(const char *text);

/* As one word of a shell command, with no control character in it but a newline. */
void print_shell_word(FILE *out, const char *text);

/* A copy of any array, for the caller to free. NULL for NULL. */
void *copy_array(const void *array, size_t count, size_t size);

#endif
