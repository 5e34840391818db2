#include "other_width.h"

#include <string.h>

#include "driver/support/support.h"
#include "launch/subject/rebuild.h"
#include "launch/support/process.h"

static char *build_messages;

static const struct words *other_driver(const struct subject *subject)
{
    static struct words command;
    static bool was_tried;
    if (!was_tried) {
        progress_show("building for %u bits, to compare", other_bits());
        struct build_request request = own_request(&subject->facts);
        request.bits = other_bits();
        build_again(request, &command, &build_messages);
        progress_clear();
    }
    was_tried = true;
    return &command;
}

const char *lack_of_32_bits(const struct subject *subject)
{
    static const char REFUSAL[] = "cannot use 32 bits: ";
    char *reason = other_driver(subject)->count == 0 && build_messages
                       ? strstr(build_messages, REFUSAL)
                       : NULL;
    if (!reason)
        return NULL;
    reason[strcspn(reason, "\n")] = '\0';
    return reason + strlen(REFUSAL);
}

enum width_verdict try_other_width(const struct subject *subject, const struct words *options,
                                   const char *trace_path)
{
    if (strcmp(trace_path, "-") == 0 || other_driver(subject)->count == 0)
        return WIDTH_NOT_TRIED;
    int status = run_quietly(
        words_of("%w %w --brief -c %s", *other_driver(subject), *options, trace_path), NULL);
    if (status == STATUS_VALID)
        return WIDTH_PASSES;
    return status == STATUS_ALLOCATOR_FAILED ? WIDTH_FAILS_TOO : WIDTH_NOT_TRIED;
}
