/* The one way to a driver or a library with an allocator in it: request, key, manifest, product. */
#ifndef LAUNCH_PRODUCT_H
#define LAUNCH_PRODUCT_H

#include "request.h"

/*
 * Builds the product unless the cache has it up to date, and returns an exit status. If that is 0,
 * command gets the words that start the product, of which the last is its path. Unless messages is
 * NULL, it gets what a build has for standard error, for the caller to free.
 */
int obtain_product(const struct build_request *request, struct words *command, char **messages);

/* Starts the message of a sparse build that has met something which it cannot rewrite. */
static const char UNTRANSLATED[] = "a sparse heap cannot run the file, since it uses ";

#endif
