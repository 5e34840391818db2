/* What the course's sfutil.o does, in each term from 2016 on. */
#include <errno.h>
#include <stdlib.h>

#include "driver/heap/memlib_control.h"
#include "driver/support/support.h"
#include "launch/subject/statics.h"
#include "launch/subject/subject.h"
#include "memlib.h"

/* How the heap grows. The terms with whole pages from sf_sbrk start it 8 bytes past a boundary. */
enum growth { GROWTH_GROW, GROWTH_BYTES, GROWTH_PAGES, GROWTH_PAGE, GROWTH_PAGE_END, GROWTHS };
static const char *const GROWTH_NAMES[GROWTHS] = {"grow", "bytes", "pages", "page", "page-end"};
enum { ODD_START = 8 };

/* One term keeps a list for each size, on a list of such nodes. */
struct size_list {
    size_t size;
    struct list_head {
        uint64_t info;
        struct list_head *next, *previous;
    } head;
    struct size_list *next, *previous;
    struct size_list *older; /* ours, for taking them back */
};

static struct {
    struct subject file;
    enum growth growth;
    size_t page_size;
    int *error;              /* the file's sf_errno */
    struct size_list *lists; /* its sf_free_list_head, in that term */
    struct size_list *newest;
} term;

int sf_errno; /* for a file that only declares it */

/* Where sf_sbrk returns the end of the new page, files that take that for its start work too. */
static size_t lead(void)
{
    return term.growth == GROWTH_PAGE_END ? term.page_size : 0;
}

void *sf_mem_start(void)
{
    return (char *)mem_heap_lo() + (term.growth >= GROWTH_PAGES ? ODD_START : 0);
}

void *sf_mem_end(void)
{
    return (char *)mem_heap_lo() + mem_heapsize() - lead();
}

void *get_heap_start(void)
{
    return sf_mem_end() > sf_mem_start() ? sf_mem_start() : NULL;
}

void *get_heap_end(void)
{
    return sf_mem_end() > sf_mem_start() ? sf_mem_end() : NULL;
}

void *sf_sbrk(size_t increment)
{
    size_t step = term.growth == GROWTH_BYTES   ? increment
                  : term.growth == GROWTH_PAGES ? (size_t)align_up(increment, term.page_size)
                  : term.growth == GROWTH_PAGE_END && increment == 0 ? 0
                                                                     : term.page_size;
    void *start = mem_sbrk((intptr_t)step);
    if (start == (void *)-1)
        *term.error = ENOMEM;
    return start != (void *)-1 && term.growth == GROWTH_PAGE_END ? sf_mem_end() : start;
}

void *sf_mem_grow(void)
{
    void *start = sf_sbrk(term.page_size);
    return start == (void *)-1 ? NULL : start;
}

/* Scrambled headers could not be drawn, so only the later passes have them. */
uint64_t sf_magic(void)
{
    return current_pass() == PASS_FIRST ? 0 : 0x9E3779B97F4A7C15U;
}

struct size_list *sf_add_free_list(size_t size, struct size_list *next)
{
    struct size_list *list = new_array(1, sizeof *list);
    *list =
        (struct size_list){size, {0, &list->head, &list->head}, next, next->previous, term.newest};
    return term.newest = next->previous = next->previous->next = list;
}

/* The driver sets the heap up itself, and draws it with --steps and --html. */
#define LEFT_TO_THE_DRIVER(name)                                                                   \
    void name(void)                                                                                \
    {                                                                                              \
    }
LEFT_TO_THE_DRIVER(sf_mem_init)
LEFT_TO_THE_DRIVER(sf_mem_fini)
LEFT_TO_THE_DRIVER(sf_set_magic)
LEFT_TO_THE_DRIVER(sf_snapshot)
LEFT_TO_THE_DRIVER(sf_blockprint)
LEFT_TO_THE_DRIVER(sf_varprint)
LEFT_TO_THE_DRIVER(sf_show_header)
LEFT_TO_THE_DRIVER(sf_show_block)
LEFT_TO_THE_DRIVER(sf_show_block_info)
LEFT_TO_THE_DRIVER(sf_show_blocks)
LEFT_TO_THE_DRIVER(sf_show_free_list)
LEFT_TO_THE_DRIVER(sf_show_free_lists)
LEFT_TO_THE_DRIVER(sf_show_quick_list)
LEFT_TO_THE_DRIVER(sf_show_quick_lists)
LEFT_TO_THE_DRIVER(sf_show_heap)

/* The course's tests are a new process each, and the file has no function to start over. */
static void start_afresh(void)
{
    statics_restore();
    memset(mem_heap_lo(), 0, (size_t)smaller(mem_accessible(), mem_heapsize() + term.page_size));
    while (term.newest) {
        struct size_list *older = term.newest->older;
        free(term.newest);
        term.newest = older;
    }
    if (term.lists)
        term.lists->next = term.lists->previous = term.lists;
}

static bool mdriver_init_term(void)
{
    return term.growth < GROWTH_PAGES || mem_sbrk((intptr_t)(ODD_START + lead())) != (void *)-1;
}

static void mdriver_free_unless_null(void *payload)
{
    if (payload)
        term.file.free(payload);
}

static void *mdriver_realloc_unless_null(void *payload, size_t size)
{
    return payload ? term.file.realloc(payload, size) : term.file.malloc(size);
}

void course_adapt(struct subject *subject)
{
    const struct words *manifest = &subject->facts.manifest;
    statics_save();
    const struct own_variable *error = own_variable_named("sf_errno");
    const struct own_variable *lists = own_variable_named("sf_free_list_head");
    term.file = *subject;
    term.page_size = strtoul(words_value(manifest, "page-size"), NULL, 10);
    term.error = error ? (int *)error->start : &sf_errno;
    if (lists && words_value(manifest, "has-list-of-lists"))
        term.lists = (struct size_list *)lists->start;
    for (enum growth growth = GROWTH_GROW; growth < GROWTHS; growth++)
        if (same_text(GROWTH_NAMES[growth], words_value(manifest, "growth")))
            term.growth = growth;
    subject->facts.grows_by = term.growth == GROWTH_GROW ? subject->facts.grows_by : "sf_sbrk";
    subject->clean = start_afresh;
    subject->init = mdriver_init_term;
    subject->free = mdriver_free_unless_null;
    subject->realloc = subject->realloc ? mdriver_realloc_unless_null : NULL;
}
