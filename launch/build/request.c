#include "request.h"

#include <ctype.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "launch/course/course.h"
#include "launch/support/files.h"

const char VARIANTS[] = "implicit explicit segregated tuned first-fit buddy pool canary";

static const char *const PURPOSES[] = {"score",  "debug",  "watch", "skim",   "count",
                                       "sparse", "stress", "edits", "preload"};

static const struct {
    const char *name;
    size_t offset;
} TEXTS[] = {
    {"LAB", offsetof(struct build_request, lab)},
    {"LIBRARIES", offsetof(struct build_request, libraries)},
    {"DESTINATION", offsetof(struct build_request, destination)},
    {"FOLDER", offsetof(struct build_request, folder)},
    {"EDITED", offsetof(struct build_request, edited)},
    {"VARIANT", offsetof(struct build_request, variant)},
    {"FIT", offsetof(struct build_request, fit)},
    {"ORDER", offsetof(struct build_request, order)},
    {"COURSE", offsetof(struct build_request, course)},
    {"INIT", offsetof(struct build_request, functions[ENTRY_INIT])},
    {"FUNCTION", offsetof(struct build_request, functions[ENTRY_MALLOC])},
    {"FREE", offsetof(struct build_request, functions[ENTRY_FREE])},
    {"HANDOUT", offsetof(struct build_request, handout)},
    {"CC", offsetof(struct build_request, cc)},
    {"CFLAGS", offsetof(struct build_request, cflags)},
    {"LDFLAGS", offsetof(struct build_request, ldflags)},
    {"DRIVER_CFLAGS", offsetof(struct build_request, driver_cflags)},
    {"EMULATOR", offsetof(struct build_request, emulator)},
    {"USUAL_CFLAGS", offsetof(struct build_request, usual_cflags)},
};
enum { TEXT_COUNT = sizeof TEXTS / sizeof *TEXTS };

static unsigned one_of(const char *name, const char *value, const char *first, const char *second)
{
    if (!same_text(value, first) && !same_text(value, second))
        die("%s=%s is not %s or %s", name, value, first, second);
    return (unsigned)strtoul(value, NULL, 10);
}

static enum purpose purpose_named(const char *name)
{
    for (enum purpose purpose = PURPOSE_SCORE; purpose <= PURPOSE_PRELOAD; purpose++)
        if (same_text(name, PURPOSES[purpose]))
            return purpose;
    die("PURPOSE=%s is not known", name);
}

static bool take(struct build_request *request, const char *name, const char *value)
{
    size_t text = 0;
    while (text < TEXT_COUNT && !same_text(name, TEXTS[text].name))
        text++;
    if (text < TEXT_COUNT)
        *(const char **)((char *)request + TEXTS[text].offset) = value;
    else if (same_text(name, "PURPOSE"))
        request->purpose = purpose_named(value);
    else if (same_text(name, "CAUSE"))
        request->cause_path = value;
    else if (same_text(name, "MM"))
        words_add(&request->sources, "%s", value);
    else if (same_text(name, "ALIGNMENT"))
        request->alignment = one_of(name, value, "8", "16");
    else if (same_text(name, "BITS"))
        request->bits = one_of(name, value, "32", "64");
    else if (same_text(name, "IGNORES_HANDOUT"))
        request->ignores_handout = true;
    else if (same_text(name, "GRADED"))
        request->is_graded = true;
    else if (same_text(name, "RUNS_UNAIDED"))
        request->runs_unaided = true;
    else if (same_text(name, "INSPECTS"))
        request->inspects = true;
    else
        return false;
    return true;
}

/* As in make, an empty value is the same as none. */
size_t request_take(struct build_request *request, const struct words *settings)
{
    size_t others = 0;
    for (size_t i = 0; i < settings->count; i++) {
        const char *equals = strchr(settings->items[i], '=');
        char *name = new_string("%.*s", (int)strcspn(settings->items[i], "="), settings->items[i]);
        others += !equals || (equals[1] && !take(request, name, equals + 1));
        free(name);
    }
    return others;
}

void request_take_environment(struct build_request *request)
{
    static const char *const NAMES[] = {"CC",   "CFLAGS", "LDFLAGS",   "DRIVER_CFLAGS", "EMULATOR",
                                        "BITS", "COURSE", "ALIGNMENT", "FIT",           "ORDER"};
    for (size_t i = 0; i < sizeof NAMES / sizeof *NAMES; i++)
        if (*environment_or(NAMES[i], ""))
            take(request, NAMES[i], environment_or(NAMES[i], ""));
}

