#include "source_lines.h"

#include <inttypes.h>

#include "driver/support/addr2line.h"
#include "driver/support/files.h"
#include "driver/support/format.h"
#include "driver/support/process.h"
#include "driver/support/support.h"

enum { MAX_SHOWN = 6 };

/* The driver's frames on either side of the allocator's all have names that start "mdriver_". */
static bool is_inner_frame(struct code_place place)
{
    return starts_with(place.function, "mdriver_on_") ||
           starts_with(place.function, "mdriver_record_") ||
           starts_with(place.function, "mdriver_call_checker") || place.line == 0 ||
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

void print_source_lines(FILE *out, const uintptr_t *frames, unsigned count)
{
    if (count == 0)
        return;
    struct code_places places = places_look_up(executable_path(), frames, count, true);
    if (places.tool_is_missing)
        fprintf(out, "  %-10scode at 0x%" PRIxPTR "; install binutils to see the source line\n",
                "in:", frames[0]);
    print_frames(out, &places);
    places_free(&places);
}
