#include "source_text.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "driver/support/support.h"

enum { LARGEST_SOURCE = 4 << 20 };

/* Only ASCII is kept, which also makes UTF-16 readable. */
static char *read_ascii(const char *path)
{
    char *text = new_array(LARGEST_SOURCE + 1, 1);
    FILE *file = fopen(path, "rb");
    size_t length = 0;
    for (int byte = 0; file && length < LARGEST_SOURCE && (byte = getc(file)) != EOF;)
        if (byte == '\n' || byte == '\t' || (byte >= ' ' && byte < 0x7F))
            text[length++] = (char)(byte == '\t' ? ' ' : byte);
    if (file)
        fclose(file);
    return resize_array(text, length + 1, 1);
}

static char *end_of_literal(char *text)
{
    char quote = *text++;
    for (; *text && *text != quote && *text != '\n'; text++)
        text += text[0] == '\\' && text[1];
    return text + (*text == quote);
}

static void blank_comments(char *text)
{
    while (*text) {
        char *end = text;
        if (starts_with(text, "//"))
            end = text + strcspn(text, "\n");
        else if (starts_with(text, "/*"))
            end = strstr(text + 2, "*/") ? strstr(text + 2, "*/") + 2 : text + strlen(text);
        else
            text = *text == '"' || *text == '\'' ? end_of_literal(text) : text + 1;
        for (; text < end; text++)
            *text = *text == '\n' ? '\n' : ' ';
    }
}

struct source_text *source_text_read(const char *path)
{
    struct source_text *file = new_array(1, sizeof *file);
    file->path = new_string("%s", path);
    file->text = read_ascii(path);
    blank_comments(file->text);
    size_t count = 1;
    for (const char *next = file->text; *next; next++)
        count += *next == '\n';
    file->lines = new_array(count, sizeof *file->lines);
    for (char *rest = file->text, *line = strsep(&rest, "\n"); line; line = strsep(&rest, "\n")) {
        for (char *end = line + strlen(line); end > line && end[-1] == ' ';)
            *--end = '\0';
        file->lines[file->count++] = line + strspn(line, " ");
    }
    return file;
}

void source_text_free(struct source_text *file)
{
    free(file->path);
    free(file->text);
    free((void *)file->lines);
    free(file);
}

const char *source_line(const struct source_text *file, unsigned number)
{
    return file && number - 1 < file->count ? file->lines[number - 1] : "";
}

bool starts_with_word(const char *line, const char *word)
{
    line += strspn(line, "} ");
    return starts_with(line, word) && !isalnum((unsigned char)line[strlen(word)]) &&
           line[strlen(word)] != '_';
}

bool is_condition(const char *line)
{
    return starts_with_word(line, "if") || starts_with_word(line, "else") ||
           starts_with_word(line, "while") || starts_with_word(line, "for") ||
           starts_with_word(line, "switch");
}

static bool leaves_the_path(const char *line)
{
    return is_condition(line) || strchr(line, '}') || starts_with_word(line, "return") ||
           starts_with_word(line, "break") || starts_with_word(line, "continue") ||
           starts_with_word(line, "goto");
}

unsigned line_that_follows(const struct source_text *file, unsigned number)
{
    if (leaves_the_path(source_line(file, number)))
        return 0;
    for (number++; number <= file->count; number++) {
        const char *line = source_line(file, number);
        if (*line == '}' || *line == '#' || starts_with_word(line, "else"))
            return 0;
        if (*line)
            return number;
    }
    return 0;
}
