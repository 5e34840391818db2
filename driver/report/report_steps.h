/* The text of --steps. */
#ifndef DRIVER_REPORT_STEPS_H
#define DRIVER_REPORT_STEPS_H

#include "driver/diagnose/steps.h"

struct steps_report {
    FILE *out;
    const struct trace *trace;
    const struct subject *subject;
};

void report_steps_heading(FILE *out, const char *name, const struct layout *layout);

/* A step_visitor, whose context is a steps_report. */
void report_step(void *context, const struct step_view *view);

#endif
