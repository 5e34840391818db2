#include "patterns.h"

#include <regex.h>

#include "driver/support/support.h"

enum { MAX_GROUPS = 10 };

struct words split(const char *text)
{
    return words_of("%t", text ? text : "");
}

struct words lines_of(const char *text)
{
    struct words lines = {0};
    for (; *(text += strspn(text, "\r\n")); text += strcspn(text, "\r\n"))
        words_add(&lines, "%.*s", (int)strcspn(text, "\r\n"), text);
    return lines;
}

static regex_t compile_pattern(const char *pattern)
{
    regex_t expression;
    if (regcomp(&expression, pattern, REG_EXTENDED) != 0)
        die("out of memory");
    return expression;
}

static struct words groups_of(const regex_t *expression, const char *text)
{
    struct words groups = {0};
    regmatch_t spans[MAX_GROUPS];
    if (regexec(expression, text, MAX_GROUPS, spans, 0) == 0)
        for (const regmatch_t *span = spans;
             span <= spans + smaller(expression->re_nsub, MAX_GROUPS - 1); span++)
            words_add(&groups, "%.*s", (int)(span->rm_eo - span->rm_so),
                      span->rm_so < 0 ? "" : text + span->rm_so);
    return groups;
}

struct words match(const char *text, const char *pattern)
{
    regex_t expression = compile_pattern(pattern);
    struct words groups = groups_of(&expression, text);
    regfree(&expression);
    return groups;
}

struct words find_all(const char *text, const char *pattern, size_t group)
{
    regex_t expression = compile_pattern(pattern);
    struct words lines = lines_of(text);
    struct words found = {0};
    for (size_t i = 0; i < lines.count; i++) {
        struct words groups = groups_of(&expression, lines.items[i]);
        if (group < groups.count)
            words_add(&found, "%s", groups.items[group]);
    }
    regfree(&expression);
    return found;
}
