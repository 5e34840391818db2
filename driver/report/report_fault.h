/* The sentences that say what went wrong. All texts are for the caller to free. */
#ifndef DRIVER_REPORT_FAULT_H
#define DRIVER_REPORT_FAULT_H

#include "driver/diagnose/finding.h"

/* Without its moment and its full stop. */
char *describe_fault(const struct finding *finding, const struct subject *subject);

/* Where the address came from, through at most so many loads. Each sentence starts with a space. */
char *describe_chain(const struct finding *finding, const struct subject *subject, size_t most);

/* What a suspect did. */
char *describe_fact(const struct fact *fact, const struct finding *finding,
                    const struct subject *subject);

/* "line 12", or with the file's name for a header. It lives to the end of the calling expression.
 */
struct phrase {
    char text[96];
};
struct phrase line_phrase(const struct statement *statement);

/* For a NULL pointer or a loop that came after the fault, a space and a sentence; else empty. */
struct phrase ending_phrase(const struct finding *finding);

/* "heap offset 24", and how that lies to the heap. */
struct phrase address_phrase(uint64_t address, uint64_t heap_start, size_t heap_size);

/* For a word that is not one of the allocator's: "was never written", or the like. */
const char *what_it_is(struct word word);

#endif
