/* The part of a report that comes from the watched run. */
#ifndef INSPECT_REPORT_FINDING_H
#define INSPECT_REPORT_FINDING_H

#include "driver/support/json.h"
#include "finding.h"

void report_shrunk(FILE *out, const struct trace *trace);

/* The background: the shrunk trace, and the blocks before and after. */
void report_scene(FILE *out, const struct finding *finding, const struct check_plan *plan);

/* The sentence and the suspects, cut down until they fit the end of a screen. */
void report_answer(FILE *out, const struct finding *finding, const struct subject *subject);

/* When and what, and then the chain through so many loads. For the caller to free. */
char *describe_wrong(const struct finding *finding, const struct subject *subject, size_t loads);

/* As keys of an error. finding may be NULL. */
void report_finding_as_json(struct json *json, const struct finding *finding,
                            const struct subject *subject);

#endif
