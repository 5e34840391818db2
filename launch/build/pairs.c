#include "pairs.h"

#include <ctype.h>
#include <strings.h>

#include "driver/support/support.h"
#include "patterns.h"

static const char FREE_WORDS[] = "free|release|dealloc|delete|dispose";

/* Such a name is a helper's, as in add_to_free_list. */
static const char HELPER_WORDS[] =
    "list|insert|add|remove|print|find|dump|check|^is|^get|^set|^mark";

static bool matches(const char *name, const char *pattern)
{
    return match_name(name, pattern).count > 0;
}

static const struct function *end_of(const struct outline *outline)
{
    return outline->functions + outline->function_count;
}

static bool can_go_with(const struct outline *outline, const struct function *malloc_function,
                        const struct function *function, enum entry entry)
{
    return roles_of(outline, function, entry, handle_of(outline, malloc_function)) != NULL;
}

/* A malloc's name in lower case, and its parts before and after that word. Empty for others. */
static struct words split_malloc(const struct outline *outline, const struct function *function)
{
    struct words parts = match_name(function->name, "^(.*)malloc(.*)$");
    if (parts.count == 0 && !matches(function->name, "(re|de)alloc|(^|_|my)calloc"))
        parts = match_name(function->name, "^(.*)alloc(ate.*|.*)$");
    if (parts.count > 0 && starts_with(parts.items[2], "ate"))
        parts.items[2] += strlen("ate");
    if (parts.count == 0)
        parts = match_name(function->name, "^(.*)get(_?mem(ory)?)$");
    return parts.count > 0 && can_go_with(outline, function, function, ENTRY_MALLOC)
               ? parts
               : (struct words){0};
}

const char *first_malloc(const struct outline *outline)
{
    const char *best = NULL;
    for (const struct function *it = outline->functions; it < end_of(outline); it++)
        if (split_malloc(outline, it).count > 0 && (!best || strlen(it->name) < strlen(best)))
            best = it->name;
    struct words paired = best ? (struct words){0} : paired_mallocs(outline);
    return paired.count > 0 ? paired.items[0] : best;
}

static struct words names_beside(const struct outline *outline, const struct function *function,
                                 enum entry entry)
{
    static const char *const WORDS[ENTRIES] = {[ENTRY_FREE] =
                                                   "free mfree dealloc deallocate release",
                                               [ENTRY_REALLOC] = "realloc reallocate",
                                               [ENTRY_CALLOC] = "calloc"};
    struct words parts = split_malloc(outline, function);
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
            words_put(&names, "%w", names_beside(outline, &outline->functions[i], entry));
    return names;
}

