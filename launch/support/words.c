#include "words.h"

#include <stdlib.h>

#include "driver/support/support.h"

FILE *transcript_open(struct transcript *transcript)
{
    transcript->stream = open_memstream(&transcript->text, &transcript->length);
    if (!transcript->stream)
        die("out of memory");
    return transcript->stream;
}

char *transcript_close(struct transcript *transcript)
{
    if (fclose(transcript->stream) != 0)
        die("out of memory");
    return transcript->text;
}

void words_add(struct words *words, const char *format, ...)
{
    words->items = resize_array(words->items, words->count + 2, sizeof *words->items);
    va_list arguments;
    va_start(arguments, format);
    words->items[words->count++] = new_string_from(format, arguments);
    va_end(arguments);
    words->items[words->count] = NULL;
}

static void put_form(struct words *words, const char *form, va_list arguments)
{
    for (const char *end = form; *(form = end + strspn(end, " "));) {
        end = form + strcspn(form, " ");
        if (starts_with(form, "%w")) {
            struct words list = va_arg(arguments, struct words);
            for (size_t i = 0; i < list.count; i++)
                words_add(words, "%s", list.items[i]);
        } else if (starts_with(form, "%t")) {
            words_split(words, va_arg(arguments, const char *));
        } else {
            struct transcript word;
            for (transcript_open(&word); form < end; form += 1 + (*form == '%'))
                fputs(*form == '%' ? va_arg(arguments, const char *) : (char[]){*form, '\0'},
                      word.stream);
            words_add(words, "%s", transcript_close(&word));
            free(word.text);
        }
    }
}

void words_put(struct words *words, const char *form, ...)
{
    va_list arguments;
    va_start(arguments, form);
    put_form(words, form, arguments);
    va_end(arguments);
}

struct words words_of(const char *form, ...)
{
    struct words words = {0};
    va_list arguments;
    va_start(arguments, form);
    put_form(&words, form, arguments);
    va_end(arguments);
    return words;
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

static int by_text(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

void words_sort(struct words *words)
{
    if (words->count > 0)
        qsort((void *)words->items, words->count, sizeof *words->items, by_text);
}

bool words_hold(const struct words *words, const char *word)
{
    for (size_t i = 0; i < words->count; i++)
        if (strcmp(words->items[i], word) == 0)
            return true;
    return false;
}

char *words_join(const struct words *words, const char *between)
{
    struct transcript text;
    transcript_open(&text);
    for (size_t i = 0; i < words->count; i++)
        fprintf(text.stream, "%s%s", i > 0 ? between : "", words->items[i]);
    return transcript_close(&text);
}

const char *words_value(const struct words *words, const char *name)
{
    for (size_t i = words->count; i-- > 0;)
        if (starts_with(words->items[i], name) && words->items[i][strlen(name)] == '=')
            return words->items[i] + strlen(name) + 1;
    return NULL;
}

bool list_holds(const char *list, const char *word)
{
    for (const char *at = strstr(list, word); at && *word; at = strstr(at + 1, word))
        if ((at == list || at[-1] == ' ') && (at[strlen(word)] == ' ' || !at[strlen(word)]))
            return true;
    return false;
}

void words_free(struct words *words)
{
    for (size_t i = 0; i < words->count; i++)
        free(words->items[i]);
    free(words->items);
    *words = (struct words){0};
}

bool is_plain_word(const char *text)
{
    static const char SAFE[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_./:+=-";
    return *text && text[strspn(text, SAFE)] == '\0';
}

void print_shell_word(FILE *out, const char *text)
{
    if (is_plain_word(text)) {
        fputs(text, out);
        return;
    }
    fputc('\'', out);
    for (; *text; text++) {
        if (*text == '\'')
            fputs("'\\''", out);
        else if (*text != '\n' && control_length(text))
            fprintf(out, "'\"$(printf '\\%03o')\"'", (unsigned char)*text);
        else
            fputc(*text, out);
    }
    fputc('\'', out);
}

void *copy_array(const void *array, size_t count, size_t size)
{
    return array ? memcpy(new_array(count, size), array, count * size) : NULL;
}

size_t count_lines(const char *text)
{
    size_t count = 0;
    for (; *text; text++)
        count += *text == '\n';
    return count;
}
