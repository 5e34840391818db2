/* What appears on stderr while work goes on: a progress line, and the allocator's own prints. */
#ifndef DRIVER_CONSOLE_H
#define DRIVER_CONSOLE_H

#include <stddef.h>

/* Shows one line, in place of the last, if stderr is a terminal. */
__attribute__((format(printf, 1, 2))) void progress_show(const char *format, ...);
void progress_clear(void);

enum { RELAY_HEAD = 16 * 1024, RELAY_TAIL = 2 * 1024 };

/* Passes on the start and the end of what an allocator prints. Starts out zeroed. */
struct relay {
    size_t total;
    char last;
    char tail[RELAY_TAIL];
};

void relay_write(struct relay *relay, const char *bytes, size_t count);
void relay_finish(const struct relay *relay);

#endif
