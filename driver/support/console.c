#include "console.h"

#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

#include "support.h"

static bool progress_visible;

void progress_show(const char *format, ...)
{
    if (!isatty(STDERR_FILENO))
        return;
    char line[80]; /* a line that wraps could not be erased */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    fputc('\r', stderr);
    print_message(stderr, "%s", line);
    fputs("\033[K", stderr);
    progress_visible = true;
}

void progress_clear(void)
{
    if (progress_visible)
        fputs("\r\033[K", stderr);
    progress_visible = false;
}

void relay_write(struct relay *relay, const char *bytes, size_t count)
{
    size_t shown =
        relay->total < RELAY_HEAD ? (size_t)smaller(count, RELAY_HEAD - relay->total) : 0;
    if (shown > 0) {
        progress_clear();
        fwrite(bytes, 1, shown, stderr);
    }
    for (size_t i = shown; i < count; i++)
        relay->tail[(relay->total + i) % RELAY_TAIL] = bytes[i];
    relay->total += count;
    relay->last = bytes[count - 1];
}

void relay_finish(const struct relay *relay)
{
    size_t next = RELAY_HEAD;
    if (relay->total > RELAY_HEAD + RELAY_TAIL) {
        next = relay->total - RELAY_TAIL;
        fprintf(stderr, "\n[%zu bytes of the allocator's output left out; --no-fork shows all]\n",
                next - RELAY_HEAD);
    }
    for (; next < relay->total; next++)
        fputc(relay->tail[next % RELAY_TAIL], stderr);
    if (relay->total > 0 && relay->last != '\n')
        fputc('\n', stderr);
}
