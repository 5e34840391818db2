#include "opening.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "driver/support/support.h"
#include "launch/build/manifest.h"
#include "launch/support/words.h"
#include "plain_traits.h"

static void print_line(FILE *out, const char *start, const char *text)
{
    fputs(start, out);
    print_plain(out, text);
    fputc('\n', out);
}

static void print_allocator(FILE *out, const struct lab *lab)
{
    const struct subject *subject = &lab->subject;
    static const char *const ORIGINS[] = {"detected", "declared", "chosen"};
    fputs("Allocator: ", out);
    print_plain(out, subject->facts.name);
    if (subject->interface->is_plain)
        fputs(", a plain allocator", out);
    if (*subject->course->title)
        fprintf(out, ", %s (%s)", subject->course->title, ORIGINS[subject->origin]);
    fprintf(out, ", alignment %u, ", subject->allocator.alignment);
    if (lab->options.rules.sparse)
        fputs("a sparse heap\n", out);
    else
        fprintf(out, "heap limit %s\n", format_size(lab->run->summary.rules.heap_limit).text);
}

static void print_formula(FILE *out, const struct rules *rules)
{
    fprintf(out, "%g points for utilization", rules->util.points);
    if (rules->util.low > 0 || rules->util.high < 1)
        fprintf(out, " of %g-%g%%", 100 * rules->util.low, 100 * rules->util.high);
    if (rules->steady_points > 0)
        fprintf(out, ", %g for keeping it up", rules->steady_points);
    if (rules->speed.points == 0)
        return;
    fprintf(out, ", %g for %g-%g", rules->speed.points, rules->speed.low, rules->speed.high);
    if (rules->speed_measure == SPEED_TOTAL_KOPS)
        fputs(" Kops", out);
    else if (uses_reference(rules->speed_measure))
        fprintf(out, " x %.0f Kops", rules->reference_kops);
    else
        fputs(" x libc's speed", out);
}

static void print_rules(FILE *out, const struct rules *rules, const struct subject *subject)
{
    const struct handout *handout = &subject->facts.handout;
    fputs(rules->is_checkpoint ? "Rules for the checkpoint: " : "Rules: ", out);
    if (subject->follows_handout) {
        fputs(handout->sets_scoring ? "from " : "limits from ", out);
        print_plain(out, handout->origin);
        fputs(handout->sets_scoring ? ": " : ", and the usual scoring: ", out);
    } else if (*subject->course->title && !subject->course->borrows_rules) {
        fputs("the course's usual numbers: ", out);
    } else {
        fputs(subject->origin == RULES_DECLARED ? "malloclab's, as the file declares: "
                                                : "malloclab's: ",
              out);
    }
    print_formula(out, rules);
    if (subject->course->trace_points > 0)
        fprintf(out, ", %g for each trace that passes", subject->course->trace_points);
    fputc('\n', out);
}

/* Where the handout says something that we could not read, or do not copy. */
static void print_departures(FILE *out, const struct handout *handout)
{
    for (size_t i = 0; i < handout->caveats.count; i++) {
        fputs("Note: the index is not the course's: ", out);
        print_plain(out, handout->caveats.items[i]);
        fputs(".\n", out);
    }
    if (handout->threshold > 0)
        fprintf(out, "Note: the course's Autolab gives 0 for an index below %g, and we do not.\n",
                handout->threshold);
}

static void print_caveat(FILE *out, const struct lab *lab)
{
    const struct subject *subject = &lab->subject;
    const struct course *course = subject->course;
    bool is_usual = !(subject->follows_handout && subject->facts.handout.sets_scoring);
    const struct handout *handout = &subject->facts.handout;
    const char *reason = NULL;
    if (*course->caveat)
        reason = course->caveat;
    else if (is_usual && *course->title)
        reason = lab->is_fallback ? "these are our traces, and the usual numbers"
                                  : "these are the usual numbers, and terms differ";
    else if (lab->is_fallback)
        reason = "these are our traces";
    else if (uses_reference(course->speed_measure) && lab->options.rules.reference_kops == 0 &&
             !handout->knows_this_cpu)
        reason = "its reference depends on the CPU (--reference-kops)";
    if (reason)
        fprintf(out, "Note: the index is not the course's: %s.\n", reason);
}

enum { TEAM_NAME, FIRST_MEMBER, FIRST_ID, SECOND_MEMBER, SECOND_ID, TEAM_FIELDS };

struct team {
    char fields[TEAM_FIELDS][128];
};

/* Through a pipe, since the kernel answers a bad address with an error and not with a crash. */
static bool copy_safely(const int *pipe_ends, void *to, const void *from, size_t size)
{
    return write(pipe_ends[1], from, size) == (ssize_t)size &&
           read(pipe_ends[0], to, size) == (ssize_t)size;
}

static bool copy_string(const int *pipe_ends, char *to, const char *from, size_t room)
{
    for (size_t i = 0; from && i < room - 1; i++) {
        if (!copy_safely(pipe_ends, to + i, from + i, 1))
            return false;
        if (to[i] == '\0')
            break;
    }
    return true;
}

