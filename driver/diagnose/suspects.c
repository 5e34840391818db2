#include "suspects.h"

#include <math.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "weights.h"

enum {
    NEARBY = 3,      /* lines that are read along with the one named */
    HELPER_LINES = 8 /* a function that runs no more than this only does what it is told */
};

/* What is left of a line's chance once another in its function has been named. */
static const double LEFT_IN_FUNCTION = 0.5;
/* The place of the crash takes the last place from a line that is not much likelier. */
static const double CRASH_SHARE = 0.25;
static const double NEIGHBOURS_SHARE = 0.4;

struct chooser {
    const struct code_map *map;
    const struct fault *cause;
    uint32_t crash; /* the site at which the run ended, or NO_SITE */
    struct clues *clues;
    double *chances;
    uint32_t lines[MAX_SUSPECTS];
    size_t count;
};

static bool is_worth_naming(const struct code_line *line)
{
    const char *text = text_of(line);
    const char *name = strstr(text, line->function);
    bool is_head =
        name && name[strlen(line->function)] == '(' && !strchr(text, ';') && !is_condition(text);
    return text[strspn(text, "{}; ")] && !is_head && !strstr(text, "printf") &&
           !(starts_with_word(text, "else") && !strchr(text, '('));
}

static bool are_near(const struct code_line *a, const struct code_line *b)
{
    return a->file == b->file && a->number - b->number + NEARBY <= 2 * NEARBY;
}

static bool share_function(const struct code_line *a, const struct code_line *b)
{
    return strcmp(a->function, b->function) == 0;
}

static bool is_chosen(const struct chooser *chooser, uint32_t line)
{
    for (size_t i = 0; i < chooser->count; i++)
        if (chooser->lines[i] == line)
            return true;
    return false;
}

static void choose(struct chooser *chooser, uint32_t line)
{
    const struct code_line *lines = chooser->map->lines;
    chooser->lines[chooser->count++] = line;
    for (uint32_t other = NO_LINE + 1; other < chooser->map->line_count; other++) {
        if (are_near(&lines[other], &lines[line]))
            chooser->chances[other] = 0;
        else if (share_function(&lines[other], &lines[line]))
            chooser->chances[other] *= LEFT_IN_FUNCTION;
    }
}

static double worth_of(const struct chooser *chooser, uint32_t line)
{
    double worth = chooser->chances[line];
    for (uint32_t other = NO_LINE + 1; worth > 0 && other < chooser->map->line_count; other++)
        if (other != line && are_near(&chooser->map->lines[other], &chooser->map->lines[line]))
            worth += NEIGHBOURS_SHARE * chooser->chances[other];
    return worth;
}

static uint32_t best_line(const struct chooser *chooser)
{
    uint32_t best = NO_LINE;
    double most = 0;
    for (uint32_t line = NO_LINE + 1; line < chooser->map->line_count; line++) {
        double worth = worth_of(chooser, line);
        best = worth > most ? line : best;
        most = worth > most ? worth : most;
    }
    return best;
}

static uint32_t site_of_event(const struct chooser *chooser, uint32_t event)
{
    return event == NO_EVENT ? NO_SITE : chooser->map->tape->events[event].site;
}

/* The site on that line among a site and its callers, and in *inner the one that it called. */
static uint32_t frame_on(const struct chooser *chooser, uint32_t site, uint32_t line,
                         uint32_t *inner)
{
    for (*inner = NO_SITE; site && line_of(chooser->map, site) != line;
         site = caller_of(chooser->map, site))
        *inner = site;
    return site;
}

/* The line that called for a store which a small helper made on this line, or NO_LINE. */
static uint32_t helper_caller(const struct chooser *chooser, uint32_t line)
{
    const struct code_map *map = chooser->map;
    unsigned length = function_length(map, line);
    const uint32_t stores[] = {chooser->cause->held.writer, chooser->cause->partner};
    for (size_t i = 0; i < sizeof stores / sizeof *stores && length <= HELPER_LINES; i++) {
        uint32_t site = site_of_event(chooser, stores[i]);
        if (line_of(map, site) == line)
            return line_of(map, caller_of(map, site));
    }
    return NO_LINE;
}

/* Of the lines in the chain of calls that the run ended in, the one to stand for it. */
static uint32_t crash_line(const struct chooser *chooser)
{
    uint32_t best = NO_LINE;
    for (uint32_t site = chooser->crash; site; site = caller_of(chooser->map, site)) {
        uint32_t line = line_of(chooser->map, site);
        if (is_chosen(chooser, line))
            return NO_LINE;
        if (!best || worth_of(chooser, line) > 2 * worth_of(chooser, best))
            best = line;
    }
    return best;
}

