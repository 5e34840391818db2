#include "text_clues.h"

#include <ctype.h>
#include <math.h>

#include "driver/support/files.h"
#include "driver/support/support.h"

enum {
    WARNING_REACH = 3, /* lines from a declaration to the nearest one that ran */
    GUARD_REACH = 16,  /* lines above, at which a condition counts half */
    BLAME_REACH = 6,
};

static bool is_name_character(char character)
{
    return isalnum((unsigned char)character) || character == '_';
}

static bool mentions(const char *text, const char *name)
{
    for (const char *at = *name ? strstr(text, name) : NULL; at; at = strstr(at + 1, name))
        if ((at == text || !is_name_character(at[-1])) && !is_name_character(at[strlen(name)]))
            return true;
    return false;
}

/* The function that a warning is in, or NULL if that never ran. */
static const char *function_of(const struct code_map *map, const struct warning *warning)
{
    const char *function = NULL;
    unsigned nearest = WARNING_REACH + 1;
    for (const struct code_line *line = map->lines + 1; line < map->lines + map->line_count;
         line++) {
        unsigned distance = line->number > warning->line ? line->number - warning->line
                                                         : warning->line - line->number;
        if (distance < nearest && strcmp(base_name(line->file->path), warning->file) == 0) {
            nearest = distance;
            function = line->function;
        }
    }
    return function;
}

static void add_warning(struct clues *clues, const struct code_map *map,
                        const struct warning *warning)
{
    const char *function = function_of(map, warning);
    for (uint32_t line = NO_LINE + 1; function && line < map->line_count; line++) {
        if (strcmp(map->lines[line].function, function) != 0)
            continue;
        clues[line].of[CLUE_WARNED] = 1;
        if (mentions(text_of(&map->lines[line]), warning->name))
            clues[line].of[CLUE_WARNED_NAME] = 1;
    }
}

/* Checks for errors never fire either, and say nothing. */
static bool goes_one_way(const struct code_map *map, const struct code_line *line)
{
    enum { REACH = 8 };
    if (!is_condition(text_of(line)) || strchr(text_of(line), ';'))
        return false;
    unsigned body = line->number + 1;
    while (body < line->number + REACH && !strchr(source_line(line->file, body), ';'))
        body++;
    const char *text = source_line(line->file, body);
    return !starts_with_word(text, "return") && !strstr(text, "printf") &&
           find_line(map, line->file, body) == NO_LINE;
}

static void share_in_function(struct clues *clues, const struct code_map *map, uint32_t line)
{
    double *of = clues[line].of;
    of[CLUE_TELLING_FUNCTION] = of[CLUE_TELLING] + of[CLUE_COMMON];
    for (uint32_t other = NO_LINE + 1; other < map->line_count; other++) {
        if (strcmp(map->lines[other].function, map->lines[line].function) != 0)
            continue;
        const double *others = clues[other].of;
        of[CLUE_FRESH_FUNCTION] = fmax(of[CLUE_FRESH_FUNCTION], others[CLUE_FRESH]);
        of[CLUE_TELLING_FUNCTION] =
            fmax(of[CLUE_TELLING_FUNCTION], others[CLUE_TELLING] + others[CLUE_COMMON]);
    }
}

static void copy_name_before(const char *text, const char *end, char *name, size_t room)
{
    const char *start = end;
    while (start > text && is_name_character(start[-1]))
        start--;
    snprintf(name, room, "%.*s", (int)(end - start), start);
}

/* The plain variable that a line assigns to, or the empty string. */
static void assigned_name(const char *text, char *name, size_t room)
{
    const char *end = text + strcspn(text, "=(");
    bool assigns = end[0] == '=' && end[1] != '=';
    while (end > text && strchr("+-|&*/<> ", end[-1]))
        end--;
    copy_name_before(text, assigns ? end : text, name, room);
}

/* The tape has nothing of locals, so their flow is followed back by name, within one function. */
static void slice_from(struct clues *clues, const struct code_map *map, uint32_t seed,
                       double weight, enum clue clue)
{
    const struct code_line *user = &map->lines[seed];
    for (uint32_t index = NO_LINE + 1; index < map->line_count && weight > 0; index++) {
        const struct code_line *line = &map->lines[index];
        double *of = clues[index].of;
        if (of[CLUE_RAN] == 0 || line->number >= user->number ||
            strcmp(line->function, user->function) != 0)
            continue;
        char name[64];
        assigned_name(text_of(line), name, sizeof name);
        if (mentions(text_of(user), name))
            of[clue] = fmax(of[clue], weight);
        if (clue == CLUE_SETS_NAME && of[CLUE_CONDITION] > 0)
            of[CLUE_GUARDS] =
                fmax(of[CLUE_GUARDS],
                     weight / (1 + (double)(user->number - line->number) / GUARD_REACH));
    }
}

