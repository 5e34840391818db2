/* Makes up each request of a trial just before it runs, from where the blocks then lie. */
#ifndef INSPECT_GENERATOR_H
#define INSPECT_GENERATOR_H

#include "search.h"

/* For a new trial. The corner's requests are mixed in, but for those that need a refusal. */
void generator_start(struct search *search, enum corner corner);

/* It is told of each request that has passed, also of those that it did not make. */
void generator_note(const struct request *request, struct live_block before,
                    struct live_block after);

/* Adds one request to the trial, or two. */
void generator_add(void);

uint32_t generator_live_count(void);
size_t generator_live_bytes(void);

/* That size, or one a little smaller: what a request for a block of about that size would be. */
uint64_t size_just_below(struct search *search, uint64_t size);

#endif
