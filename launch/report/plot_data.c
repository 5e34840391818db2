#include "plot_data.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "launch/support/output_file.h"
#include "shares.h"

enum { COLUMNS = 600, BANDS = 360, ABOVE_BREAK = -1 };

struct canvas {
    size_t heap_size;      /* at the end, the height of the map */
    struct span *payloads; /* by block */
    double bands[BANDS];
    uint64_t live;
};

static void apply(struct canvas *canvas, const struct request *request, size_t offset)
{
    if (request->kind == REQUEST_TOUCH)
        return;
    struct span *payload = &canvas->payloads[request->block];
    canvas->live += request->size - (payload->end - payload->start);
    add_shares(canvas->bands, BANDS, canvas->heap_size, *payload, -1);
    *payload = (struct span){offset, offset + (size_t)request->size};
    add_shares(canvas->bands, BANDS, canvas->heap_size, *payload, 1);
}

/* The percentage of payload in each band, from the lowest addresses up. */
static void print_bands(FILE *out, const struct canvas *canvas, size_t heap_size)
{
    for (size_t band = 0; band < BANDS; band++) {
        bool in_heap = (double)band / BANDS * (double)canvas->heap_size < (double)heap_size;
        fprintf(out, "%d%c", in_heap ? (int)(100 * canvas->bands[band] + 0.5) : ABOVE_BREAK,
                band + 1 < BANDS ? '\t' : '\n');
    }
}

void write_plot_data(const char *prefix, const struct trace *trace,
                     const struct placement *placements)
{
    uint32_t count = trace->request_count;
    struct canvas canvas = {.heap_size = (size_t)larger(placements[count - 1].heap_size, 1)};
    canvas.payloads = new_array(trace->block_count, sizeof *canvas.payloads);
    struct output_file timeline = output_open(prefix, ".timeline.tsv");
    struct output_file map = output_open(prefix, ".map.tsv");
    fputs("request\tlive_payload\theap_size\n", timeline.stream);

    uint32_t done = 0;
    for (uint64_t column = 1; column <= COLUMNS; column++) {
        uint32_t until = (uint32_t)((column * count + COLUMNS - 1) / COLUMNS);
        uint64_t most_live = 0; /* so that no peak falls between two columns */
        bool advances = done < until;
        for (; done < until; done++) {
            apply(&canvas, &trace->requests[done], placements[done].offset);
            most_live = larger(most_live, canvas.live);
        }
        size_t heap_size = placements[done - 1].heap_size;
        if (advances)
            fprintf(timeline.stream, "%" PRIu32 "\t%" PRIu64 "\t%zu\n", done, most_live, heap_size);
        print_bands(map.stream, &canvas, heap_size);
    }
    output_commit(&timeline);
    output_commit(&map);
    free(canvas.payloads);
}
