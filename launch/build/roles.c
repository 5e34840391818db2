#include "roles.h"

#include <ctype.h>

#include "driver/support/support.h"
#include "patterns.h"

enum sort { SORT_NUMBER, SORT_CHOICE, SORT_POINTER, SORT_OTHER };

struct parameter {
    const char *type, *name;
    enum sort sort;
};

struct parameters_read {
    struct parameter list[MOST_ARGUMENTS];
    size_t count; /* it may be more than the list holds */
};

struct words match_name(const char *name, const char *pattern)
{
    char *lower = new_string("%s", name);
    for (char *letter = lower; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    return match(lower, pattern);
}

static bool is_called(const struct parameter *parameter, const char *pattern)
{
    return match_name(parameter->name, pattern).count > 0;
}

/* What a typedef of the file's stands for. One with a body is "struct NAME" or "enum NAME". */
static const char *meaning_of(const struct outline *outline, const char *name)
{
    const char *end = strstr(outline->text, new_string(" %s ;", name));
    const char *start = end;
    while (start && start > outline->text && !starts_with(start, " typedef "))
        start--;
    if (!start || !starts_with(start, " typedef "))
        return name;
    start += strlen(" typedef ");
    const char *meaning = new_string("%.*s", (int)(end - start), start);
    if (!strchr(meaning, '{'))
        return meaning;
    return new_string("%s %s%s", starts_with(meaning, "enum") ? "enum" : "struct", name,
                      end[-1] == '*' ? " *" : "");
}

static const char *plain_type(const struct outline *outline, struct words tokens)
{
    enum { MOST_TYPEDEFS = 8 };
    struct words kept = {0};
    tokens = words_of("%w", tokens);
    for (size_t i = 0, resolved = 0; i < tokens.count; i++) {
        const char *token = tokens.items[i];
        bool is_tag = i > 0 && list_holds("struct union enum", tokens.items[i - 1]);
        if (!is_tag && words_hold(&outline->types, token) && resolved++ < MOST_TYPEDEFS) {
            struct words rest = {tokens.items + i + 1, tokens.count - i - 1};
            tokens = words_of("%w %t %w", (struct words){tokens.items, i + 1},
                              meaning_of(outline, token), rest);
        } else if (!list_holds("const volatile restrict __restrict __restrict__ register extern "
                               "static inline ]",
                               token)) {
            words_add(&kept, "%s", same_text(token, "[") ? "*" : token);
        }
    }
    return words_join(&kept, " ");
}

static enum sort sort_of(const char *type)
{
    if (strpbrk(type, "(.")) /* a function, or more arguments */
        return SORT_OTHER;
    if (strchr(type, '*'))
        return SORT_POINTER;
    if (match(type, "(^| )(struct|union|float|double)( |$)").count > 0)
        return SORT_OTHER;
    return match(type, "^(enum |_Bool|bool)").count > 0 ? SORT_CHOICE : SORT_NUMBER;
}

static struct parameter read_parameter(const struct outline *outline, const char *text)
{
    struct words parts = match(text, "^ *(.*[^ ]) ([A-Za-z_][A-Za-z_0-9]*)( \\[.*)? *$");
    /* In the old style there is only the name, and all that it could be fits a word. */
    if (parts.count == 0)
        return (struct parameter){"", text, strpbrk(text, "(.") ? SORT_OTHER : SORT_NUMBER};
    const char *type =
        plain_type(outline, words_of("%t %t", parts.items[1], *parts.items[3] ? "*" : ""));
    return (struct parameter){type, parts.items[2], sort_of(type)};
}

static struct parameters_read read_parameters(const struct outline *outline,
                                              const struct function *function)
{
    struct parameters_read read = {.count = 0};
    char *list = strchr(words_join(&function->head, " "), '(') + 1;
    if (strrchr(list, ')'))
        *strrchr(list, ')') = '\0';
    for (; function->parameters != TAKES_NOTHING && list; read.count++) {
        struct parameter parameter = read_parameter(outline, strsep(&list, ","));
        if (read.count < MOST_ARGUMENTS)
            read.list[read.count] = parameter;
    }
    return read;
}

const char *returned_type(const struct outline *outline, const struct function *function)
{
    struct words before = {function->head.items, 0};
    while (!same_text(function->head.items[before.count], function->name))
        before.count++;
    return plain_type(outline, before);
}

const char *type_of_role(const struct outline *outline, const struct function *function,
                         size_t index)
{
    return read_parameters(outline, function).list[index].type;
}

bool is_raw_pointer(const char *type)
{
    return match(type, "^(void|(unsigned )?char|u?int8_t) \\*$").count > 0;
}

const char *handle_of(const struct outline *outline, const struct function *malloc_function)
{
    struct parameters_read read = read_parameters(outline, malloc_function);
    return read.count > 1 && read.list->sort == SORT_POINTER ? read.list->type : NULL;
}

static bool is_choice(const struct parameter *parameter)
{
    return parameter->sort == SORT_CHOICE ||
           (parameter->sort == SORT_NUMBER &&
            is_called(parameter, "policy|strat|algo|mode|fit|type|flag|method|style|line|verbose"));
}

/* Of one that follows the request's own, or 0. A number beside a text is the caller's line. */
static enum role role_of_extra(const struct parameter *parameter, bool takes_text)
{
    if (same_text(parameter->type, "char *"))
        return ROLE_TEXT;
    if (parameter->sort > SORT_CHOICE)
        return 0;
    if (is_called(parameter, "align"))
        return ROLE_ALIGNMENT;
    if (is_called(parameter, "coalesce|merge"))
        return ROLE_YES;
    return is_choice(parameter) || takes_text ? ROLE_ZERO : 0;
}

static const char *roles_in_request(const struct parameters_read *read, enum entry entry,
                                    const char *handle)
{
    char *roles = new_array(read->count + 1, 1);
    size_t first = handle != NULL;
    size_t end = first + (entry == ENTRY_REALLOC || entry == ENTRY_CALLOC ? 2 : 1);
    if (read->count < end || (handle && !same_text(read->list->type, handle)))
        return NULL;
    bool takes_text = false;
    for (size_t i = end; i < read->count; i++)
        takes_text |= same_text(read->list[i].type, "char *");
    for (size_t i = 0; i < read->count; i++) {
        const struct parameter *it = &read->list[i];
        bool is_block = i == first && (entry == ENTRY_FREE || entry == ENTRY_REALLOC);
        bool fits = !*it->type || it->sort == (is_block ? SORT_POINTER : SORT_NUMBER);
        roles[i] = (char)(i < first  ? ROLE_HANDLE
                          : i >= end ? role_of_extra(it, takes_text)
                          : !fits    ? 0
                                     : ROLE_FIRST + i - first);
    }
    return strlen(roles) == read->count ? roles : NULL;
}

/* earlier has the roles of the parameters before it. */
static enum role role_of_number(const struct parameter *it, const char *earlier, size_t count)
{
    if (is_choice(it))
        return ROLE_ZERO;
    if (is_called(it, "align|thresh|split"))
        return ROLE_ALIGNMENT;
    if (is_called(it, "^(heap_?)?(start|base|addr(ess)?)(_?addr(ess)?)?$"))
        return ROLE_MEMORY;
    if (strchr(earlier, ROLE_MEMORY) && is_called(it, "^(heap_?)?end"))
        return ROLE_END;
    if (count > 1 && is_called(it, "(block|blk|chunk|elem|obj|item|slot|unit|min)[a-z]*_?s(z|ize)"))
        return ROLE_BLOCK_SIZE;
    if (!is_called(it, "byte|size") && is_called(it, "count|blocks|chunks|slots|pages"))
        return ROLE_COUNT;
    if (strchr(earlier, ROLE_BLOCK_SIZE) && !strchr(earlier, ROLE_MEMORY) &&
        !is_called(it, "byte|size"))
        return ROLE_COUNT;
    return strpbrk(earlier, (char[]){ROLE_SIZE, ROLE_END, 0}) ? ROLE_ZERO : ROLE_SIZE;
}

static enum role role_of_pointer(const struct parameter *it, const char *earlier,
                                 const char *handle, bool precedes_number)
{
    if (handle && !*earlier && same_text(it->type, new_string("%s *", handle)))
        return ROLE_HANDLE_PLACE;
    if (handle && !*earlier && same_text(it->type, handle) && starts_with(handle, "struct"))
        return ROLE_HANDLE;
    if (same_text(it->type, "char *") && is_called(it, "name|label|file"))
        return ROLE_TEXT;
    if (!strchr(earlier, ROLE_MEMORY))
        return is_raw_pointer(it->type) || precedes_number ? ROLE_MEMORY : 0;
    return is_raw_pointer(it->type) && !strpbrk(earlier, (char[]){ROLE_SIZE, ROLE_END, 0})
               ? ROLE_END
               : 0;
}

static const char *roles_in_set_up(const struct parameters_read *read, const char *handle)
{
    char *roles = new_array(read->count + 1, 1);
    for (size_t i = 0; i < read->count; i++) {
        const struct parameter *it = &read->list[i];
        bool precedes_number = i + 1 < read->count && it[1].sort == SORT_NUMBER;
        roles[i] =
            (char)(it->sort == SORT_OTHER     ? 0
                   : it->sort == SORT_POINTER ? role_of_pointer(it, roles, handle, precedes_number)
                                              : role_of_number(it, roles, read->count));
        if (!roles[i])
            return NULL;
    }
    return roles;
}

const char *roles_of(const struct outline *outline, const struct function *function,
                     enum entry entry, const char *handle)
{
    struct parameters_read read = read_parameters(outline, function);
    const char *returned = returned_type(outline, function);
    bool gives_block = entry != ENTRY_INIT && entry != ENTRY_FREE;
    /* A struct is returned through an argument that the source does not show. */
    if (function->is_static || read.count > MOST_ARGUMENTS ||
        (gives_block ? !strchr(returned, '*')
                     : starts_with(returned, "struct") && !strchr(returned, '*')))
        return NULL;
    return entry == ENTRY_INIT ? roles_in_set_up(&read, handle)
                               : roles_in_request(&read, entry, handle);
}
