#include "words.h"

#include <stdlib.h>

#include "support.h"

void words_add(struct words *words, const char *format, ...)
{
    words->items = resize_array(words->items, words->count + 2, sizeof *words->items);
    va_list arguments;
    va_start(arguments, format);
    words->items[words->count++] = new_string_from(format, arguments);
    va_end(arguments);
    words->items[words->count] = NULL;
}

void words_add_all(struct words *words, const char *const *list)
{
    for (; list && *list; list++)
        words_add(words, "%s", *list);
}

bool words_split(struct words *words, const char *text)
{
    static const char SPACES[] = " \t\r\n";
    char *word = new_string("%s", text);
    char quote = '\0';
    while (*(text += strspn(text, SPACES))) {
        int length = 0;
        for (; *text && (quote || !strchr(SPACES, *text)); text++) {
            if (quote ? *text == quote : *text == '"' || *text == '\'') {
                quote ^= *text;
                continue;
            }
            text += *text == '\\' && quote != '\'' && text[1];
            word[length++] = *text;
        }
        words_add(words, "%.*s", length, word);
    }
    free(word);
    return !quote;
}

void words_free(struct words *words)
{
    for (size_t i = 0; i < words->count; i++)
        free(words->items[i]);
    free(words->items);
    *words = (struct words){0};
}