static const char *namesake(const struct outline *outline, const struct function *malloc_function,
                            enum entry entry)
{
    struct words names = names_beside(outline, malloc_function, entry);
    for (size_t i = 0; i < names.count; i++)
        for (const struct function *it = outline->functions; it < end_of(outline); it++)
            if (strcasecmp(it->name, names.items[i]) == 0 &&
                can_go_with(outline, malloc_function, it, entry))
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

static size_t common_start(const char *first, const char *second)
{
    size_t length = 0;
    while (first[length] && first[length] == second[length])
        length++;
    return length;
}

/* Those that take what the malloc returns. by_name asks for a word such as free in their names. */
static struct words frees_by_type(const struct outline *outline,
                                  const struct function *malloc_function, bool by_name)
{
    struct words names = {0};
    for (const struct function *it = outline->functions; it < end_of(outline); it++) {
        if (matches(it->name, HELPER_WORDS) ||
            (by_name ? !matches(it->name, FREE_WORDS) : it->returned != RETURNS_VOID) ||
            !can_go_with(outline, malloc_function, it, ENTRY_FREE))
            continue;
        const char *type = type_of_role(outline, it, handle_of(outline, malloc_function) != NULL);
        if (is_raw_pointer(type) || same_text(type, returned_type(outline, malloc_function)))
            words_add(&names, "%s", it->name);
    }
    return names;
}

/* As for my_bestfit_malloc and my_free: of those that no other calls, the name most alike. */
static const char *unlike_free(const struct outline *outline,
                               const struct function *malloc_function)
{
    struct words names = frees_by_type(outline, malloc_function, true);
    if (names.count == 0 && split_malloc(outline, malloc_function).count > 0) {
        names = frees_by_type(outline, malloc_function, false);
        return names.count == 1 && !matches(names.items[0], "init") ? names.items[0] : NULL;
    }
    const char *best = NULL;
    for (size_t i = 0; i < names.count; i++)
        if (!is_used_by_another(outline, &names, names.items[i]) &&
            (!best || common_start(names.items[i], malloc_function->name) >
                          common_start(best, malloc_function->name)))
            best = names.items[i];
    return best;
}

enum pairing { MALLOC_ALIKE, MALLOC_UNLIKE, ALLOC_ALIKE, ALLOC_UNLIKE, BY_TYPES, STUB, NO_PAIR };

/* Some courses define a malloc that only returns NULL, so that students cannot call libc's. */
static bool is_stub(const struct function *function)
{
    for (size_t i = 0; i < function->uses.count; i++)
        if (!list_holds("return void", function->uses.items[i]) &&
            !words_hold(&function->head, function->uses.items[i]))
            return false;
    return true;
}

static enum pairing pairing_of(const struct outline *outline, const struct function *function)
{
    enum pairing alike = matches(function->name, "malloc") ? MALLOC_ALIKE : ALLOC_ALIKE;
    if (split_malloc(outline, function).count > 0 && is_stub(function))
        return STUB;
    if (split_malloc(outline, function).count > 0)
        return namesake(outline, function, ENTRY_FREE) ? alike
               : unlike_free(outline, function)        ? alike + 1
                                                       : NO_PAIR;
    bool takes_size = function->parameters == TAKES_NUMBER &&
                      !matches(function->name, "alloc|brk|init|grow|extend|core|page|map|fit|find");
    return takes_size && is_raw_pointer(returned_type(outline, function)) &&
                   can_go_with(outline, function, function, ENTRY_MALLOC) &&
                   unlike_free(outline, function)
               ? BY_TYPES
               : NO_PAIR;
}

/* Only those of the surest kind. One that needs a handle comes after its like that needs none. */
struct words paired_mallocs(const struct outline *outline)
{
    struct words names = {0};
    unsigned best = 2 * NO_PAIR - 1;
    for (const struct function *it = outline->functions; it < end_of(outline); it++) {
        enum pairing pairing = pairing_of(outline, it);
        unsigned rank = 2 * pairing + (pairing != NO_PAIR && handle_of(outline, it));
        if (rank < best)
            names = (struct words){0};
        if (rank <= best)
            words_add(&names, "%s", it->name);
        best = (unsigned)smaller(rank, best);
    }
    return outermost_first(outline, names);
}

/* One that the allocator calls by itself is not for its user to call. */
static struct words named_as_set_up(const struct outline *outline,
                                    const struct function *malloc_function)
{
    const char *handle = handle_of(outline, malloc_function);
    struct words internal = reached_from(
        outline, words_of("%s %w %w %w", malloc_function->name, paired_mallocs(outline),
                          partner_names(outline), outline->constructors));
    struct words names = {0};
    for (const struct function *it = outline->functions; it < end_of(outline); it++) {
        bool makes_handle = handle && same_text(returned_type(outline, it), handle) &&
                            matches(it->name, "create|new|open|make");
        if ((makes_handle ||
             matches(
                 it->name,
                 "init|set_?up|create_?(pool|heap|arena)|(pool|heap|arena)_?create|assign_?mem")) &&
            !matches(it->name, "(de|un|re|fi)init|test|stat|print|is_?init") && !it->is_static &&
            !words_hold(&internal, it->name))
            words_add(&names, "%s", it->name);
    }
    return outermost_first(outline, names);
}

/* Memory without a size is the last choice, since we could only guess how much it expects. */
static const char *set_up_function(const struct outline *outline,
                                   const struct function *malloc_function)
{
    struct words names = named_as_set_up(outline, malloc_function);
    const char *unsized = NULL;
    for (size_t i = 0; i < names.count; i++) {
        const char *roles = roles_of(outline, function_named(outline, names.items[i]), ENTRY_INIT,
                                     handle_of(outline, malloc_function));
        if (roles &&
            (!strchr(roles, ROLE_MEMORY) || strpbrk(roles, (char[]){ROLE_SIZE, ROLE_END, 0})))
            return names.items[i];
        unsized = roles && !unsized ? names.items[i] : unsized;
    }
    return unsized;
}

const char *partner_of(const struct outline *outline, const char *malloc_name, enum entry entry)
{
    const struct function *malloc_function = function_named(outline, malloc_name);
    if (entry == ENTRY_INIT || entry == ENTRY_MALLOC)
        return entry == ENTRY_INIT ? set_up_function(outline, malloc_function) : malloc_name;
    const char *name = namesake(outline, malloc_function, entry);
    return name || entry != ENTRY_FREE ? name : unlike_free(outline, malloc_function);
}

const char *lookalike_of(const struct outline *outline, const char *malloc_name, enum entry entry)
{
    if (entry == ENTRY_INIT) {
        struct words names = named_as_set_up(outline, function_named(outline, malloc_name));
        return names.count > 0 ? names.items[0] : NULL;
    }
    const char *best = NULL;
    for (const struct function *it = outline->functions; it < end_of(outline); it++)
        if (matches(it->name, FREE_WORDS) && !matches(it->name, HELPER_WORDS) &&
            (!best || strlen(it->name) < strlen(best)))
            best = it->name;
    return best;
}