static void choose_lines(struct chooser *chooser)
{
    while (chooser->count < MAX_SUSPECTS) {
        uint32_t line = best_line(chooser);
        uint32_t crash = crash_line(chooser);
        bool is_last = chooser->count == MAX_SUSPECTS - 1;
        if (crash && (!line || (is_last &&
                                worth_of(chooser, crash) > CRASH_SHARE * worth_of(chooser, line))))
            line = crash;
        if (!line)
            return;
        uint32_t caller = helper_caller(chooser, line);
        choose(chooser, line);
        if (caller && !is_chosen(chooser, caller) && !is_last)
            choose(chooser, caller);
    }
}

static char *function_at(const struct chooser *chooser, uint32_t site)
{
    uint32_t line = line_of(chooser->map, site);
    return line ? new_string("%s", chooser->map->lines[line].function) : NULL;
}

static void cast_role(const struct chooser *chooser, uint32_t line, struct suspect *suspect)
{
    const struct fault *cause = chooser->cause;
    const double *clues = chooser->clues[line].of;
    bool is_recent = cause->held.writer >= cause->step.first_event;
    const struct {
        enum role role;
        uint32_t event;
    } parts[] = {{is_recent ? ROLE_WROTE : ROLE_WROTE_EARLIER, cause->held.writer},
                 {ROLE_PARTNER, cause->partner},
                 {ROLE_STRAY, cause->strays[0]},
                 {ROLE_READ, cause->reader},
                 {ROLE_FED, is_heap_fault(cause->kind) ? NO_EVENT : cause->feeders[0]},
                 {ROLE_GREW, cause->growth >= cause->step.first_event ? cause->growth : NO_EVENT}};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        uint32_t inner = NO_SITE;
        uint32_t site = frame_on(chooser, site_of_event(chooser, parts[i].event), line, &inner);
        if (!site)
            continue;
        suspect->role = parts[i].role;
        suspect->callee = function_at(chooser, inner);
        return;
    }
    bool is_telling = clues[CLUE_RAN_FIRST] > 0 || clues[CLUE_TELLING] > log(0.3);
    suspect->role = clues[CLUE_WARNED_NAME] > 0                       ? ROLE_WARNED
                    : suspect->is_crash                               ? ROLE_STOPPED
                    : clues[CLUE_IN_INIT] > 0 && clues[CLUE_RAN] == 0 ? ROLE_INIT
                    : is_telling && clues[CLUE_RAN] > 0               ? ROLE_BRANCH
                                                                      : ROLE_RAN;
}

static bool has_event_in_step(const struct chooser *chooser, uint32_t line)
{
    uint32_t inner = NO_SITE;
    for (uint32_t i = chooser->cause->step.first_event; i < chooser->cause->step.end_event; i++)
        if (frame_on(chooser, site_of_event(chooser, i), line, &inner))
            return true;
    return false;
}

static struct suspect describe(const struct chooser *chooser, uint32_t index)
{
    const struct code_line *line = &chooser->map->lines[index];
    struct suspect suspect = {new_string("%s", line->file->path), new_string("%s", line->function),
                              new_string("%s", text_of(line)), line->number, .role = ROLE_RAN};
    uint32_t inner = NO_SITE;
    suspect.is_crash = frame_on(chooser, chooser->crash, index, &inner) != NO_SITE;
    suspect.can_stop_at = has_event_in_step(chooser, index);
    cast_role(chooser, index, &suspect);
    if (suspect.role == ROLE_STOPPED)
        suspect.callee = function_at(chooser, inner ? chooser->crash : NO_SITE);
    suspect.is_crash &= inner == NO_SITE || suspect.role == ROLE_STOPPED;
    return suspect;
}

struct suspects choose_suspects(const struct code_map *map, const struct testimony *runs,
                                size_t count)
{
    const struct fault *ending = &runs->scan->last_word;
    struct chooser chooser = {map,
                              runs->cause,
                              ending->kind ? stopping_site(map->tape, &ending->step) : NO_SITE,
                              gather_clues(map, runs, count),
                              new_array(map->line_count, sizeof(double)),
                              .count = 0};
    for (uint32_t line = NO_LINE + 1; line < map->line_count; line++)
        if (is_worth_naming(&map->lines[line]))
            chooser.chances[line] = exp(weigh_clues(&chooser.clues[line], runs->cause));
    choose_lines(&chooser);

    struct suspects suspects = {.count = chooser.count};
    for (size_t i = 0; i < chooser.count; i++)
        suspects.list[i] = describe(&chooser, chooser.lines[i]);
    suspects.crash_function = function_at(&chooser, chooser.crash);
    suspects.crash_caller = function_at(&chooser, caller_of(map, chooser.crash));
    free(chooser.clues);
    free(chooser.chances);
    return suspects;
}

void suspects_free(struct suspects *suspects)
{
    for (struct suspect *suspect = suspects->list; suspect < suspects->list + suspects->count;
         suspect++) {
        free(suspect->file);
        free(suspect->function);
        free(suspect->text);
        free(suspect->callee);
    }
    free(suspects->crash_function);
    free(suspects->crash_caller);
    *suspects = (struct suspects){.count = 0};
}
