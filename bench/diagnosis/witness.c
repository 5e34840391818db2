/*
 * Tells what a report may say, with none of the driver's code. It runs the requests on its input,
 * prints "ran" if the mistake does, and prints each block that the allocator's true layout has.
 * Usage: witness FIRST HEADER OVERHEAD, as in the file of mistakes; it is linked with the
 * allocator.
 */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { HEAP_SIZE = 100 << 20, MOST_IDS = 1 << 16, JUNK = 0xA5, MICROSECONDS = 300000 };

int mm_init(void);
void *mm_malloc(size_t size);
void mm_free(void *payload);
void *mm_realloc(void *payload, size_t size);

static _Alignas(4096) char heap[HEAP_SIZE + 4096];
static size_t heap_size, header, overhead;

void *mem_sbrk(int step)
{
    if (step < 0 || (size_t)step > HEAP_SIZE - heap_size)
        return (void *)-1;
    memset(heap + heap_size + 64, JUNK, (size_t)step);
    heap_size += (size_t)step;
    return heap + heap_size - step;
}

int witness(void)
{
    static int has_run;
    if (!has_run++)
        puts("ran");
    return 0;
}

static void print_blocks(size_t offset)
{
    for (uint32_t tag = 1; offset >= header && offset < heap_size && tag; offset += tag) {
        memcpy(&tag, heap + offset - header, sizeof tag);
        printf("%zu\n", offset);
        tag = (tag & ~7U) + (uint32_t)overhead;
    }
}

int main(int argc, char **argv)
{
    static char *payloads[MOST_IDS];
    size_t first = argc == 4 ? strtoul(argv[1], NULL, 10) : 0;
    header = argc == 4 ? strtoul(argv[2], NULL, 10) : 0;
    overhead = argc == 4 ? strtoul(argv[3], NULL, 10) : 0;
    setvbuf(stdout, NULL, _IOLBF, BUFSIZ);
    ualarm(MICROSECONDS, 0);
    memset(heap, JUNK, 64);
    mm_init();
    print_blocks(first);
    for (char line[80], *rest = NULL; fgets(line, sizeof line, stdin); print_blocks(first)) {
        char **payload = &payloads[strtoul(line + 1, &rest, 10) % MOST_IDS];
        size_t size = strtoul(rest, NULL, 10);
        if (*line == 'f')
            mm_free(*payload);
        else
            *payload = *line == 'a' ? mm_malloc(size) : mm_realloc(*payload, size);
        if (*line != 'f' && *payload)
            print_blocks((size_t)(*payload - heap));
    }
    return 0;
}
