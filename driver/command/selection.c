#include "selection.h"

#include <stdlib.h>
#include <string.h>

#include "driver/subject/rebuild.h"
#include "driver/support/files.h"
#include "driver/support/support.h"

struct selector {
    const struct subject *subject;
    struct course wanted; /* the rules, with the handout's list of traces if it has one */
    bool handout_lists, adds_giants;
    const char *our_folder;
    struct selection selection;
};

/* For NULL, every trace there. */
static void add_edition(struct selection *selection, const char *folder,
                        const struct course *edition)
{
    size_t before = selection->suite.count;
    suite_add_course(&selection->suite, folder, edition);
    size_t count = selection->suite.count - before;
    if (edition)
        words_add(&selection->lines, "Running the %s's %zu traces in %s", edition->title, count,
                  folder);
    else
        words_add(&selection->lines, "Running every trace (%zu) in %s", count, folder);
}

static void add_usual_folders(struct words *folders, const struct selector *selector,
                              const char *top)
{
    const char *listed = selector->subject->facts.handout.trace_folder;
    words_add(folders, "%s/%s", top, selector->subject->interface->trace_folder);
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
    if (selector->wanted.traces.count == 0)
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

/* Those that the folder holds, unless it is run whole. */
static void add_giant_traces(struct selector *selector, const char *folder)
{
    struct words names = words_of("%t", selector->wanted.giant_traces);
    struct words found = {0};
    for (size_t i = 0; i < names.count; i++)
        if (folder_holds(folder, names.items[i]) &&
            !words_hold(&selector->wanted.traces, names.items[i]))
            words_add(&found, "%s", names.items[i]);
    if (!selector->wanted.runs_whole_folder) {
        suite_add_list(&selector->selection.suite, folder, found);
        words_add(&selector->selection.lines, "Giant traces: %zu of the course's %zu are there too",
                  found.count, names.count);
    }
    words_free(&names);
    words_free(&found);
}

static void add_course_traces(struct selector *selector)
{
    struct selection *selection = &selector->selection;
    const struct course *wanted = &selector->wanted;
    size_t own_count = 0;
    struct words folders = course_folders(selector, &own_count);
    bool is_named = selector->subject->facts.handout.was_named;
    char *shortfall = NULL;
    for (size_t i = 0; i < folders.count && selection->suite.count == 0; i++) {
        const char *folder = short_path(folders.items[i]);
        const char *missing = first_missing(folder, wanted->traces);
        if (same_file(folder, selector->our_folder) || !holds_a_trace(folder))
            continue;
        if (missing && i < own_count && !selector->handout_lists) {
            add_edition(selection, folder, NULL);
            continue;
        }
        if (missing) {
            if (!shortfall && i < own_count)
                shortfall = new_string("%s lacks %s", folder, missing);
            continue;
        }
        suite_add_course(&selection->suite, folder, wanted);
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
        suite_add_list(&selection->suite, selector->our_folder, lab_course()->traces);
        words_add(&selection->lines, "Traces: malloclab's %zu, in %s, since %s; -t DIR names them",
                  selection->suite.count, selector->our_folder,
                  shortfall ? shortfall : "the course's were not found");
    }
    free(shortfall);
    words_free(&folders);
}

static void add_default_traces(struct selector *selector)
{
    struct selection *selection = &selector->selection;
    if (*selector->wanted.title || selector->subject->facts.handout.was_named) {
        add_course_traces(selector);
        return;
    }
    suite_add_list(&selection->suite, selector->our_folder, lab_course()->traces);
    words_add(&selection->lines, "Traces: malloclab's %zu, in %s", selection->suite.count,
              selector->our_folder);
    /* The scored traces leave free(NULL) out, so that the courses' drivers can replay them. */
    char *check = path_in(selector->our_folder, "checks/free-null.rep");
    selection->ends_with_check = selector->subject->course == lab_course() && is_file(check);
    if (selection->ends_with_check)
        suite_add_file(&selection->suite, check, selector->our_folder);
    free(check);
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

/* As in the courses, -t only says where to look once a file is named. */
static void add_named_traces(struct selector *selector, const struct options *options)
{
    const struct source *end = options->sources + options->source_count;
    const char *folder_option = NULL;
    size_t files = 0;
    for (const struct source *source = options->sources; source < end; source++) {
        if (source->is_folder_option)
            folder_option = source->path;
        else
            files += !is_folder(source->path);
    }
    for (const struct source *source = options->sources; source < end; source++) {
        if (!source->is_folder_option && !is_folder(source->path))
            add_file(selector, source->path, folder_option);
        else if (!source->is_folder_option || files == 0)
            add_edition(&selector->selection, source->path,
                        edition_of(source->path, &selector->wanted));
    }
    if (files > 0)
        words_add(&selector->selection.lines, "Traces: %zu named on the command line", files);
}

struct selection select_traces(const struct options *options, const struct subject *subject)
{
    struct words handout_list = subject->facts.handout.traces;
    char *our_folder = path_in(lab_home(&subject->facts), "traces");
    struct selector selector = {subject,
                                *subject->course,
                                handout_list.count > 0,
                                options->emulates,
                                same_file(our_folder, "traces") ? "traces" : our_folder,
                                {.is_fallback = false}};
    if (selector.handout_lists && subject->origin != RULES_DECLARED) {
        selector.wanted.title = "handout";
        selector.wanted.traces = handout_list;
        selector.wanted.runs_whole_folder = false;
    }
    if (options->source_count == 0)
        add_default_traces(&selector);
    else
        add_named_traces(&selector, options);
    free(our_folder);
    return selector.selection;
}
