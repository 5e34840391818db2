#include "source_lines.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/support/files.h"
#include "driver/support/format.h"
#include "driver/support/process.h"
#include "driver/support/support.h"

enum { MAX_SHOWN = 6 };

/* The driver's frames on either side of the allocator's all have names that start "mdriver_". */
static bool is_inner_frame(const char *function, const char *place)
{
    return starts_with(function, "mdriver_on_") || starts_with(function, "mdriver_record_") ||
           starts_with(function, "mdriver_call_checker") || starts_with(place, "??") ||
           strstr(place, ":?") || strstr(place, "/memlib") || strstr(place, "driver/heap/") ||
           strstr(place, "driver/replay/guard.c") || strstr(place, "driver/replay/pattern.c");
}

static void print_frames(FILE *out, char *lines)
{
    const char *previous = "";
    int shown = 0;
    for (char *function = strtok(lines, "\n"); function; function = strtok(NULL, "\n")) {
        char *place = strtok(NULL, "\n");
        if (!place || is_inner_frame(function, place) || strcmp(place, previous) == 0)
            continue;
        if (starts_with(function, "mdriver_") || shown == MAX_SHOWN)
            return;
        char *remark = strstr(place, " (discriminator");
        if (remark)
            *remark = '\0';
        previous = place;
        fprintf(out, "  %-10s%s at ", shown++ == 0 ? "in:" : "from:", function);
        print_plain(out, short_path(place));
        fputc('\n', out);
    }
}

void print_source_lines(FILE *out, const uintptr_t *frames, unsigned count)
{
    if (count == 0)
        return;
    struct process process = {.is_quiet = true};
    words_add_all(&process.words,
                  (const char *const[]){"addr2line", "-f", "-i", "-e", executable_path(), NULL});
    for (unsigned i = 0; i < count; i++)
        words_add(&process.words, "%" PRIxPTR, frames[i]);
    char *lines = NULL;
    if (process_run(&process, &lines) == STATUS_NOT_FOUND)
        fprintf(out, "  %-10scode at 0x%" PRIxPTR "; install binutils to see the source line\n",
                "in:", frames[0]);
    print_frames(out, lines);
    free(lines);
    process_free(&process);
}
