/* Forks where glibc's own malloc is safe. Each case ends by an alarm if it hangs. */
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum { FORKS = 60 };

/* With AS_LIBRARY, this is a library that is set up before the preloaded one, and allocates under
 * its lock. */
void library_work(void);
#if defined(AS_LIBRARY)
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

static void lock(void)
{
    pthread_mutex_lock(&mutex);
}

static void unlock(void)
{
    pthread_mutex_unlock(&mutex);
}

__attribute__((constructor)) static void guard_forks(void)
{
    if (getenv("WITH_HANDLERS"))
        pthread_atfork(lock, unlock, unlock);
}

void library_work(void)
{
    lock();
    free(malloc(100));
    unlock();
    usleep(1);
}
#else
static void fork_and_wait(int signal_number)
{
    pid_t child = fork();
    if (child == 0 && signal_number == 0)
        free(malloc(100));
    if (child == 0)
        _exit(0);
    int status = 1;
    if (waitpid(child, &status, 0) != child || status != 0)
        abort();
}

static void *read_lines(void *file)
{
    for (;; rewind(file)) {
        char *line = NULL;
        size_t size = 0;
        if (getline(&line, &size, file) < 0)
            abort();
        free(line);
    }
}

static void *flush_streams(void *unused)
{
    while (fflush(NULL) == 0)
        continue;
    return unused;
}

static void *use_library(void *unused)
{
    (void)unused;
    for (;;)
        library_work();
}

int main(int argc, char **argv)
{
    pthread_t thread;
    const char *name = argc > 1 ? argv[1] : "";
    if (strcmp(name, "stdio") == 0) {
        FILE *file = tmpfile();
        fprintf(file, "%5000s\n", "");
        rewind(file);
        pthread_create(&thread, NULL, read_lines, file);
        pthread_create(&thread, NULL, flush_streams, NULL);
    } else if (strcmp(name, "library") == 0) {
        pthread_create(&thread, NULL, use_library, NULL);
    }
    sigaction(SIGPROF, &(struct sigaction){.sa_handler = fork_and_wait, .sa_flags = SA_RESTART},
              NULL);
    if (strcmp(name, "signal") == 0)
        setitimer(ITIMER_PROF, &(struct itimerval){{0, 100}, {0, 100}}, NULL);
    alarm(30);
    for (int i = 0; i < FORKS * (strcmp(name, "signal") == 0 ? 8 : 1); i++)
        fork_and_wait(0);
    _exit(0);
}
#endif
