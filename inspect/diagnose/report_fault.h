/* The sentences that say what went wrong. All texts are for the caller to free. */
#ifndef INSPECT_REPORT_FAULT_H
#define INSPECT_REPORT_FAULT_H

#include "finding.h"

/* Without its moment and its full stop. */
char *describe_fault(const struct finding *finding, const struct subject *subject);

/* Where the address came from, through at most so many loads. Each sentence starts with a space. */
char *describe_chain(const struct finding *finding, const struct subject *subject, size_t most);

/* What a suspect did. */
char *describe_suspect(const struct suspect *suspect, const struct finding *finding,
                       const struct subject *subject);

/* "line 12", or with the file's name for a header. */
struct phrase line_phrase(const struct statement *statement);

/* For a word that is not one of the allocator's: "was never written", or the like. */
const char *what_it_is(struct word word);

#endif
