#include "pairs.h"

#include <ctype.h>

#include "driver/support/support.h"
#include "patterns.h"

static char *in_lower_case(const char *text)
{
    char *lower = new_string("%s", text);
    for (char *letter = lower; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    return lower;
}

static bool matches(const char *text, const char *pattern)
{
    return match(in_lower_case(text), pattern).count > 0;
}

/* A number is a size unless its type or its name says that it chooses something. */
static enum argument argument_for(const char *parameter)
{
    if (strpbrk(parameter, "*["))
        return list_holds(parameter, "char") ? PASS_TEXT : PASS_MEMORY;
    bool is_number =
        matches(parameter, "(^| )(int|long|short|unsigned|[a-z_]*size[a-z_]*|u?int[a-z0-9]*_t) ");
    bool chooses = matches(parameter, "policy|strat|algo|mode|fit|type|flag|method|line|verbose");
    return is_number && !chooses ? PASS_SIZE : PASS_ZERO;
}

char *arguments_for(const struct function *function)
{
    char *list = strchr(words_join(&function->head, " "), '(') + 1;
    char *letters = new_array(strlen(list) + 1, 1);
    for (size_t i = 0; function->parameters != TAKES_NOTHING && list; i++)
        letters[i] = (char)argument_for(strsep(&list, ","));
    return letters;
}

/* After its own parameters, a function may take the caller's file and line. */
static bool can_be_called_as(const struct function *function, enum entry entry)
{
    static const char *const FORMS[ENTRIES] = {"^[MT]?[S0]{0,3}$", "^[S0](T[S0]|[S0]T)?$",
                                               "^[MT0](T[S0]|[S0]T)?$", "^[MT0][S0](T[S0]|[S0]T)?$",
                                               "^[S0][S0](T[S0]|[S0]T)?$"};
    bool gives_block = function->returned == RETURNS_POINTER;
    return !function->is_static && match(arguments_for(function), FORMS[entry]).count > 0 &&
           (gives_block || entry == ENTRY_INIT || entry == ENTRY_FREE);
}

/* A malloc's name in lower case, and its parts before and after that word. Empty for others. */
static struct words split_malloc(const struct function *function)
{
    struct words parts = match(in_lower_case(function->name), "^(.*)malloc(.*)$");
    if (parts.count == 0 && !matches(function->name, "(re|de)alloc|(^|_|my)calloc"))
        parts = match(in_lower_case(function->name), "^(.*)alloc(ate.*|.*)$");
    if (parts.count > 0 && starts_with(parts.items[2], "ate"))
        parts.items[2] += strlen("ate");
    return can_be_called_as(function, ENTRY_MALLOC) ? parts : (struct words){0};
}

const char *first_malloc(const struct outline *outline)
{
    const char *best = NULL;
    for (const struct function *it = outline->functions;
         it < outline->functions + outline->function_count; it++)
        if (split_malloc(it).count > 0 && (!best || strlen(it->name) < strlen(best)))
            best = it->name;
    return best;
}

static struct words names_beside(const struct function *function, enum entry entry)
{
    static const char *const WORDS[ENTRIES] = {[ENTRY_FREE] =
                                                   "free mfree dealloc deallocate release",
                                               [ENTRY_REALLOC] = "realloc reallocate",
                                               [ENTRY_CALLOC] = "calloc"};
    struct words parts = split_malloc(function);
    struct words words = split(WORDS[entry]);
    struct words names = {0};
    for (size_t i = 0; parts.count > 0 && i < words.count; i++) {
        size_t start = strlen(parts.items[1]);
        char *name = new_string("%.*s%s%s", (int)start, function->name, words.items[i],
                                function->name + strlen(function->name) - strlen(parts.items[2]));
        if (isupper((unsigned char)function->name[start]))
            name[start] = (char)toupper((unsigned char)name[start]);
        words_add(&names, "%s", name);
    }
    return names;
}

struct words partner_names(const struct outline *outline)
{
    struct words names = {0};
    for (size_t i = 0; i < outline->function_count; i++)
        for (enum entry entry = ENTRY_FREE; entry < ENTRIES; entry++)
            words_put(&names, "%w", names_beside(&outline->functions[i], entry));
    return names;
}

static const char *namesake(const struct outline *outline, const struct function *malloc_function,
                            enum entry entry)
{
    struct words names = names_beside(malloc_function, entry);
    for (size_t i = 0; i < names.count; i++)
        for (const struct function *it = outline->functions;
             it < outline->functions + outline->function_count; it++)
            if (same_text(in_lower_case(it->name), in_lower_case(names.items[i])) &&
                can_be_called_as(it, entry))
                return it->name;
    return NULL;
}

/* Those names, and all that the functions of those names use, directly or not. */
static struct words reached_from(const struct outline *outline, struct words names)
{
    names = words_of("%w", names);
    for (size_t i = 0; i < names.count; i++) {
        const struct function *function = function_named(outline, names.items[i]);
        for (size_t j = 0; function && j < function->uses.count; j++)
            if (!words_hold(&names, function->uses.items[j]))
                words_add(&names, "%s", function->uses.items[j]);
    }
    return names;
}

bool is_used_by_another(const struct outline *outline, const struct words *names, const char *name)
{
    for (size_t i = 0; i < names->count; i++) {
        struct words reached = reached_from(outline, words_of("%s", names->items[i]));
        if (!same_text(names->items[i], name) && words_hold(&reached, name))
            return true;
    }
    return false;
}

static struct words outermost_first(const struct outline *outline, struct words names)
{
    struct words outer = {0};
    struct words inner = {0};
    for (size_t i = 0; i < names.count; i++)
        words_add(is_used_by_another(outline, &names, names.items[i]) ? &inner : &outer, "%s",
                  names.items[i]);
    return words_of("%w %w", outer, inner);
}

/* As for my_bestfit_malloc and my_free: of the names that end in free, the one most alike. */
static const char *shared_free(const struct outline *outline, const char *malloc_name)
{
    const char *best = NULL;
    for (const struct function *it = outline->functions;
         it < outline->functions + outline->function_count; it++) {
        struct words parts = match(in_lower_case(it->name), "^(.*)free$");
        if (parts.count > 0 && starts_with(in_lower_case(malloc_name), parts.items[1]) &&
            matches(malloc_name, "malloc") && can_be_called_as(it, ENTRY_FREE) &&
            (!best || strlen(it->name) > strlen(best)))
            best = it->name;
    }
    return best;
}

/* The word malloc is a surer sign than alloc, and a free of the same form than a shared one. */
struct words paired_mallocs(const struct outline *outline)
{
    struct words ranks[3] = {{0}};
    for (const struct function *it = outline->functions;
         it < outline->functions + outline->function_count; it++) {
        if (namesake(outline, it, ENTRY_FREE))
            words_add(&ranks[matches(it->name, "malloc") ? 0 : 2], "%s", it->name);
        else if (split_malloc(it).count > 0 && shared_free(outline, it->name))
            words_add(&ranks[1], "%s", it->name);
    }
    size_t rank = ranks[0].count > 0 ? 0 : ranks[1].count > 0 ? 1 : 2;
    return outermost_first(outline, ranks[rank]);
}

/* One that the allocator calls by itself is not for its user to call. */
static const char *set_up_function(const struct outline *outline)
{
    struct words mallocs = paired_mallocs(outline);
    struct words roots =
        words_of("%w %w %w", mallocs, partner_names(outline), outline->constructors);
    struct words internal = reached_from(outline, roots);
    struct words names = {0};
    for (const struct function *it = outline->functions;
         it < outline->functions + outline->function_count; it++)
        if (matches(it->name, "init|set_?up|create_?(pool|heap|arena)|(pool|heap|arena)_?create") &&
            !matches(it->name, "(de|un|re|fi)init|test|stat|print") &&
            can_be_called_as(it, ENTRY_INIT) && !words_hold(&internal, it->name) &&
            match(arguments_for(it), "^[MT][^S]*$").count == 0)
            words_add(&names, "%s", it->name);
    return names.count > 0 ? outermost_first(outline, names).items[0] : NULL;
}

const char *partner_of(const struct outline *outline, const char *malloc_name, enum entry entry)
{
    if (entry == ENTRY_INIT || entry == ENTRY_MALLOC)
        return entry == ENTRY_INIT ? set_up_function(outline) : malloc_name;
    const char *name = namesake(outline, function_named(outline, malloc_name), entry);
    return name || entry != ENTRY_FREE ? name : shared_free(outline, malloc_name);
}