/* False if the variable is not the usual five strings. Some courses have changed its layout. */
static bool team_read(struct team *team, const void *variable)
{
    *team = (struct team){0};
    int pipe_ends[2];
    if (!variable || pipe(pipe_ends) != 0)
        return false;
    const char *strings[TEAM_FIELDS];
    bool readable = copy_safely(pipe_ends, strings, variable, sizeof strings);
    for (size_t i = 0; readable && i < TEAM_FIELDS; i++)
        readable = copy_string(pipe_ends, team->fields[i], strings[i], sizeof team->fields[i]);
    close(pipe_ends[0]);
    close(pipe_ends[1]);
    return readable;
}

static void print_member(FILE *out, int number, const char *name, const char *id)
{
    if (*name)
        print_message(out, "Member %d :%s:%s\n", number, name, id);
}

void report_team(FILE *out, const struct subject *subject)
{
    struct team team;
    if (!team_read(&team, subject->facts.team))
        return;
    char(*fields)[sizeof *team.fields] = team.fields;
    if (*fields[TEAM_NAME])
        print_message(out, "Team Name:%s\n", fields[TEAM_NAME]);
    print_member(out, 1, fields[FIRST_MEMBER], fields[FIRST_ID]);
    print_member(out, 2, fields[SECOND_MEMBER], fields[SECOND_ID]);
    if (!*fields[TEAM_NAME] || !*fields[FIRST_MEMBER] || !*fields[FIRST_ID])
        fputs("Note: the course's driver wants the team's name, first member and id filled in.\n",
              out);
}

struct opening {
    FILE *out;
    struct words rows;
    const char *kind; /* of the lines that are being written, or NULL */
    struct transcript text;
};

/* Ends the lines so far, and returns the stream for those of another kind, if there is one. */
static FILE *lines_of_kind(struct opening *opening, const char *kind)
{
    if (opening->kind) {
        char *rest = transcript_close(&opening->text);
        fputs(rest, opening->out);
        while (rest && *rest)
            words_add(&opening->rows, "%s\t%s", opening->kind, strsep(&rest, "\n"));
        free(opening->text.text);
    }
    opening->kind = kind;
    return kind ? transcript_open(&opening->text) : NULL;
}

static void print_build(struct opening *opening, const struct facts *facts)
{
    struct words about_width = manifest_values(&facts->manifest, "width-note");
    for (size_t i = 0; i < facts->notes.count; i++) {
        const char *note = facts->notes.items[i];
        print_line(lines_of_kind(opening, words_hold(&about_width, note) ? "width" : "build"),
                   "Build: ", note);
    }
    words_free(&about_width);
}

static void print_missing_checker(FILE *out, const char *checkers)
{
    int first = (int)strcspn(checkers, " ");
    fprintf(out,
            "Note: the file has no %.*s%s%s that we can call, so -D checks only the payloads.\n",
            first, checkers, checkers[first] ? " or" : "", checkers + first);
}

struct words report_opening(FILE *out, const struct lab *lab, const struct words *trace_lines)
{
    const struct lab_options *options = &lab->options;
    const struct subject *subject = &lab->subject;
    const struct rules *rules = &lab->run->summary.rules;
    struct opening *opening = &(struct opening){.out = out};
    print_allocator(lines_of_kind(opening, "allocator"), lab);
    if (options->from_environment)
        print_line(lines_of_kind(opening, "options"),
                   options->are_of_kit ? "Options of the course: "
                                       : "Options from " OPTIONS_VARIABLE ": ",
                   options->from_environment);
    /* A note may quote the compiler, and driver.pl fails a second run that says "error". */
    if (!options->platform.emulates)
        print_build(opening, &subject->facts);
    if (subject->interface->is_plain)
        report_traits(lines_of_kind(opening, "allocator"), subject, (size_t)rules->heap_limit);
    if (subject->facts.room > 0)
        fprintf(
            lines_of_kind(opening, "allocator"),
            "Limit: to fit the heap, traces are cut down to %s at once, in requests of up to %s\n",
            format_size(subject->traits.limits.bytes).text,
            format_size(subject->traits.limits.largest).text);
    print_rules(lines_of_kind(opening, "rules"), rules, subject);
    if (options->rules.checkpoint && !rules->is_checkpoint)
        fputs("Note: these rules have no checkpoint, so -p and -C change nothing.\n",
              lines_of_kind(opening, "note"));
    if (*subject->course->hints && !options->inspect.hints)
        fprintf(lines_of_kind(opening, "hints"), "Hints: %s, as the rules say\n",
                subject->course->hints);
    if (options->build.counts_work)
        fputs("Speed: counted, not timed, so the seconds and libc's figures are nominal\n",
              lines_of_kind(opening, "speed"));
    for (size_t i = 0; i < trace_lines->count; i++)
        print_line(lines_of_kind(opening, "traces"), "", trace_lines->items[i]);
    if (subject->origin != RULES_CHOSEN || subject->facts.handout.was_named)
        print_departures(lines_of_kind(opening, "caveat"), &subject->facts.handout);
    print_caveat(lines_of_kind(opening, "caveat"), lab);
    if (lab->run->options->check.level == CHECK_EVERYTHING && !subject->checker)
        print_missing_checker(lines_of_kind(opening, "note"), subject->interface->checkers);
    lines_of_kind(opening, NULL);
    return opening->rows;
}
