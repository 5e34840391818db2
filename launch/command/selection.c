#include "selection.h"

#include <stdlib.h>
#include <string.h>

#include "driver/support/support.h"
#include "launch/subject/rebuild.h"
#include "launch/support/files.h"

/* The traces that a course or a handout runs. Without a title, it is the lab's own list. */
struct trace_list {
    const char *title;
    struct words names;
    bool runs_whole_folder; /* the names then only serve to recognise the folder */
};

struct selector {
    const struct subject *subject;
    struct trace_list wanted;
    bool handout_lists, adds_giants;
    const char *our_folder;
    struct selection selection;
};

static const struct trace_list EVERY_TRACE = {.runs_whole_folder = true};

static struct trace_list list_of(const struct course *course)
{
    return (struct trace_list){course->title, course->traces, course->runs_whole_folder};
}

/* The first of the names that the folder lacks, or NULL. */
static const char *first_missing(const char *folder, struct words names)
{
    for (size_t i = 0; i < names.count; i++)
        if (!folder_holds(folder, names.items[i]))
            return names.items[i];
    return NULL;
}

static bool holds_list(const char *folder, struct words names)
{
    return names.count > 0 && !first_missing(folder, names);
}

static bool holds_a_trace(const char *folder)
{
    struct suite found = {0};
    suite_find(&found, folder);
    suite_free(&found);
    return found.count > 0;
}

/* The list that the folder holds whole. preferred goes first. */
static struct trace_list edition_of(const char *folder, struct trace_list preferred)
{
    if (*preferred.title && holds_list(folder, preferred.names))
        return preferred;
    /* Later folders tend to keep the earlier traces, so the latest match wins. */
    const struct course *match = NULL;
    for (const struct course *course = all_courses(); course->name; course++)
        if (course->generation > (match ? match->generation : 0) &&
            holds_list(folder, course->traces))
            match = course;
    return match ? list_of(match) : EVERY_TRACE;
}

static void add_names(struct suite *suite, const char *folder, struct words names)
{
    for (size_t i = 0; i < names.count; i++)
        suite_add(suite, path_in(folder, names.items[i]), TRACE_LISTED);
}

static void add_list(struct suite *suite, const char *folder, struct trace_list list)
{
    if (list.runs_whole_folder)
        suite_add_folder(suite, folder);
    else
        add_names(suite, folder, list.names);
}

void suite_add_edition(struct suite *suite, const char *folder)
{
    add_list(suite, folder, edition_of(folder, list_of(lab_course())));
}

/* Whoever put a trace beside those that a handout lists may well think that it runs. */
static void note_unlisted(struct selection *selection, const char *folder, struct words names)
{
    struct suite found = {0};
    suite_find(&found, folder);
    struct words unlisted = {0};
    for (size_t i = 0; i < found.count; i++)
        if (!words_hold(&names, found.entries[i].name))
            words_add(&unlisted, "%s", found.entries[i].name);
    if (unlisted.count > 0)
        words_add(&selection->lines, "Not run, since the handout does not list %s: %s%s in %s",
                  unlisted.count > 1 ? "them" : "it", unlisted.items[0],
                  unlisted.count > 1 ? " and others" : "", folder);
    words_free(&unlisted);
    suite_free(&found);
}

static void add_edition(struct selection *selection, const char *folder, struct trace_list edition)
{
    size_t before = selection->suite.count;
    add_list(&selection->suite, folder, edition);
    size_t count = selection->suite.count - before;
    if (edition.title)
        words_add(&selection->lines, "Running the %s's %zu traces in %s", edition.title, count,
                  folder);
    else
        words_add(&selection->lines, "Running every trace (%zu) in %s", count, folder);
    if (edition.title && same_text(edition.title, "handout"))
        note_unlisted(selection, folder, edition.names);
}

static void add_usual_folders(struct words *folders, const struct selector *selector,
                              const char *top)
{
    const char *listed = selector->subject->facts.handout.trace_folder;
    words_add(folders, "%s/%s", top, selector->subject->interface->trace_folder);
    words_add(folders, "%s/%s", top, selector->subject->course->trace_folder);
    words_add(folders, "%s/tracefiles", top);
    size_t end = listed ? strlen(listed) : 0;
    while (end > 0 && listed[end - 1] == '/')
        end--;
    size_t start = end;
    while (start > 0 && listed[start - 1] != '/')
        start--;
    if (start < end && listed[start] != '.')
        words_add(folders, "%s/%.*s", top, (int)(end - start), listed + start);
}

