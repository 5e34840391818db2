#include "addr2line.h"

#include <inttypes.h>
#include <stdlib.h>

#include "process.h"
#include "support.h"

struct code_places places_look_up(const char *program, const uintptr_t *addresses, size_t count,
                                  bool inlined)
{
    struct words command = words_of("addr2line %s %s", inlined ? "-aife" : "-fe", program);
    for (size_t i = 0; i < count; i++)
        words_add(&command, "%" PRIxPTR, addresses[i]);
    struct code_places places = {0};
    places.tool_is_missing = run_quietly(command, &places.output) == STATUS_NOT_FOUND;
    places.rest = places.output;
    return places;
}

/* The second of its two lines is FILE:LINE, perhaps with a remark after it. */
bool places_next(struct code_places *places, struct code_place *place)
{
    const char *function = strsep(&places->rest, "\n");
    bool is_innermost = function && starts_with(function, "0x");
    if (is_innermost)
        function = strsep(&places->rest, "\n");
    char *file = strsep(&places->rest, "\n");
    if (!file)
        return false;
    char *remark = strstr(file, " (discriminator");
    if (remark)
        *remark = '\0';
    char *colon = strrchr(file, ':');
    uint64_t line = 0;
    if (colon && *file != '?' && parse_count(colon + 1, &line))
        *colon = '\0';
    *place = (struct code_place){function, file, (unsigned)line, is_innermost};
    return true;
}

void places_free(struct code_places *places)
{
    free(places->output);
}
