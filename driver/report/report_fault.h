#ifndef DRIVER_REPORT_FAULT_H
#define DRIVER_REPORT_FAULT_H

#include "driver/diagnose/finding.h"

/* What was wrong, as a sentence without its full stop, for the caller to free. */
char *describe_fault(const struct finding *finding, const struct subject *subject);

/* What the bad word is, and what it disagrees with: "the footer", "the header". */
const char *bad_word_name(const struct fault *fault);
const char *partner_name(const struct fault *fault);

#endif
