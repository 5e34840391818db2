/* Takes text apart. A build has a process of its own, so nothing that these return is freed. */
#ifndef LAUNCH_PATTERNS_H
#define LAUNCH_PATTERNS_H

#include "launch/support/words.h"

/* Its words, as in sh. text may be NULL. */
struct words split(const char *text);

/* Without their ends, which may be those of Windows. Empty ones are left out. */
struct words lines_of(const char *text);

/* What an extended regular expression matched, and then each of its groups. None if it did not. */
struct words match(const char *text, const char *pattern);

/* That group of the match in each line that has one. */
struct words find_all(const char *text, const char *pattern, size_t group);

#endif
