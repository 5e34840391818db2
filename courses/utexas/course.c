/* UT Austin CS429. Memory comes in pieces of up to 64 KiB, which need not be adjacent. */
#include "launch/course/course.h"
#include "launch/build/outline.h"

static const char *const FUNCTIONS[ENTRIES] = {"uinit", "umalloc", "ufree"};

static bool recognises(const struct outline *file)
{
    return defines(file, "uinit") || defines(file, "umalloc");
}

void describe_utexas(struct course *course)
{
    course->title = "UT Austin CS429";
    course->recognises = recognises;
    course->caveat = "the course's formula is in its driver.py, and changes from term to term";
    course->functions = FUNCTIONS;
    course->checkers = "check_heap";
    course->declares = "is_allocated allocate deallocate get_size get_next put_block "
                       "set_block_metadata get_payload get_block find extend split coalesce";
    course->types = "memory_block_t mem_block_header_t";
    course->edited_header = "umalloc.h";
    course->companion = "check_heap.c";
    course->harness = "csbrk.c";
    course->memory = MEMORY_REGIONS;
    course->starts_afresh = true;
    course->grows_by = "csbrk";
    course->largest_request = 43 << 10; /* the course asks for no more, so pieces need not join */
    course->alignment = 16;
    course->traces = words_of(
        "amptjp-bal.rep amptjp.rep binary-bal.rep binary.rep binary2-bal.rep binary2.rep "
        "cccp-bal.rep cccp.rep coalescing-bal.rep coalescing.rep cp-decl-bal.rep cp-decl.rep "
        "expr-bal.rep expr.rep random-bal.rep random.rep random2-bal.rep random2.rep");
}
