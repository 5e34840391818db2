#include "other_width.h"

#include <string.h>

#include "driver/subject/rebuild.h"
#include "driver/support/console.h"
#include "driver/support/process.h"
#include "driver/support/support.h"

static const struct words *other_driver(const struct subject *subject)
{
    static struct words command;
    static bool was_tried;
    if (!was_tried) {
        progress_show("building for %u bits, to compare", other_bits());
        struct build_request request = own_request(&subject->facts);
        request.bits = other_bits();
        build_again(request, &command);
        progress_clear();
    }
    was_tried = true;
    return &command;
}

bool can_build_other_width(const struct subject *subject)
{
    return other_driver(subject)->count > 0;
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
