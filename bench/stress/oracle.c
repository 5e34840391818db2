/*
 * Tells whether an allocator can fail, with none of the driver's code. It is linked with one, and
 * replays the a, f and r requests of each trace that is named, or else random ones for a while.
 * It exits with 0 unless the allocator fails.
 */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { HEAP_SIZE = 20 << 20, MOST_IDS = 4096, REQUESTS = 400, SECONDS = 4 };

int mm_init(void);
void *mm_malloc(size_t size);
void mm_free(void *payload);
void *mm_realloc(void *payload, size_t size);

static _Alignas(4096) unsigned char heap[4096 + HEAP_SIZE + 4096];
static unsigned char *const start = heap + 4096;
static size_t heap_size;
static struct block {
    unsigned char *payload;
    size_t size;
} blocks[MOST_IDS];

void *mem_sbrk(int step)
{
    if (step < 0 || (size_t)step > HEAP_SIZE - heap_size)
        return (void *)-1;
    heap_size += (size_t)step;
    return start + heap_size - step;
}

static unsigned char byte_of(const struct block *block, size_t offset)
{
    return (unsigned char)((size_t)(block - blocks) * 37 + offset * 11 + 5);
}

static void check(const struct block *block, size_t size)
{
    for (size_t i = 0; i < size; i++)
        if (block->payload[i] != byte_of(block, i))
            exit(EXIT_FAILURE);
}

static void replay(char letter, struct block *block, size_t size)
{
    check(block, block->size);
    if (letter == 'f') {
        mm_free(block->payload);
        *block = (struct block){NULL, 0};
        return;
    }
    block->payload = letter == 'a' ? mm_malloc(size) : mm_realloc(block->payload, size);
    size_t offset = (uintptr_t)block->payload - (uintptr_t)start;
    if (offset % 8 != 0 || offset > heap_size || size > heap_size - offset)
        exit(EXIT_FAILURE);
    check(block, block->size < size ? block->size : size);
    block->size = size;
    for (size_t i = 0; i < size; i++)
        block->payload[i] = byte_of(block, i);
}

/* Checks what the last trace left, and starts on the same memory, as a course's driver does. */
static void restart(void)
{
    for (struct block *block = blocks; block < blocks + MOST_IDS; block++)
        check(block, block->size);
    memset(blocks, 0, sizeof blocks);
    heap_size = 0;
    mm_init();
}

static void replay_file(const char *path)
{
    FILE *file = fopen(path, "r");
    restart();
    for (char line[80], *rest = NULL; file && fgets(line, sizeof line, file);) {
        struct block *block = &blocks[strtoul(line + 1, &rest, 10) % MOST_IDS];
        if (strchr("afr", *line))
            replay(*line, block, strtoul(rest, NULL, 10));
    }
    if (file)
        fclose(file);
}

static void replay_at_random(void)
{
    size_t ids = (size_t)2 << random() % 7;
    long largest = 16L << random() % 10;
    restart();
    for (int i = 0; i < REQUESTS; i++) {
        struct block *block = &blocks[(size_t)random() % ids];
        replay(!block->size ? 'a' : "ffr"[random() % 3], block, (size_t)(1 + random() % largest));
    }
}

int main(int argc, char **argv)
{
    alarm(4 * SECONDS);
    for (int i = 1; i < argc; i++)
        replay_file(argv[i]);
    while (argc == 1 && clock() < SECONDS * CLOCKS_PER_SEC)
        replay_at_random();
    restart();
    return 0;
}
