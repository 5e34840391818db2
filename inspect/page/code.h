/* The page's source files, and for each store the calls that led to it. */
#ifndef INSPECT_CODE_H
#define INSPECT_CODE_H

#include "driver/support/json.h"
#include "inspect/watch/study.h"

enum { STUDIES = 2 }; /* one that skims, and one that does not */

/* Starts out zeroed. */
struct page_code {
    struct words paths;
    struct study *studies[STUDIES];
    bool is_used[STUDIES][MAX_SITES];
};

/* The key of the site's stack in the page's data. */
uint32_t code_use_site(struct page_code *code, struct study *study, uint32_t site);

/* The file's place among the page's sources. */
size_t code_use_file(struct page_code *code, const char *path);

/* The keys "stacks" and "sources". This frees the paths. */
void code_print(struct json *json, struct page_code *code);

#endif
