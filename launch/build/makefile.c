#include "makefile.h"

#include "driver/support/support.h"
#include "launch/support/c_source.h"
#include "launch/support/files.h"
#include "patterns.h"

enum { MAX_EXPANSIONS = 200, MAX_NESTING = 32, MAX_INCLUDED = 64 };

/* A test that needs a program's output is UNDECIDED, and then none of its branches counts. */
enum branch { BRANCH_TAKEN, BRANCH_PASSED, BRANCH_UNDECIDED };

struct reader {
    const char *folder, *source;
    struct words lines; /* those that are yet to be read, the next one last */
    struct words included;
    struct words variables; /* as NAME=VALUE */
    struct words commands;  /* recipes and settings of the targets that lead to the source */
    bool rule_applies;
    enum branch branches[MAX_NESTING];
    size_t depth;
};

/* Calls of functions stay as they are, with their $. */
static const char *expand(const struct reader *reader, const char *text)
{
    for (int i = 0; i < MAX_EXPANSIONS; i++) {
        struct words parts = match(text, "^(.*)\\$[({]([A-Za-z0-9_]+)[)}](.*)$");
        if (parts.count == 0)
            break;
        const char *value = words_value(&reader->variables, parts.items[2]);
        text = new_string("%s%s%s", parts.items[1], value ? value : "", parts.items[3]);
    }
    return text;
}

static enum branch decide(const struct reader *reader, const char *kind, const char *test)
{
    test = expand(reader, test);
    struct words sides = match(test, "^[(\"'] *([^,\"']*)(, *|[\"'] +[\"'])([^,\"']*)[)\"'] *$");
    const char *value = words_value(&reader->variables, test);
    if (strstr(kind, "eq") && (sides.count == 0 || strchr(test, '$')))
        return BRANCH_UNDECIDED;
    bool holds = strstr(kind, "eq") ? same_text(sides.items[1], sides.items[3]) : value && *value;
    return holds != starts_with(kind, "ifn") ? BRANCH_TAKEN : BRANCH_PASSED;
}

static bool take_conditional(struct reader *reader, const char *line)
{
    struct words parts = match(line, "^ *(endif|else)? *((ifn?eq|ifn?def)[ \t]*(.*))?$");
    if (parts.count == 0 || (!*parts.items[1] && !*parts.items[2]))
        return false;
    enum branch next =
        *parts.items[2] ? decide(reader, parts.items[3], parts.items[4]) : BRANCH_TAKEN;
    enum branch *branch = &reader->branches[reader->depth];
    if (same_text(parts.items[1], "endif"))
        reader->depth -= reader->depth > 0;
    else if (*parts.items[1])
        *branch = *branch == BRANCH_PASSED ? next : BRANCH_UNDECIDED;
    else if (reader->depth + 1 < MAX_NESTING)
        reader->branches[++reader->depth] = *branch == BRANCH_TAKEN ? next : BRANCH_UNDECIDED;
    return true;
}

static void assign(struct reader *reader, const char *name, char kind, const char *value)
{
    const char *old = words_value(&reader->variables, name);
    if (kind == '+' && old)
        words_add(&reader->variables, "%s=%s %s", name, old, value);
    else if (kind != '?' || !old)
        words_add(&reader->variables, "%s=%s", name, kind == ':' ? expand(reader, value) : value);
}

static bool leads_to_source(const struct reader *reader, const char *targets, const char *needs)
{
    struct words pattern = match(needs, "(^|[ \t])(\\./)?([^ \t%]*)%\\.c([ \t]|$)");
    if (pattern.count > 0)
        return strstr(targets, "%.o") && starts_with(reader->source, pattern.items[3]);
    const char *name = base_name(reader->source);
    struct words list = split(targets);
    for (size_t i = 0; i < list.count; i++)
        if (list_holds(new_string("all mdriver .c.o %.*s.o", (int)strcspn(name, "."), name),
                       base_name(list.items[i])))
            return true;
    return false;
}

static void push_lines(struct reader *reader, const char *text)
{
    struct words lines = lines_of(text);
    for (size_t i = lines.count; i-- > 0;)
        words_add(&reader->lines, "%s", lines.items[i]);
}