/* Where a course's traces may be, most likely first. The first own_count are the handout's own. */
static struct words course_folders(const struct selector *selector, size_t *own_count)
{
    const struct handout *handout = &selector->subject->facts.handout;
    struct words folders = {0};
    if (handout->trace_folder && *handout->trace_folder == '/')
        words_add(&folders, "%s", handout->trace_folder);
    else if (handout->trace_folder)
        words_add(&folders, "%s/%s", handout->folder, short_path(handout->trace_folder));
    if (handout->folder)
        add_usual_folders(&folders, selector, handout->folder);
    *own_count = folders.count;
    /* Without a list to know it by, any other folder would pass for the course's. */
    if (selector->wanted.names.count == 0)
        return folders;
    if (handout->folder) {
        char *parent = folder_of(handout->folder);
        add_usual_folders(&folders, selector, parent);
        words_add(&folders, "%s", handout->folder);
        free(parent);
    }
    if (!handout->was_named)
        words_add(&folders, "%s", selector->subject->interface->trace_folder);
    return folders;
}

static struct words giant_names(const struct subject *subject)
{
    struct words listed = subject->facts.handout.giant_traces;
    return listed.count > 0 ? words_of("%w", listed)
                            : words_of("%t", subject->course->giant_traces);
}

/* Those that the folder holds, unless it is run whole. */
static void add_giant_traces(struct selector *selector, const char *folder)
{
    struct words names = giant_names(selector->subject);
    struct words found = {0};
    for (size_t i = 0; i < names.count; i++)
        if (folder_holds(folder, names.items[i]) &&
            !words_hold(&selector->wanted.names, names.items[i]))
            words_add(&found, "%s", names.items[i]);
    if (!selector->wanted.runs_whole_folder) {
        add_names(&selector->selection.suite, folder, found);
        words_add(&selector->selection.lines, "Giant traces: %zu of the course's %zu are there too",
                  found.count, names.count);
    }
    words_free(&names);
    words_free(&found);
}

static void add_course_traces(struct selector *selector)
{
    struct selection *selection = &selector->selection;
    const struct trace_list *wanted = &selector->wanted;
    size_t own_count = 0;
    struct words folders = course_folders(selector, &own_count);
    bool is_named = selector->subject->facts.handout.was_named;
    char *shortfall = NULL;
    for (size_t i = 0; i < folders.count && selection->suite.count == 0; i++) {
        const char *folder = short_path(folders.items[i]);
        const char *missing = first_missing(folder, wanted->names);
        if (same_file(folder, selector->our_folder) || !holds_a_trace(folder))
            continue;
        if (missing && i < own_count && !selector->handout_lists) {
            add_edition(selection, folder, EVERY_TRACE);
            continue;
        }
        if (missing) {
            if (!shortfall && i < own_count)
                shortfall = new_string("%s lacks %s", folder, missing);
            continue;
        }
        add_list(&selection->suite, folder, *wanted);
        selection->folder = new_string("%s", folder);
        words_add(&selection->lines, "Traces: the %zu %s, in %s", selection->suite.count,
                  selector->handout_lists ? "that the handout lists" : "of the course", folder);
        if (selector->adds_giants)
            add_giant_traces(selector, folder);
    }
    selection->is_fallback = selection->suite.count == 0;
    if (selection->is_fallback && is_named && selector->handout_lists)
        die("the handout lists its traces, but %s; -t DIR names their folder",
            shortfall ? shortfall : "does not hold them");
    if (selection->is_fallback) {
        add_names(&selection->suite, selector->our_folder, lab_course()->traces);
        words_add(&selection->lines, "Traces: malloclab's %zu, in %s, since %s; -t DIR names them",
                  selection->suite.count, selector->our_folder,
                  shortfall ? shortfall : "the course's were not found");
    }
    free(shortfall);
    words_free(&folders);
}

/* The first of the handout's own folders that holds that trace, or any for NULL. Free it. */
static char *own_folder_with(const struct selector *selector, const char *name)
{
    size_t own_count = 0;
    struct words folders = course_folders(selector, &own_count);
    char *found = NULL;
    for (size_t i = 0; i < own_count && !found; i++)
        if (name ? folder_holds(folders.items[i], name) : holds_a_trace(folders.items[i]))
            found = new_string("%s", short_path(folders.items[i]));
    words_free(&folders);
    return found;
}

