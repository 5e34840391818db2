#include "course.h"

#include <stddef.h>
#include <string.h>

#include "config.h"

static const char *const TRACES_LAB[] = {DEFAULT_TRACES, NULL};

static const char *const TRACES_2002[] = {
    "amptjp-bal.rep",     "cccp-bal.rep",    "cp-decl-bal.rep",  "expr-bal.rep",
    "coalescing-bal.rep", "random-bal.rep",  "random2-bal.rep",  "binary-bal.rep",
    "binary2-bal.rep",    "realloc-bal.rep", "realloc2-bal.rep", NULL};

static const char *const TRACES_2013[] = {"alaska.rep",       "amptjp.rep",
                                          "bash.rep",         "boat.rep",
                                          "cccp.rep",         "chrome.rep",
                                          "coalesce-big.rep", "coalescing-bal.rep",
                                          "corners.rep",      "cp-decl.rep",
                                          "exhaust.rep",      "firefox-reddit.rep",
                                          "firefox.rep",      "hostname.rep",
                                          "login.rep",        "lrucd.rep",
                                          "ls.rep",           "malloc-free.rep",
                                          "malloc.rep",       "needle.rep",
                                          "nlydf.rep",        "perl.rep",
                                          "qyqyc.rep",        "random.rep",
                                          "random2.rep",      "rm.rep",
                                          "rulsr.rep",        "seglist.rep",
                                          "short2.rep",       NULL};

static const char *const TRACES_2016[] = {"bdd-aa32.rep",
                                          "bdd-aa4.rep",
                                          "bdd-ma4.rep",
                                          "bdd-nq7.rep",
                                          "cbit-abs.rep",
                                          "cbit-parity.rep",
                                          "cbit-satadd.rep",
                                          "cbit-xyz.rep",
                                          "ngram-gulliver1.rep",
                                          "ngram-gulliver2.rep",
                                          "ngram-moby1.rep",
                                          "ngram-shake1.rep",
                                          "syn-array.rep",
                                          "syn-mix.rep",
                                          "syn-string.rep",
                                          "syn-struct.rep",
                                          NULL};

const struct course COURSES[] = {
    {
        .name = "lab",
        .alignment = 8,
        .heap_limit = DEFAULT_MAX_HEAP,
        .uses_weights = true,
        .util = {UTIL_POINTS, 0, 1},
        .speed = {SPEED_POINTS, 0, 1},
        .speed_measure = SPEED_VERSUS_LIBC,
        .index_joiner = '+',
        .traces = TRACES_LAB,
    },
    {
        .name = "2002",
        .alignment = 8,
        .heap_limit = 20 << 20,
        .int_steps = true,
        .util = {60, 0, 1},
        .speed = {40, 0, 600},
        .speed_measure = SPEED_TOTAL_KOPS,
        .index_joiner = '+',
        .traces = TRACES_2002,
    },
    {
        .name = "2013",
        .alignment = 8,
        .heap_limit = 100 << 20,
        .int_steps = true,
        .uses_weights = true,
        .util = {61, 0.60, 0.92},
        .speed = {39, 0, 13000},
        .speed_measure = SPEED_TOTAL_KOPS,
        .index_joiner = '&',
        .verbosity = 1,
        .traces = TRACES_2013,
    },
    {
        .name = "2016",
        .alignment = 16,
        .heap_limit = 100 << 20,
        .uses_weights = true,
        .util = {60, 0.55, 0.74},
        .speed = {40, 0.50, 0.90},
        .speed_measure = SPEED_VERSUS_REFERENCE,
        .index_joiner = '+',
        .verbosity = 1,
        .traces = TRACES_2016,
        .runs_whole_folder = true,
    },
    {.name = NULL},
};

const struct course *course_named(const char *name)
{
    for (const struct course *course = COURSES; course->name; course++)
        if (strcmp(course->name, name) == 0)
            return course;
    return NULL;
}
