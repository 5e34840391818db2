#include "source_lines.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "inspect/source/places.h"
#include "launch/heap/sparse.h"
#include "launch/report/disclosure.h"
#include "launch/subject/rebuild.h"
#include "launch/support/files.h"
#include "launch/support/process.h"

enum { MAX_SHOWN = 6, SHOWN_CUTS = 3 };

static bool holds_any(const char *text, const char *parts)
{
    struct words list = words_of("%t", parts);
    bool holds = false;
    for (size_t i = 0; i < list.count; i++)
        holds |= strstr(text, list.items[i]) != NULL;
    words_free(&list);
    return holds;
}

/* Ours, but called by the allocator or a signal. The frames that call it start "mdriver_". */
static bool is_inner_frame(struct code_place place)
{
    return place.line == 0 ||
           holds_any(place.function, "mdriver_on_ mdriver_record_ mdriver_call_checker "
                                     "mdriver_simulated_ mdriver_watched_") ||
           holds_any(place.file, "/memlib launch/heap/ launch/support/ inspect/watch/ "
                                 "driver/support/ driver/replay/guard.c driver/replay/pattern.c");
}

static void print_frames(FILE *out, struct code_places *places)
{
    struct code_place previous = {.file = ""};
    int shown = 0;
    for (struct code_place place; places_next(places, &place);) {
        if (is_inner_frame(place) ||
            (place.line == previous.line && strcmp(place.file, previous.file) == 0))
            continue;
        if (starts_with(place.function, "mdriver_") || shown == MAX_SHOWN)
            return;
        previous = place;
        fprintf(out, "  %-10s%s at ", shown++ == 0 ? "in:" : "from:", place.function);
        print_plain(out, short_path(place.file));
        fprintf(out, ":%u\n", place.line);
    }
}

/* A line that was inlined has several places in the code, and is named once. */
static void print_cuts(FILE *out, const char *program, const struct narrowing *cuts)
{
    struct words said = {0};
    for (size_t i = 0; i < MAX_CUTS && cuts[i].code && said.count < SHOWN_CUTS; i++) {
        struct code_places places = places_look_up(program, &cuts[i].code, 1, true);
        struct code_place place = {.line = 0};
        char *where =
            places_next(&places, &place) && place.line > 0
                ? new_string("%s at %s:%u", place.function, short_path(place.file), place.line)
                : NULL;
        if (where && !words_hold(&said, where)) {
            words_add(&said, "%s", where);
            print_message(out, "  %-10s%s drops the upper half of ", "cut:", where);
            if (cuts[i].value - SPARSE_START < SPARSE_LIMIT)
                fprintf(out, "the address %#" PRIx64 "\n", cuts[i].value);
            else
                fprintf(out, "%" PRIu64 "\n", cuts[i].value);
        }
        free(where);
        places_free(&places);
    }
    words_free(&said);
}

void print_source_lines(FILE *out, const struct check_plan *plan, const struct result *result)
{
    if (!may_disclose(DISCLOSE_LINE))
        return;
    const struct failure *failure = &result->failure;
    const struct words *sparse =
        plan->far ? &sparse_driver(&subject_of(plan)->facts)->command : NULL;
    const char *program = sparse ? sparse->items[sparse->count - 1] : executable_path();
    if (failure->frame_count > 0 && places_obstacle())
        fprintf(out, "  %-10scode at 0x%" PRIxPTR "; install binutils to see the source line\n",
                "in:", failure->frames[0]);
    struct code_places places =
        places_look_up(program, failure->frames, failure->frame_count, true);
    print_frames(out, &places);
    places_free(&places);
    print_cuts(out, program, result->extras->cuts.list);
}
