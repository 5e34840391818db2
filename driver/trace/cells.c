#include "cells.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

static const char DIGITS[] = "0123456789";

/* Whether it is all of the form 1,024 or 1.048.576. */
static bool has_thousands(const char *word)
{
    size_t length = strspn(word, DIGITS);
    if (length == 0 || length > 3 || *word == '0' || !word[length])
        return false;
    for (word += length; *word; word += 4)
        if (!strchr(",.'", *word) || strspn(word + 1, DIGITS) != 3)
            return false;
    return true;
}

/* The first separator shows which one the line uses. */
static bool uses_commas(const char *line)
{
    const char *first = line + strcspn(line, " ,;");
    return !strchr(line, ';') && first[*first == ' '] == ',' && !has_thousands(line);
}

bool separate_cells(char *line)
{
    if (!strpbrk(line, ",;\""))
        return false;
    bool commas_separate = uses_commas(line);
    bool is_quoted = false;
    bool has_empty_cell = false;
    bool is_apart = false;
    int separators = 0;
    char *end = line;
    for (const char *next = line; *next; next++) {
        bool is_in_number = *next == ',' && (is_quoted || !commas_separate) && end > line &&
                            !is_apart && isdigit((unsigned char)end[-1]) &&
                            isdigit((unsigned char)next[1]);
        if (*next == '"') {
            is_quoted = !is_quoted;
        } else if (strchr(" ,;", *next) && !is_in_number) {
            is_apart = end > line;
            separators += is_apart && *next != ' ';
        } else {
            has_empty_cell |= separators > 1;
            if (is_apart)
                *end++ = ' ';
            *end++ = *next;
            is_apart = false;
            separators = 0;
        }
    }
    *end = '\0';
    return has_empty_cell;
}

static enum number_form parse_unsigned(const char *word, uint64_t *value)
{
    if (!isdigit((unsigned char)*word))
        return NUMBER_OTHER;
    if (has_thousands(word))
        return NUMBER_AMBIGUOUS;
    bool is_hex = word[0] == '0' && tolower((unsigned char)word[1]) == 'x';
    char *rest = NULL;
    errno = 0;
    *value = strtoull(word, &rest, is_hex ? 16 : 10);
    if (errno == ERANGE)
        return NUMBER_TOO_LARGE;
    if (!*rest)
        return NUMBER_WHOLE;
    bool has_point = !is_hex && (*rest == '.' || *rest == ',');
    if (has_point && !rest[1 + strspn(rest + 1, "0")])
        return NUMBER_WHOLE;
    rest += has_point ? 1 + strspn(rest + 1, DIGITS) : 0;
    return tolower((unsigned char)*rest) == 'e' && rest[1] ? NUMBER_ROUNDED : NUMBER_OTHER;
}

enum number_form parse_number(const char *word, uint64_t *value)
{
    if (!*word)
        return NUMBER_MISSING;
    enum number_form form = parse_unsigned(word + (*word == '-' || *word == '+'), value);
    return *word == '-' && form <= NUMBER_TOO_LARGE ? NUMBER_NEGATIVE : form;
}
