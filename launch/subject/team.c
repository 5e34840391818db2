#include "team.h"

#include <stddef.h>
#include <unistd.h>

/* Through a pipe, since the kernel answers a bad address with an error and not with a crash. */
static bool copy_safely(const int *pipe_ends, void *to, const void *from, size_t size)
{
    return write(pipe_ends[1], from, size) == (ssize_t)size &&
           read(pipe_ends[0], to, size) == (ssize_t)size;
}

static bool copy_string(const int *pipe_ends, char *to, const char *from, size_t room)
{
    for (size_t i = 0; from && i < room - 1; i++) {
        if (!copy_safely(pipe_ends, to + i, from + i, 1))
            return false;
        if (to[i] == '\0')
            break;
    }
    return true;
}

bool team_read(struct team *team, const void *variable)
{
    *team = (struct team){0};
    int pipe_ends[2];
    if (!variable || pipe(pipe_ends) != 0)
        return false;
    const char *strings[TEAM_FIELDS];
    bool readable = copy_safely(pipe_ends, strings, variable, sizeof strings);
    for (size_t i = 0; readable && i < TEAM_FIELDS; i++)
        readable = copy_string(pipe_ends, team->fields[i], strings[i], sizeof team->fields[i]);
    close(pipe_ends[0]);
    close(pipe_ends[1]);
    return readable;
}
