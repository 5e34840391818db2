#include "source_lines.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/heap/sparse.h"
#include "driver/subject/rebuild.h"
#include "driver/support/files.h"
#include "driver/support/format.h"
#include "driver/support/places.h"
#include "driver/support/process.h"
#include "driver/support/support.h"

enum { MAX_SHOWN = 6, SHOWN_CUTS = 3 };

/* The driver's frames on either side of the allocator's all have names that start "mdriver_". */
static bool is_inner_frame(struct code_place place)
{
    return starts_with(place.function, "mdriver_on_") ||
           starts_with(place.function, "mdriver_record_") ||
           starts_with(place.function, "mdriver_call_checker") ||
           starts_with(place.function, "mdriver_simulated_") ||
           starts_with(place.function, "mdriver_watched_") || place.line == 0 ||
           strstr(place.file, "/memlib") || strstr(place.file, "driver/heap/") ||
           strstr(place.file, "driver/replay/guard.c") ||
           strstr(place.file, "driver/replay/pattern.c");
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

void print_source_lines(FILE *out, const struct check_plan *plan, const struct failure *failure)
{
    const struct words *sparse =
        plan->is_sparse ? &sparse_driver(&plan->subject->facts)->command : NULL;
    const char *program = sparse ? sparse->items[sparse->count - 1] : executable_path();
    if (failure->frame_count > 0 && places_obstacle())
        fprintf(out, "  %-10scode at 0x%" PRIxPTR "; install binutils to see the source line\n",
                "in:", failure->frames[0]);
    struct code_places places =
        places_look_up(program, failure->frames, failure->frame_count, true);
    print_frames(out, &places);
    places_free(&places);
    print_cuts(out, program, failure->cuts);
}
