#include "source_text.h"

#include <stdio.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "launch/support/c_source.h"
#include "launch/support/files.h"

enum { LARGEST_SOURCE = 4 << 20, DEEPEST = 256 };

/* Only ASCII is, so that a byte is a column. */
static bool is_kept(char byte)
{
    return byte == '\n' || byte == '\t' || (byte >= ' ' && byte < 0x7F);
}

size_t offset_in_file(const char *bytes, size_t offset)
{
    size_t place = 0;
    for (; bytes[place] && (offset > 0 || !is_kept(bytes[place])); place++)
        offset -= is_kept(bytes[place]);
    return place;
}

static char *read_ascii(const char *path)
{
    char *text = read_source(path);
    char *end = text;
    for (const char *next = text; *next && end < text + LARGEST_SOURCE; next++)
        if (is_kept(*next))
            *end++ = (char)(*next == '\t' ? ' ' : *next);
    *end = '\0';
    return text;
}

/* Here an operator of several characters is one token. */
static size_t operator_length(const char *text)
{
    char pair[] = {text[0], text[1], '\0'};
    if (list_holds("<< >>", pair) && text[2] == '=')
        return 3;
    return text[1] && list_holds("-> ++ -- << >> <= >= == != && || += -= *= /= %= &= |= ^=", pair)
               ? 2
               : token_length(text);
}

static void blank_comments(char *text)
{
    for (size_t length = 0; *text; text += length) {
        length = token_length(text);
        for (size_t i = length; *text == '/' && length > 1 && i-- > 0;)
            text[i] = text[i] == '\n' ? '\n' : ' ';
    }
}

struct scanner {
    struct source_text *file;
    struct token *next;
    bool *skipped; /* by line */
};

static void add_token(struct scanner *scanner, const char *text, size_t length, unsigned line)
{
    struct words *spellings = &scanner->file->spellings;
    words_add(spellings, "%.*s", (int)length, text);
    *scanner->next = (struct token){spellings->items[spellings->count - 1],
                                    (size_t)(text - scanner->file->text), line, scanner->next};
    scanner->next++;
}

/* Marks the lines of the file that left something in that output of the preprocessor. */
static bool mark_lines_in(const char *output, const char *path, bool *marks, size_t count)
{
    char *text = read_file(output, NULL);
    struct marker marker = {"", 0, false};
    bool is_inside = false;
    for (char *rest = text, *line = NULL; (line = strsep(&rest, "\n"));) {
        if (read_marker(line, &marker))
            is_inside = same_file(marker.path, path);
        else if (marker.line++ < count && is_inside && line[strspn(line, " \t")])
            marks[marker.line - 1] = true;
    }
    bool was_there = text != NULL;
    free(text);
    return was_there;
}

/*
 * By line number, for the caller to free. The compiler has decided each #if: a branch that left
 * nothing in its output is skipped. If the file is in no output, none is.
 */
static bool *find_skipped_lines(const struct source_text *file, const char *build_folder)
{
    size_t count = file->lines.count + 1;
    bool *skipped = new_array(count, sizeof *skipped);
    bool *was_compiled = new_array(count, sizeof *was_compiled);
    for (size_t i = 0, is_there = build_folder != NULL; is_there; i++) {
        char *output = preprocessed_path(build_folder, i);
        is_there = mark_lines_in(output, file->path, was_compiled, count);
        free(output);
    }
    unsigned starts[DEEPEST]; /* of the branches that are open */
    size_t depth = 0;
    for (unsigned line = 1; line < count && memchr(was_compiled, true, count); line++) {
        char word[16] = "";
        sscanf(source_line(file, line), "# %15[a-z]", word);
        if (depth > 0 && (starts_with(word, "el") || same_text(word, "endif"))) {
            unsigned start = starts[--depth];
            if (!memchr(was_compiled + start, true, line - start))
                memset(skipped + start, true, line - start);
        }
        if (depth < DEEPEST && (starts_with(word, "if") || starts_with(word, "el")))
            starts[depth++] = line + 1;
    }
    free(was_compiled);
    return skipped;
}

static struct range scan(struct scanner *scanner, bool wants_directives)
{
    const char *text = scanner->file->text;
    add_token(scanner, text, 0, 0);
    const struct token *first = scanner->next;
    bool in_directive = false;
    for (unsigned line = 1; *text;) {
        size_t length = starts_with(text, "\\\n") ? 2 : operator_length(text);
        in_directive |= *text == '#';
        bool is_wanted = in_directive == wants_directives && line <= scanner->file->lines.count &&
                         !scanner->skipped[line];
        if (is_wanted && (!strchr(" \\\n", *text) || (*text == '\n' && in_directive)))
            add_token(scanner, text, *text == '\n' ? 0 : length, line);
        in_directive &= *text != '\n';
        for (; length > 0; length--)
            line += *text++ == '\n';
    }
    add_token(scanner, text, 0, 0);
    return (struct range){first, scanner->next - 1};
}

static void pair_brackets(struct token *token, const struct token *end)
{
    struct token *open[DEEPEST];
    for (size_t depth = 0; token < end; token++) {
        if (!*token->text)
            depth = 0;
        else if (strchr("([{", *token->text) && depth < DEEPEST)
            open[depth++] = token;
        else if (strchr(")]}", *token->text) && depth > 0)
            open[--depth]->closer = token;
    }
}

struct source_text source_text_read(const char *path, const char *build_folder)
{
    struct source_text file = {new_string("%s", path), read_ascii(path), .tokens = NULL};
    blank_comments(file.text);
    for (const char *line = file.text; *line; line += *line == '\n') {
        line += strspn(line, " ");
        size_t length = strcspn(line, "\n");
        size_t kept = length;
        while (kept > 0 && line[kept - 1] == ' ')
            kept--;
        words_add(&file.lines, "%.*s", (int)kept, line);
        line += length;
    }
    file.tokens = new_array(strlen(file.text) + 4, sizeof *file.tokens);
    struct scanner scanner = {&file, file.tokens, find_skipped_lines(&file, build_folder)};
    file.directives = scan(&scanner, true);
    file.code = scan(&scanner, false);
    free(scanner.skipped);
    pair_brackets(file.tokens, scanner.next);
    return file;
}

void source_text_free(struct source_text *file)
{
    free(file->path);
    free(file->text);
    free(file->tokens);
    words_free(&file->lines);
    words_free(&file->spellings);
}

const char *source_line(const struct source_text *file, unsigned number)
{
    return number - 1 < file->lines.count ? file->lines.items[number - 1] : "";
}

bool is_name(const struct token *token)
{
    return is_identifier(token->text) &&
           !is_one_of(token, "return else sizeof goto case do if for while");
}

const struct token *find_token(struct range range, const char *text)
{
    for (const struct token *token = range.first; token < range.end; token++)
        if (same_text(token->text, text))
            return token;
    return NULL;
}

bool holds_one_of(struct range range, const char *list)
{
    while (range.first < range.end && !is_one_of(range.first, list))
        range.first++;
    return range.first < range.end;
}

struct range range_until(struct range range, const char *list)
{
    const struct token *token = range.first;
    while (token < range.end && !is_one_of(token, list))
        token = token->closer + 1;
    return (struct range){range.first, token < range.end ? token : range.end};
}

struct range nth_part(struct range range, const char *separator, unsigned number)
{
    for (; number > 0; number--) {
        range.first = range_until(range, separator).end;
        range.first += range.first < range.end;
    }
    return range_until(range, separator);
}
