/* A trace in memory: a valid sequence of requests on densely numbered blocks. */
#ifndef DRIVER_TRACE_H
#define DRIVER_TRACE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum request_kind {
    REQUEST_MALLOC,
    REQUEST_FREE,
    REQUEST_REALLOC,      /* of a live block; size 0 frees it */
    REQUEST_REALLOC_NULL, /* of a block that is not live */
    REQUEST_TOUCH,        /* the program uses the block's first size bytes */

    /* A try may return NULL. What it gets is not kept, so no block changes its size.
     */
    REQUEST_TRY,         /* a realloc of its block, or a malloc for NULL_BLOCK */
    REQUEST_TRY_CALLOC,  /* of TRIED_ELEMENTS with that size */
    REQUEST_REFUSE,      /* in the next try, mem_sbrk refuses from call number size on */
    REQUEST_REFUSE_INIT, /* the same in mm_init, if it is the first request */
};

enum { TRIED_ELEMENTS = 16 };

/* In a file, by kind. */
static const char REQUEST_LETTERS[] = "afrrwtcsi";

/* This block is never allocated, so freeing it is free(NULL). */
enum { NULL_BLOCK = 0 };

struct request {
    uint64_t size; /* 0 for a free */
    uint32_t block;
    enum request_kind kind;
};

/* What a trace counts towards. The values are those of the later editions' header. */
enum weight { WEIGHT_NONE, WEIGHT_BOTH, WEIGHT_UTIL, WEIGHT_SPEED };

struct trace {
    struct request *requests;
    uint32_t *lines; /* where each request stands in the file */
    uint32_t request_count;
    uint64_t *ids; /* what the file calls each block */
    uint32_t block_count;
    enum weight weight;
};

void trace_free(struct trace *trace);

static inline bool allocates(const struct request *request)
{
    return request->kind != REQUEST_FREE && request->kind < REQUEST_TOUCH;
}

static inline bool is_resize(const struct request *request)
{
    return request->kind == REQUEST_REALLOC || request->kind == REQUEST_REALLOC_NULL ||
           (request->kind == REQUEST_TRY && request->block != NULL_BLOCK);
}

static inline bool counts_for_util(enum weight weight)
{
    return weight == WEIGHT_BOTH || weight == WEIGHT_UTIL;
}

static inline bool counts_for_speed(enum weight weight)
{
    return weight == WEIGHT_BOTH || weight == WEIGHT_SPEED;
}

struct peak {
    uint64_t bytes;   /* UINT64_MAX if the sum overflows */
    uint32_t request; /* the first after which that much is live */
};

/* The most that is live at once, with each size rounded up to the alignment (1 for none). */
struct peak trace_peak(const struct trace *trace, uint64_t alignment);

#endif
