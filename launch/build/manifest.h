/*
 * The record of one build: what was asked for, what was read, and what was found out. It is a list
 * of KEY=VALUE, in which a key may repeat. One copy lies beside the product and one is inside it.
 */
#ifndef LAUNCH_MANIFEST_H
#define LAUNCH_MANIFEST_H

#include <stdint.h>

#include "launch/support/words.h"

/* For the caller to free. */
char *manifest_text(const struct words *manifest);

/* Empty if the text is NULL, or of another version. */
struct words manifest_parse(const char *text);

/* Every value of the key, in order. */
struct words manifest_values(const struct words *manifest, const char *key);

/* Notes what is at the path now. The key is "source" for what is compiled, or else "depends". */
void manifest_note(struct words *manifest, const char *key, const char *path);

/* A path of that key that is no longer as it was noted, or NULL. */
const char *manifest_change(const struct words *manifest, const char *key, bool must_exist);

uint64_t digest_text(uint64_t digest, const char *text);
uint64_t digest_file(const char *path);

/* Of a file's bytes, or of the names of the sources in a folder. 0 if nothing is there. */
uint64_t digest_path(const char *path);

#endif
