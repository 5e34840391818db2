/* For --html: keeps each trace that ran, and in the end records them and writes the page. */
#ifndef INSPECT_PAGE_H
#define INSPECT_PAGE_H

#include "inspect/watch/study.h"
#include "launch/command/lab.h"

struct advice;
struct page_entry;

/* Starts out zeroed. */
struct page {
    struct page_entry *entries;
    size_t count;
};

/* Copies the plan with its trace and placements. The result must live until the page is written. */
void page_add(struct page *page, const struct result *result, const struct check_plan *plan,
              enum filling filling);

/* The failed results have their reports as text. advice may be NULL. */
void page_write(const struct page *page, const struct lab *lab, const struct advice *advice,
                struct study *study);

#endif
