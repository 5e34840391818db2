/* Usage: measure LIBRARY COMMAND... Prints the seconds and peak KiB of a run with LIBRARY
 * preloaded. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "driver/support/support.h"

int main(int argc, char **argv)
{
    program_name = "measure";
    if (argc < 3)
        die("usage: measure LIBRARY COMMAND...");
    double start = monotonic_seconds();
    pid_t child = fork();
    if (child == 0) {
        setenv("LD_PRELOAD", argv[1], 1);
        if (freopen("/dev/null", "w", stdout))
            execvp(argv[2], argv + 2);
        _exit(EXIT_FAILURE);
    }
    int status = 1;
    struct rusage usage;
    if (child < 0 || wait4(child, &status, 0, &usage) != child || status != 0)
        die("%s failed with LD_PRELOAD=%s", argv[2], argv[1]);
    printf("%.4f %ld\n", monotonic_seconds() - start, usage.ru_maxrss);
    return 0;
}
