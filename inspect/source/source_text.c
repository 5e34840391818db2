#include "source_text.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "driver/support/support.h"

enum { LARGEST_SOURCE = 4 << 20, DEEPEST = 256 };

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

static size_t token_length(const char *text)
{
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || text[length] == '_')
        length++;
    if (length > 0)
        return length;
    if (*text == '"' || *text == '\'') {
        for (length = 1; text[length] && text[length] != *text && text[length] != '\n'; length++)
            length += text[length] == '\\' && text[length + 1];
        return length + (text[length] == *text);
    }
    char pair[] = {text[0], text[1], '\0'};
    if (list_holds("<< >>", pair) && text[2] == '=')
        return 3;
    return text[1] && list_holds("-> ++ -- << >> <= >= == != && || += -= *= /= %= &= |= ^=", pair)
               ? 2
               : 1;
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
            text += token_length(text);
        for (; text < end; text++)
            *text = *text == '\n' ? '\n' : ' ';
    }
}

struct scanner {
    struct source_text *file;
    struct token *next;
    unsigned depth, skipped_at; /* of #if; the second is 0 in a branch that is taken */
};

static void add_token(struct scanner *scanner, const char *text, size_t length, unsigned line)
{
    struct words *spellings = &scanner->file->spellings;
    words_add(spellings, "%.*s", (int)length, text);
    *scanner->next = (struct token){spellings->items[spellings->count - 1],
                                    (size_t)(text - scanner->file->text), line, scanner->next};
    scanner->next++;
}

/* Only the file's own macros and DRIVER are known, and any #if but that of 0 is taken. */
static void follow_condition(struct scanner *scanner, const char *directive)
{
    char word[16] = "";
    char name[64] = "";
    if (sscanf(directive, "# %15[a-z] %63[A-Za-z0-9_]", word, name) < 1)
        return;
    bool is_defined = same_text(name, "DRIVER");
    for (const struct token *token = scanner->file->tokens + 1; token + 1 < scanner->next; token++)
        is_defined |= same_text(token->text, "define") && same_text(token[1].text, name) &&
                      scanner->file->text + token->offset < directive;
    bool is_taken =
        same_text(word, "if") ? !same_text(name, "0") : is_defined == same_text(word, "ifdef");
    bool is_innermost_skipped = scanner->skipped_at == scanner->depth;
    if (starts_with(word, "if")) {
        scanner->depth++;
        if (!scanner->skipped_at && !is_taken)
            scanner->skipped_at = scanner->depth;
    } else if (starts_with(word, "el") && (is_innermost_skipped || !scanner->skipped_at)) {
        scanner->skipped_at = is_innermost_skipped ? 0 : scanner->depth;
    } else if (same_text(word, "endif") && scanner->depth) {
        scanner->depth--;
        if (is_innermost_skipped)
            scanner->skipped_at = 0;
    }
}

static struct range scan(struct scanner *scanner, bool wants_directives)
{
    const char *text = scanner->file->text;
    add_token(scanner, text, 0, 0);
    const struct token *first = scanner->next;
    bool in_directive = false;
    for (unsigned line = 1; *text;) {
        size_t length = starts_with(text, "\\\n") ? 2 : token_length(text);
        if (*text == '#' && !in_directive)
            follow_condition(scanner, text);
        in_directive |= *text == '#';
        bool is_wanted = in_directive == wants_directives && !scanner->skipped_at;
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

struct source_text source_text_read(const char *path)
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
    struct scanner scanner = {&file, file.tokens, 0, 0};
    file.directives = scan(&scanner, true);
    scanner.depth = scanner.skipped_at = 0;
    file.code = scan(&scanner, false);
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
    return (isalpha((unsigned char)*token->text) || *token->text == '_') &&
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
