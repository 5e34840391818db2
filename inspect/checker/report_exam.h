/* How the heap checker did, in words. */
#ifndef INSPECT_REPORT_EXAM_H
#define INSPECT_REPORT_EXAM_H

#include "driver/support/json.h"
#include "exam.h"

void report_exam(FILE *out, const struct exam *exam, const char *checker_name);
void report_exam_as_json(struct json *json, const struct exam *exam);

#endif
