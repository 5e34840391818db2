/* The requests that the page shows one by one, each with its stores and the blocks it changed. */
#ifndef INSPECT_WINDOW_H
#define INSPECT_WINDOW_H

#include "code.h"
#include "recording.h"

/* The key "window", with a Window of web/data.js: a short trace whole, or about budget bytes around
 * the focus. */
void print_window(struct json *json, const struct recording *recording, struct page_code *code,
                  size_t budget);

#endif
