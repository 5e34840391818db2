/*
 * The seam between launch/ and inspect/. These are called in the order that they stand in. The
 * driver for one of our variants is linked without them, until it needs one: see relaunch.h.
 */
#ifndef LAUNCH_INSPECTOR_H
#define LAUNCH_INSPECTOR_H

#include "launch/command/lab.h"

struct inspector {
    void (*enter)(void); /* may put the process to another use */
    void (*set_up)(const struct lab *lab);
    void (*before_job)(const struct lab *lab, const struct attempt *attempt);

    /* May put the first sign of a failure in the place of the one that was found. */
    void (*after_job)(const struct lab *lab, const struct attempt *attempt,
                      struct check_record *record);

    /* Whether it takes over the trace. If it takes the placements too, it sets them to NULL. */
    bool (*keep_trace)(const struct lab *lab, struct attempt *attempt);

    /* Those of --stress and --test-checker. Whether all is well; rows are for --table. */
    bool (*run_tests)(const struct lab *lab, struct words *rows);
    void (*add)(const struct lab *lab, enum occasion occasion);
    key_adder *add_keys;
};

/* The build sets the second to the address of the first, or to NULL. */
extern const struct inspector mdriver_inspection;
extern const struct inspector *const mdriver_inspector;

#endif
