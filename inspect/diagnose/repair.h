/* Makes an edit in the real build, to see whether it is a repair. */
#ifndef INSPECT_REPAIR_H
#define INSPECT_REPAIR_H

#include "edits.h"
#include "launch/command/lab.h"
#include "scan.h"

enum { MOST_REPAIRED_LINES = 2 };

/* The lines that differ, each with its whole new text. */
struct repair {
    unsigned lines[MOST_REPAIRED_LINES];
    struct words texts;
};

/* What an edit has to pass: the traces of the lab, and the shrunk one. */
struct standard {
    const struct lab *lab;
    const struct check_plan *plan;
    const struct failure *failure;
    const char *shrunk_path;
    const struct scan *scans; /* of the file as it is */
};

/*
 * Whether with the edit they pass, and a short stress, and no harm is seen. If so, sets the repair.
 */
bool try_edit(const struct edit *edit, const struct standard *standard, struct repair *repair);

#endif
