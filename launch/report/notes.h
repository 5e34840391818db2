/* What is worth a word besides the score, such as the memory that lies outside the heap. */
#ifndef LAUNCH_NOTES_H
#define LAUNCH_NOTES_H

#include "launch/command/lab.h"

/* After a trace. Each is said once in a run. */
void report_remarks(FILE *out, const struct attempt *attempt, const struct remarks *remarks);

/* For right before the verdict, where they stay on the screen. */
void report_notes(FILE *out, const struct lab *lab, bool is_verbose);

/* The same for --json. */
void add_note_keys(struct json *json, const struct lab *lab, enum json_place place,
                   const struct result *result);

/* Whether every trace that failed has passed with the other word size. */
bool fails_only_at_this_width(const struct summary *summary);

/* How many passed. For the caller to free. */
char *describe_hidden(const struct hidden *hidden);

/* After the verdict, where the score has points for traces besides the index. */
void report_sum(FILE *out, const struct lab *lab);

#endif
