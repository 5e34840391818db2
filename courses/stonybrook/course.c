/* Stony Brook CSE 320. Its header differs by term, and its helpers come only as an object file. */
#include "launch/course/course.h"
#include "driver/support/support.h"
#include "launch/build/outline.h"
#include "launch/build/patterns.h"

void describe_lab(struct course *course);

enum { OLD_HEAP = 16 << 10, NEW_HEAP = 64 << 10 };

static const char *const FUNCTIONS[ENTRIES] = {NULL, "sf_malloc", "sf_free", "sf_realloc"};

static bool recognises(const struct outline *file)
{
    return defines(file, "sf_malloc") && includes(file, "sfmm.h");
}

/* The last number in its definition, which may have a cast. */
static const char *macro_number(const struct outline *file, const char *name, const char *usual)
{
    struct words numbers =
        find_all(words_join(&file->directives, "\n"),
                 new_string("^#define %s (.*[^0-9a-z_])?([0-9]+)[ UuLl)]*$", name), 2);
    return numbers.count > 0 ? numbers.items[0] : usual;
}

/* Only a comment says it. In the term with 20 quick lists, that comment is out of date. */
static const char *alignment_of(const struct outline *file)
{
    if (same_text(macro_number(file, "NUM_QUICK_LISTS", ""), "20"))
        return "8";
    for (size_t i = 0; i < file->files.count; i++) {
        if (!same_text(base_name(file->files.items[i]), "sfmm.h"))
            continue;
        struct words found =
            find_all(read_source(file->files.items[i]), "aligned to a.*\\((16|32|64)-byte\\)", 1);
        if (found.count > 0)
            return found.items[0];
    }
    return "16";
}

/* As enum growth in adapter.c has them. */
static const char *growth_of(const struct outline *file)
{
    if (!mentions(file, "sf_sbrk") || mentions(file, "sf_mem_grow"))
        return "grow";
    if (mentions(file, "sf_mem_init ( size_t"))
        return "bytes";
    if (mentions(file, "sf_sbrk ( size_t"))
        return "pages";
    return mentions(file, "get_heap_start") ? "page" : "page-end";
}

static void read_term(const struct outline *file, struct words *manifest)
{
    bool is_old = !mentions(file, "sf_mem_grow") || mentions(file, "sf_prologue");
    words_add(manifest, "room=%d", is_old ? OLD_HEAP : NEW_HEAP);
    words_put(manifest, "least-alignment=%s page-size=%s growth=%s", alignment_of(file),
              macro_number(file, "PAGE_SZ", "4096"), growth_of(file));
    if (mentions(file, "sf_magic"))
        words_add(manifest,
                  "later-passes=sf_magic() returns 0 only in the first pass, which passed. Look "
                  "for a header or footer that is used without the magic number.");
    if (mentions(file, "sf_add_free_list"))
        words_add(manifest, "has-list-of-lists=yes");
}

void describe_stonybrook(struct course *course)
{
    describe_lab(course);
    course->title = "Stony Brook CSE 320";
    course->recognises = recognises;
    course->priority = 50;
    course->caveat = "the course grades by unit tests, and has neither traces nor an index";
    course->functions = FUNCTIONS;
    course->harness = "sfutil.c";
    course->cflags = "-Wno-address-of-packed-member"; /* the course's own header causes those */
    course->read_term = read_term;
    course->grows_by = "sf_mem_grow";
    course->starts_afresh = course->is_lenient = course->forbids_null = true;
    course->heap_limit = NEW_HEAP;
    course->borrows_rules = true;
}
