#include "suspects.h"

#include <math.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "driver/watch/walk.h"
#include "weights.h"

enum {
    NEARBY = 3,      /* lines that are read along with the one named */
    HELPER_LINES = 8 /* a function that runs no more than this only does what it is told */
};

/* What is left of a line's chance once another in its function has been named. */
static const double LEFT_IN_FUNCTION = 0.5;
/* A line with less of all the chances than this is only noise. */
static const double LEAST_SHARE = 0.002;
static const double LEAST_SHARE_AFTER_COPY = 0.1; /* where little doubt is left */
/* What a line gains from the chances of those near it. */
static const double NEIGHBOURS_SHARE = 0.6;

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

static bool is_on_crash_path(const struct chooser *chooser, uint32_t line)
{
    uint32_t inner = NO_SITE;
    return frame_on(chooser, chooser->crash, line, &inner) != NO_SITE;
}

/* The line of a store, or for a helper's, its caller's. */
static uint32_t storing_line(const struct chooser *chooser, uint32_t event)
{
    uint32_t line = line_of(chooser->map, site_of_event(chooser, event));
    return line && helper_caller(chooser, line) ? helper_caller(chooser, line) : line;
}

/* The nearest condition above a line that ran in the step, or else the line itself. */
static uint32_t condition_above(const struct chooser *chooser, uint32_t line)
{
    const struct code_line *lines = chooser->map->lines;
    uint32_t best = line;
    for (uint32_t other = NO_LINE + 1; line && other < chooser->map->line_count; other++)
        if (chooser->clues[other].of[CLUE_GUARDS] > 0 &&
            share_function(&lines[other], &lines[line]) &&
            lines[other].number < lines[line].number &&
            (best == line || lines[other].number > lines[best].number))
            best = other;
    return best;
}

static bool is_about_copy(const struct fault *cause)
{
    return cause->held.writer != NO_EVENT &&
           (cause->kind == FAULT_LONG_COPY || cause->kind == FAULT_SHORT_COPY ||
            cause->kind == FAULT_LIBC_POINTER);
}

static bool is_about_amount(const struct fault *cause)
{
    return cause->kind == FAULT_TOO_SMALL ||
           (cause->kind == FAULT_BAD_SIZE && cause->detail == DEFECT_MISALIGNED);
}

/* Where the record leaves little doubt, it comes before any weighing. NO_LINE elsewhere. */
static uint32_t evident_line(const struct chooser *chooser)
{
    const struct fault *cause = chooser->cause;
    bool is_bulk = (cause->kind == FAULT_WROTE_PAYLOAD || cause->kind == FAULT_WROTE_OUTSIDE) &&
                   cause->detail != EVENT_STORE;
    if (is_bulk || is_about_copy(cause))
        return line_of(chooser->map, site_of_event(chooser, cause->held.writer));
    if (cause->kind == FAULT_CRAMPED)
        return condition_above(chooser, storing_line(chooser, cause->held.writer));
    uint32_t best = NO_LINE;
    for (uint32_t line = NO_LINE + 1; is_about_amount(cause) && line < chooser->map->line_count;
         line++)
        if (chooser->clues[line].of[CLUE_USES_REQUEST] > 0 &&
            chooser->chances[line] > chooser->chances[best])
            best = line;
    return best;
}

/* The line whose store made the two words disagree, in the step that went wrong. */
static uint32_t decisive_line(const struct chooser *chooser)
{
    const struct fault *cause = chooser->cause;
    uint32_t event = cause->held.writer;
    if (is_heap_fault(cause->kind) && cause->partner != NO_EVENT &&
        (event == NO_EVENT || cause->partner > event))
        event = cause->partner;
    if (cause->kind == FAULT_BAD_READ || event == NO_EVENT || event < cause->step.first_event)
        return NO_LINE;
    return storing_line(chooser, event);
}

/* The last place is for the crash, unless that has one already. */
static void choose_lines(struct chooser *chooser)
{
    uint32_t decisive = decisive_line(chooser);
    double least = 0;
    for (uint32_t line = NO_LINE + 1; line < chooser->map->line_count; line++)
        least += (is_about_copy(chooser->cause) ? LEAST_SHARE_AFTER_COPY : LEAST_SHARE) *
                 chooser->chances[line];
    if (evident_line(chooser))
        choose(chooser, evident_line(chooser));
    while (chooser->count < MAX_SUSPECTS) {
        uint32_t line = best_line(chooser);
        uint32_t crash = crash_line(chooser);
        bool is_last = chooser->count == MAX_SUSPECTS - 1;
        /* It is named in its turn, in place of a neighbour, or else before the room runs out. */
        if (decisive && !is_chosen(chooser, decisive) && chooser->chances[decisive] > 0 &&
            (!line || chooser->count >= MAX_SUSPECTS - 3 ||
             are_near(&chooser->map->lines[line], &chooser->map->lines[decisive])))
            line = decisive;
        else if (line && chooser->count > 0 && worth_of(chooser, line) < least)
            line = NO_LINE;
        if (crash && (!line || is_last))
            line = crash;
        if (!line)
            return;
        uint32_t caller = helper_caller(chooser, line);
        choose(chooser, line);
        size_t reserved = crash_line(chooser) != NO_LINE && !is_on_crash_path(chooser, caller);
        if (caller && !is_chosen(chooser, caller) && chooser->count + reserved < MAX_SUSPECTS)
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
    suspect->role = clues[CLUE_USES_REQUEST] > 0                      ? ROLE_SIZES
                    : clues[CLUE_WARNED_NAME] > 0                     ? ROLE_WARNED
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
    *suspects = (struct suspects){.count = 0};
}
