#include "plot_data.h"

#include <inttypes.h>

#include "driver/support/support.h"
#include "launch/support/output_file.h"
#include "placed_heap.h"

enum { COLUMNS = 600, BANDS = 360, ABOVE_BREAK = -1 };

struct canvas {
    size_t heap_size; /* at the end, the height of the map */
    double bands[BANDS];
};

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
    struct placed_heap heap = placed_heap_open(trace, placements);
    struct output_file timeline = output_open(prefix, ".timeline.tsv");
    struct output_file map = output_open(prefix, ".map.tsv");
    fputs("request\tlive_payload\theap_size\n", timeline.stream);

    for (uint64_t column = 1; column <= COLUMNS; column++) {
        uint32_t until = (uint32_t)((column * count + COLUMNS - 1) / COLUMNS);
        uint64_t most_live = 0; /* so that no peak falls between two columns */
        bool advances = heap.done < until;
        while (heap.done < until && placed_heap_advance(&heap)) {
            add_shares(canvas.bands, BANDS, canvas.heap_size, heap.before, -1);
            add_shares(canvas.bands, BANDS, canvas.heap_size, heap.after, 1);
            most_live = larger(most_live, heap.live);
        }
        if (advances)
            fprintf(timeline.stream, "%" PRIu32 "\t%" PRIu64 "\t%zu\n", heap.done, most_live,
                    heap.heap_size);
        print_bands(map.stream, &canvas, heap.heap_size);
    }
    output_commit(&timeline);
    output_commit(&map);
    placed_heap_close(&heap);
}
