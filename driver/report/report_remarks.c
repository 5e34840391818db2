#include "report_remarks.h"

#include <inttypes.h>

#include "driver/support/files.h"
#include "driver/support/format.h"
#include "style.h"

void report_remarks(FILE *out, const struct check_plan *plan, const struct remarks *remarks,
                    const char *trace_name, struct remarks *said)
{
    if (remarks->called_mem_init && !said->called_mem_init)
        fputs("Note: the allocator calls mem_init, which resets the heap. That is the driver's "
              "job.\n",
              out);
    if (remarks->overran && !said->overran) {
        fprintf(out, "Warning: the allocator wrote to offset %zu of a heap of %zu bytes, ",
                remarks->overrun_offset, remarks->overrun_heap_size);
        if (remarks->overrun_step > 0)
            fprintf(out, "by line %" PRIu32 " of ", plan->trace->lines[remarks->overrun_step - 1]);
        else
            fputs("at the start of ", out);
        print_plain(out, trace_name);
        fputs(".\n         The course lets a store past the end pass; --strict fails it, and says "
              "where it is.\n",
              out);
    }
    if (remarks->needs_zeros && !said->needs_zeros) {
        fputs("Warning: the allocator reads heap memory that it never wrote, and passes ", out);
        print_plain(out, trace_name);
        fputs(
            "\n         only because that is zero in the course; --strict fails it, and says where "
            "it is.\n",
            out);
    }
    said->needs_zeros |= remarks->needs_zeros;
    said->called_mem_init |= remarks->called_mem_init;
    said->overran |= remarks->overran;
}

void report_long_copy(FILE *out, const struct long_copy *copy, const char *trace_name,
                      uint32_t line)
{
    fputs("Warning: a memcpy reads past the old block, into the next live one, at line ", out);
    fprintf(out, "%" PRIu32 "\n         of ", line);
    print_plain(out, trace_name);
    fprintf(out, ": it copies %" PRIu64 " bytes from a block of %" PRIu64 ".\n         ",
            copy->length, copy->old_size);
    print_plain(out, short_path(copy->line->file->path));
    fprintf(out, ":%u in %s:\n", copy->line->number, copy->line->function);
    print_code(out, LABEL_WIDTH, text_of(copy->line));
}