struct words request_settings(const struct build_request *request)
{
    struct words settings = {0};
    for (size_t i = 0; i < TEXT_COUNT; i++) {
        const char *value = *(const char *const *)((const char *)request + TEXTS[i].offset);
        if (value)
            words_add(&settings, "%s=%s", TEXTS[i].name, value);
    }
    for (size_t i = 0; i < request->sources.count; i++)
        words_add(&settings, "MM=%s", request->sources.items[i]);
    words_add(&settings, "PURPOSE=%s", PURPOSES[request->purpose]);
    words_add(&settings, "ALIGNMENT=%.0u", request->alignment); /* 0 prints as nothing */
    words_add(&settings, "BITS=%.0u", request->bits);
    words_add(&settings, "IGNORES_HANDOUT=%s", request->ignores_handout ? "yes" : "");
    words_add(&settings, "GRADED=%s", request->is_graded ? "yes" : "");
    words_add(&settings, "RUNS_UNAIDED=%s", request->runs_unaided ? "yes" : "");
    words_add(&settings, "INSPECTS=%s", request->inspects ? "yes" : "");
    return settings;
}

char *request_label(const struct build_request *request)
{
    const char *fit = request->fit;
    const char *order = request->order;
    return new_string("%s%s%s%s%s", request->variant ? request->variant : request->sources.items[0],
                      fit ? " FIT=" : "", fit ? fit : "", order ? " ORDER=" : "",
                      order ? order : "");
}

static void check_policy(const char *name, const char *value, const char *values,
                         const char *allocator, const char *takers)
{
    if (value && !list_holds(values, value))
        die("%s=%s is not one of %s", name, value, values);
    if (value && !list_holds(takers, allocator))
        die("%s=%s does not apply to %s, only to these: %s", name, value, allocator, takers);
}

static unsigned needed_alignment(const struct build_request *request)
{
    const struct course *course = request->course ? course_named(request->course) : lab_course();
    if (!course)
        die("COURSE=%s is not one of %s", request->course, course_names());
    return course->alignment;
}

void request_check(const struct build_request *request)
{
    if (request->variant && request->sources.count > 0)
        die("VARIANT=%s does not apply together with MM", request->variant);
    /* A bundle has no other allocator to try its machine with. */
    if (request->variant && !same_text(request->variant, "starter") &&
        (!list_holds(VARIANTS, request->variant) || strchr(request->variant, ' ')))
        die("VARIANT=%s is not one of %s", request->variant, VARIANTS);
    const char *allocator = request->variant ? request->variant : "a file of your own";
    bool is_next_fit = request->fit && same_text(request->fit, "next");
    check_policy("FIT", request->fit, "first next best", allocator,
                 is_next_fit ? "implicit explicit" : "implicit explicit segregated");
    check_policy("ORDER", request->order, "lifo address", allocator, "explicit segregated");
    if (request_alignment(request) > request->alignment && request->alignment > 0)
        die("ALIGNMENT=%u does not apply to COURSE=%s, which needs %u", request->alignment,
            request->course, needed_alignment(request));
}

unsigned request_alignment(const struct build_request *request)
{
    return (unsigned)larger(request->alignment, needed_alignment(request));
}

bool is_lab(const char *folder)
{
    return folder_holds(folder, "launch/subject/facts.h");
}

bool selects_variant(const char *path)
{
    char *text = read_file(path, NULL);
    bool selects = text && (starts_with(text, "#include MM_VARIANT_SOURCE") ||
                            strstr(text, "\n#include MM_VARIANT_SOURCE"));
    free(text);
    return selects;
}

char *variant_source(const struct build_request *request)
{
    bool has_folder = same_text(request->variant, "tuned");
    return new_string("variants/%s%s.c", has_folder ? "tuned/" : "", request->variant);
}

struct words variant_macros(const struct build_request *request)
{
    struct words macros = {0};
    if (request->fit)
        words_add(&macros, "MM_FIT=FIT_%s", request->fit);
    if (request->order)
        words_add(&macros, "MM_ORDER=ORDER_%s", request->order);
    for (size_t i = 0; i < macros.count; i++)
        for (char *letter = macros.items[i]; *letter; letter++)
            *letter = (char)toupper((unsigned char)*letter);
    return macros;
}