/* own_folder may be NULL. */
static void add_mixed_list(struct selector *selector, const char *own_folder)
{
    struct selection *selection = &selector->selection;
    struct words names = selector->wanted.names;
    size_t ours = 0;
    for (size_t i = 0; i < names.count; i++) {
        char *own = own_folder_with(selector, names.items[i]);
        if (!own && !folder_holds(selector->our_folder, names.items[i]))
            die("the handout lists %s, but neither its traces/ nor the lab's holds that",
                names.items[i]);
        suite_add(&selection->suite, path_in(own ? own : selector->our_folder, names.items[i]),
                  TRACE_LISTED);
        ours += !own;
        free(own);
    }
    words_add(&selection->lines,
              "Traces: the %zu that the handout lists, of which %zu are malloclab's", names.count,
              ours);
    if (own_folder && !same_file(own_folder, selector->our_folder))
        note_unlisted(selection, own_folder, names);
}

static void add_our_traces(struct selector *selector)
{
    struct selection *selection = &selector->selection;
    add_names(&selection->suite, selector->our_folder, lab_course()->traces);
    words_add(&selection->lines, "Traces: malloclab's %zu, in %s", selection->suite.count,
              selector->our_folder);
    if (selector->subject->course == lab_course() && folder_holds(selector->our_folder, LAST_CHECK))
        suite_add(&selection->suite, path_in(selector->our_folder, LAST_CHECK), TRACE_LAST_CHECK);
}

static void add_default_traces(struct selector *selector)
{
    const struct handout *handout = &selector->subject->facts.handout;
    char *own = own_folder_with(selector, NULL);
    if (selector->handout_lists && handout->lists_ours)
        add_mixed_list(selector, own);
    else if (own || selector->handout_lists ||
             (!selector->subject->course->borrows_rules &&
              (*selector->wanted.title || handout->was_named)))
        add_course_traces(selector);
    else
        add_our_traces(selector);
    free(own);
}

/* A bare name is looked for in the folder of -t, or else in the course's and then in ours. */
static void add_file(struct selector *selector, const char *path, const char *folder_option)
{
    const char *folder = selector->our_folder;
    if (starts_with(path, "traces/") && !is_file(path) && folder_holds(folder, base_name(path))) {
        char *bundled = path_in(folder, base_name(path)); /* as the help's examples name them */
        suite_add_file(&selector->selection.suite, bundled, folder);
        free(bundled);
        return;
    }
    size_t own_count = 0;
    struct words folders = course_folders(selector, &own_count);
    for (size_t i = folders.count; i-- > 0;)
        if (folder_holds(folders.items[i], path))
            folder = short_path(folders.items[i]);
    suite_add_file(&selector->selection.suite, path, folder_option ? folder_option : folder);
    words_free(&folders);
}

static void add_named_traces(struct selector *selector, const struct options *options)
{
    size_t files = count_named_files(options);
    for (size_t i = 0; i < options->trace_count; i++) {
        struct trace_argument argument = options->traces[i];
        if (!argument.is_folder_option && !is_folder(argument.path))
            add_file(selector, argument.path, options->trace_folder);
        else if (!argument.is_folder_option || files == 0)
            add_edition(&selector->selection, argument.path,
                        edition_of(argument.path, selector->wanted));
    }
    if (files > 0)
        words_add(&selector->selection.lines, "Traces: %zu named on the command line", files);
}

static void add_only_giants(struct selector *selector, const struct options *options)
{
    struct words names = giant_names(selector->subject);
    if (names.count == 0)
        die("--giant: these rules have no giant traces");
    if (count_named_files(options) > 0)
        die("--giant chooses the traces, so name none");
    for (size_t i = 0; i < names.count; i++)
        add_file(selector, names.items[i], options->trace_folder);
    words_add(&selector->selection.lines, "Traces: the course's %zu giant ones", names.count);
    words_free(&names);
}

struct selection select_traces(const struct options *options, const struct subject *subject,
                               enum giants giants)
{
    struct words handout_list = subject->facts.handout.traces;
    char *our_folder = path_in(lab_home(&subject->facts), "traces");
    struct selector selector = {subject,
                                list_of(subject->course),
                                handout_list.count > 0,
                                giants == WITH_GIANTS,
                                same_file(our_folder, "traces") ? "traces" : our_folder,
                                {.is_fallback = false}};
    if (selector.handout_lists)
        selector.wanted = (struct trace_list){"handout", handout_list, false};
    if (giants == ONLY_GIANTS)
        add_only_giants(&selector, options);
    else if (options->trace_count == 0)
        add_default_traces(&selector);
    else
        add_named_traces(&selector, options);
    free(our_folder);
    return selector.selection;
}
