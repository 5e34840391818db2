/* What a search found, or how far it went, in words. */
#ifndef INSPECT_REPORT_STRESS_H
#define INSPECT_REPORT_STRESS_H

#include "stress.h"

void report_stress(FILE *out, const struct stress *stress, const struct lab *lab);

/* The note at the end of a run that passed. */
void report_brief_stress(FILE *out, const struct stress *stress);

/* add_keys gives those that any error has. */
void report_stress_as_json(struct json *json, const struct stress *stress, const struct lab *lab,
                           key_adder *add_keys);

#endif
