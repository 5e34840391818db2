#include "source_lines.h"

#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "driver/replay/failure.h"
#include "driver/support/format.h"
#include "driver/support/support.h"

enum { MAX_SHOWN = 6, NOT_INSTALLED = 127 };

static char executable[PATH_MAX];

void source_lines_init(const char *program)
{
    if (!realpath("/proc/self/exe", executable))
        snprintf(executable, sizeof executable, "%s", program);
}

const char *executable_path(void)
{
    return executable;
}

static _Noreturn void become_addr2line(const uintptr_t *frames, unsigned count, int output)
{
    enum { FIXED_WORDS = 5 };
    char *words[FIXED_WORDS + MAX_FRAMES + 1] = {"addr2line", "-f", "-i", "-e", executable};
    for (unsigned i = 0; i < count; i++)
        words[FIXED_WORDS + i] = new_string("%" PRIxPTR, frames[i]);
    dup2(output, STDOUT_FILENO);
    dup2(output, STDERR_FILENO);
    execvp(words[0], words);
    _exit(NOT_INSTALLED);
}

static bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

/* The driver's frames on either side of the allocator's all have names that start "mdriver_". */
static bool is_inner_frame(const char *function, const char *place)
{
    return starts_with(function, "mdriver_on_") || starts_with(function, "mdriver_record_") ||
           starts_with(function, "mdriver_call_checker") || starts_with(place, "??") ||
           strstr(place, ":?") || strstr(place, "/memlib") ||
           strstr(place, "driver/replay/guard.c") || strstr(place, "driver/replay/pattern.c");
}

/* The path from the working directory, without what addr2line adds after the line number. */
static const char *tidy(char *place)
{
    char *remark = strstr(place, " (discriminator");
    if (remark)
        *remark = '\0';
    char folder[PATH_MAX];
    if (getcwd(folder, sizeof folder) && starts_with(place, folder) && place[strlen(folder)] == '/')
        place += strlen(folder) + 1;
    return starts_with(place, "./") ? place + 2 : place;
}

static bool read_line(FILE *in, char *line, int size)
{
    if (!fgets(line, size, in))
        return false;
    line[strcspn(line, "\n")] = '\0';
    return true;
}

static void print_frames(FILE *out, FILE *in)
{
    char function[256];
    char place[PATH_MAX];
    char previous[PATH_MAX] = "";
    int shown = 0;
    while (read_line(in, function, sizeof function) && read_line(in, place, sizeof place)) {
        if (is_inner_frame(function, place) || strcmp(place, previous) == 0)
            continue;
        if (starts_with(function, "mdriver_") || shown == MAX_SHOWN)
            return;
        memcpy(previous, place, sizeof place);
        fprintf(out, "  %-10s%s at ", shown++ == 0 ? "in:" : "from:", function);
        print_plain(out, tidy(place));
        fputc('\n', out);
    }
}

void print_source_lines(FILE *out, const uintptr_t *frames, unsigned count)
{
    int ends[2];
    if (count == 0 || pipe(ends) != 0)
        return;
    pid_t child = fork();
    if (child == 0) {
        close(ends[0]);
        become_addr2line(frames, count, ends[1]);
    }
    close(ends[1]);
    FILE *in = fdopen(ends[0], "r");
    if (in) {
        print_frames(out, in);
        fclose(in);
    }
    int status = 0;
    if (child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status) &&
        WEXITSTATUS(status) == NOT_INSTALLED)
        fprintf(out, "  %-10scode at 0x%" PRIxPTR "; install binutils to see the source line\n",
                "in:", frames[0]);
}
