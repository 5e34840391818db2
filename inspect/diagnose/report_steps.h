/* The text of --steps. */
#ifndef INSPECT_REPORT_STEPS_H
#define INSPECT_REPORT_STEPS_H

#include "steps.h"

struct steps_report {
    FILE *out;
    const struct trace *trace;
    const struct subject *subject;
};

void report_steps_heading(FILE *out, const char *name, const struct layout *layout);

/* Such as "56.header", and "16 free". They return their width. */
int print_store_target(FILE *out, const struct store_view *store);
int print_store_value(FILE *out, const struct store_view *store);

/* A step_visitor, whose context is a steps_report. */
void report_step(void *context, const struct step_view *view);

#endif