static double blame_of(const struct clues *clues)
{
    double blame = 0;
    for (int depth = 0; depth < 3; depth++)
        blame = fmax(blame,
                     fmax(clues->of[CLUE_WROTE + depth],
                          fmax(clues->of[CLUE_PARTNER + depth], clues->of[CLUE_STOPPED + depth])));
    return blame;
}

static void place_in_function(struct clues *clues, const struct code_map *map, uint32_t index)
{
    const struct code_line *line = &map->lines[index];
    double *of = clues[index].of;
    of[CLUE_LEAVES] = of[CLUE_RAN] * (strchr(text_of(line), ';') != NULL);
    for (uint32_t other = NO_LINE + 1; other < map->line_count; other++) {
        const struct code_line *near = &map->lines[other];
        if (other == index || strcmp(near->function, line->function) != 0)
            continue;
        if (near->number > line->number && clues[other].of[CLUE_RAN] > 0 &&
            strchr(text_of(near), ';'))
            of[CLUE_LEAVES] = 0;
        enum clue side = near->number > line->number ? CLUE_ABOVE_BLAME : CLUE_BELOW_BLAME;
        if (near->number - line->number + BLAME_REACH <= 2 * BLAME_REACH)
            of[side] = fmax(of[side], blame_of(&clues[other]));
    }
    of[CLUE_LEAVES_ENTRY] = of[CLUE_LEAVES] * of[CLUE_IN_ENTRY];
}

static void follow_names(struct clues *clues, const struct code_map *map)
{
    for (uint32_t line = NO_LINE + 1; line < map->line_count; line++)
        slice_from(clues, map, line, blame_of(&clues[line]), CLUE_SETS_NAME);
    for (uint32_t line = NO_LINE + 1; line < map->line_count; line++)
        slice_from(clues, map, line, clues[line].of[CLUE_SETS_NAME] / 2, CLUE_SETS_NAME);
    for (uint32_t line = NO_LINE + 1; line < map->line_count; line++)
        slice_from(clues, map, line, clues[line].of[CLUE_GUARDS], CLUE_DECIDES);
    for (uint32_t user = NO_LINE + 1; user < map->line_count; user++) {
        const double *of = clues[user].of;
        double weight = fmax(of[CLUE_SETS_NAME], fmax(of[CLUE_GUARDS], of[CLUE_DECIDES]));
        for (uint32_t line = NO_LINE + 1; weight > 0 && line < map->line_count; line++)
            if (clues[line].of[CLUE_RAN] > 0 &&
                mentions(text_of(&map->lines[user]), map->lines[line].function))
                clues[line].of[CLUE_CALLED_FOR_NAME] =
                    fmax(clues[line].of[CLUE_CALLED_FOR_NAME], weight / function_length(map, line));
    }
}

/* The last parameter of the function that a line is in, which for the driver's calls is the size.
 */
static void last_parameter(const struct code_line *line, char *name, size_t room)
{
    enum { LONGEST_FUNCTION = 200 };
    *name = '\0';
    for (unsigned number = line->number; number > 0 && number + LONGEST_FUNCTION > line->number;
         number--) {
        const char *text = source_line(line->file, number);
        const char *end = strrchr(text, ')');
        if (!end || !strstr(text, "alloc") || !strstr(text, "size_t") || strchr(text, ';') ||
            strchr(text, '='))
            continue;
        while (end > text && end[-1] == ' ')
            end--;
        copy_name_before(text, end, name, room);
        return;
    }
}

static bool uses_request(const struct clues *clues, const struct code_line *line)
{
    char name[64];
    const char *sum = strchr(text_of(line), '=');
    if (clues->of[CLUE_IN_ENTRY] == 0 || clues->of[CLUE_RAN] == 0 ||
        clues->of[CLUE_CONDITION] > 0 || !sum)
        return false;
    last_parameter(line, name, sizeof name);
    return mentions(sum, name);
}

void add_text_clues(struct clues *clues, const struct code_map *map)
{
    for (uint32_t line = NO_LINE + 1; line < map->line_count; line++) {
        double *of = clues[line].of;
        const char *text = text_of(&map->lines[line]);
        of[CLUE_CONDITION] = is_condition(text);
        of[CLUE_RETURNS] = starts_with_word(text, "return");
        of[CLUE_COMPUTES] = strstr(text, "+") || strstr(text, "- ") || strstr(text, "-=");
        of[CLUE_ENTRY_COMPUTES] = of[CLUE_COMPUTES] * of[CLUE_IN_ENTRY];
        of[CLUE_USES_REQUEST] = uses_request(&clues[line], &map->lines[line]);
        of[CLUE_ONE_WAY] = goes_one_way(map, &map->lines[line]);
        share_in_function(clues, map, line);
        place_in_function(clues, map, line);
    }
    follow_names(clues, map);
    for (const struct warning *warning = map->warnings; warning && warning->file; warning++)
        add_warning(clues, map, warning);
}