static void include_files(struct reader *reader, const char *list)
{
    struct words names = split(expand(reader, list));
    for (size_t i = names.count; i-- > 0 && reader->included.count < MAX_INCLUDED;) {
        const char *name = names.items[i];
        if (strchr(name, '$') || has_extension(name, ".d"))
            continue;
        const char *path = *name == '/' ? name : path_in(reader->folder, name);
        words_add(&reader->included, "%s", path);
        push_lines(reader, read_source(path));
    }
}

static void take_line(struct reader *reader, const char *line)
{
    if (take_conditional(reader, line) || reader->branches[reader->depth] != BRANCH_TAKEN)
        return;
    struct words setting =
        match(line, "^[ \t]*((override|export) +)?([A-Za-z0-9_]+)[ \t]*(:*[+?]?)=[ \t]*(.*)");
    struct words rule = match(line, "^([^\t:][^:]*):(.*)");
    struct words include = match(line, "^ *[-s]?include[ \t]+(.*)");
    if (include.count > 0 && setting.count == 0) {
        include_files(reader, include.items[1]);
    } else if (setting.count > 0) {
        assign(reader, setting.items[3], *setting.items[4], setting.items[5]);
    } else if (rule.count > 0) {
        const char *needs = expand(reader, rule.items[2]);
        reader->rule_applies = leads_to_source(reader, expand(reader, rule.items[1]), needs);
        if (reader->rule_applies && match(needs, "^[ \t]*C(PP)?FLAGS[ \t]*[:+]?=").count > 0)
            words_add(&reader->commands, "%s", strchr(needs, '=') + 1);
    } else if (reader->rule_applies && match(line, "^\t.*(CC[)}]|cc |clang )").count > 0) {
        words_add(&reader->commands, "%s", line);
    }
}

static void take_flags(struct makefile *makefile, struct words flags)
{
    for (size_t i = 0; i < flags.count; i++) {
        const char *flag = flags.items[i];
        if (list_holds("-I -D -U", flag) && i + 1 < flags.count)
            flag = new_string("%s%s", flag, flags.items[++i]);
        if (strpbrk(flag, "$`"))
            continue;
        if (list_holds("-m32 -m64", flag))
            makefile->bits = same_text(flag, "-m32") ? 32 : 64;
        else if (list_holds("-O -O0 -O1 -O2 -O3 -Og -Os -Ofast", flag))
            makefile->level = flag;
        else if (list_holds("-std=c23 -std=gnu23",
                            flag)) /* older compilers know only the draft's name */
            makefile->standard = new_string("%.*sx", (int)strlen(flag) - 1, flag);
        else if (starts_with(flag, "-std=") || same_text(flag, "-ansi"))
            makefile->standard = flag;
        else if (match(flag, "^-m(arch=|cpu=|tune=|(no-)?(sse|ssse|avx|bmi|popcnt|lzcnt|fma))")
                         .count > 0 &&
                 !words_hold(&makefile->machine, flag))
            words_add(&makefile->machine, "%s", flag);
        else if (starts_with(flag, "-I") && flag[2] && !words_hold(&makefile->folders, flag + 2))
            words_add(&makefile->folders, "%s", flag + 2);
        else if (match(flag, "^-[DU][A-Za-z_]").count > 0 && !words_hold(&makefile->macros, flag))
            words_add(&makefile->macros, "%s", flag);
    }
}

struct makefile makefile_read(const char *text, const char *folder, const char *source)
{
    struct reader reader = {folder, .source = source};
    words_split(&reader.variables, "CURDIR=. PWD=.");
    struct words *lines = &reader.lines;
    for (push_lines(&reader, text); lines->count > 0;) {
        char *line = lines->items[--lines->count];
        while (*line && line[strlen(line) - 1] == '\\' && lines->count > 0)
            line = new_string("%.*s %s", (int)strlen(line) - 1, line, lines->items[--lines->count]);
        size_t length = strcspn(line, "#");
        while (length > 0 && strchr(" \t", line[length - 1]))
            length--;
        take_line(&reader, new_string("%.*s", (int)length, line));
    }
    struct makefile makefile = {.included = reader.included};
    take_flags(&makefile, split(expand(&reader, "$(CC) $(CPPFLAGS) $(CFLAGS)")));
    for (size_t i = 0; i < reader.commands.count; i++)
        take_flags(&makefile, split(expand(&reader, reader.commands.items[i])));
    return makefile;
}
