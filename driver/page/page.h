/* For --html: keeps each trace that ran, and in the end records them and writes the page. */
#ifndef DRIVER_PAGE_H
#define DRIVER_PAGE_H

#include "driver/report/summary.h"
#include "driver/watch/study.h"

struct page_entry;

/* Starts out zeroed. */
struct page {
    struct page_entry *entries;
    size_t count;
};

/* Copies the plan with its trace and placements. The result must live until the page is written. */
void page_add(struct page *page, const struct result *result, const struct check_plan *plan);

/* The failed results have their diagnosis. */
void page_write(const struct page *page, const struct summary *summary, struct study *study);
void page_free(struct page *page);

#endif
