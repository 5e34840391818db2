/* Makes known requests, then ends in the way that its argument names. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static void *volatile blocks[2];

__attribute__((constructor)) static void before_main(void)
{
    blocks[0] = malloc(1111);
}

int main(int argc, char **argv)
{
    const char *ending = argc > 1 ? argv[1] : "";
    blocks[1] = calloc(2, 1111);
    blocks[0] = realloc(blocks[0], 3333);
    free(blocks[1]);
    if (strcmp(ending, "fork") == 0 && fork() == 0) {
        blocks[0] = realloc(blocks[0], 4444); /* inherited, so it is new to the child's trace */
        free(blocks[0]);
        execl(argv[0], argv[0], (char *)NULL);
    }
    for (int i = 0; strcmp(ending, "kill") == 0 && i < 50000; i++) {
        blocks[1] = malloc(10);
        free(blocks[1]);
    }
    wait(NULL);
    if (strcmp(ending, "kill") == 0)
        raise(SIGKILL);
    if (strcmp(ending, "crash") == 0)
        raise(SIGSEGV);
    if (strcmp(ending, "_exit") == 0)
        _exit(7);
    return 0;
}
