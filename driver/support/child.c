#include "child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include "support.h"

int open_null(void)
{
    int descriptor = open("/dev/null", O_RDWR);
    if (descriptor < 0)
        die("cannot open /dev/null: %s", strerror(errno));
    return descriptor;
}

struct child child_start(int (*work)(const void *argument), const void *argument)
{
    fflush(NULL);
    int ends[2];
    pid_t id = pipe(ends) == 0 ? fork() : -1;
    if (id < 0)
        die("cannot start a process: %s", strerror(errno));
    if (id > 0) {
        close(ends[1]);
        return (struct child){id, ends[0]};
    }
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL); /* an endless loop must not outlive the driver */
#endif
    dup2(open_null(), STDIN_FILENO);
    dup2(ends[1], STDOUT_FILENO);
    close(ends[0]);
    close(ends[1]);
    _exit(work(argument));
}
