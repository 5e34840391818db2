#include "addr2line.h"

#include <inttypes.h>
#include <stdlib.h>

#include "process.h"
#include "support.h"
#include "transcript.h"

enum { ADDRESSES_A_CALL = 4000 }; /* a command line has a limit */

struct code_places places_look_up(const char *program, const uintptr_t *addresses, size_t count,
                                  bool inlined)
{
    struct code_places places = {0};
    struct transcript all;
    transcript_open(&all);
    for (size_t first = 0; first < count; first += ADDRESSES_A_CALL) {
        struct words command = words_of("addr2line %s %s", inlined ? "-aife" : "-fe", program);
        for (size_t i = first; i < count && i < first + ADDRESSES_A_CALL; i++)
            words_add(&command, "%" PRIxPTR, addresses[i]);
        char *output = NULL;
        int status = run_quietly(command, &output);
        places.tool_is_missing = status == STATUS_NOT_FOUND;
        fputs(output ? output : "", all.stream);
        free(output);
        /* Later places would be taken for those that are missing. */
        if (status != 0)
            break;
    }
    places.rest = places.output = transcript_close(&all);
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
