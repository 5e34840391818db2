/* Runs other programs, with no shell between. */
#ifndef LAUNCH_PROCESS_H
#define LAUNCH_PROCESS_H

#include <stdbool.h>
#include <stdint.h>

#include "driver/support/child.h"
#include "words.h"

enum { STATUS_NOT_FOUND = 127 };

/* Starts out zeroed. */
struct process {
    struct words words;
    struct words environment;               /* as NAME=VALUE, besides ours */
    void (*function)(const void *argument); /* to call in place of a program; or NULL */
    const void *argument;
    bool merges_errors; /* its standard error is part of its output */
    bool is_quiet;      /* its standard error goes nowhere */
};

/* Returns the exit status, or 128 plus a signal. Its output is for the caller to free. */
int process_run(const struct process *process, char **output);

/* The same in two steps, so that several can run at once. */
struct child process_start(const struct process *process);
int process_finish(struct child child, char **output);

/* Returns its wait status. */
int child_wait(struct child child);

/* These free the command. Its errors are output, or go nowhere. output may be NULL. */
int run_merged(struct words command, char **output);
int run_quietly(struct words command, char **output);

/* Takes the place of this process. Returns only if it cannot. */
void process_become(const struct process *process);

void process_free(struct process *process);

/* Whether gdb or lldb controls this process. */
bool is_being_debugged(void);

/* The path of this program. name_executable gives a guess, for systems that have no /proc. */
void name_executable(const char *program);
const char *executable_path(void);

static inline unsigned word_bits(void)
{
    return 8 * sizeof(void *);
}

/* Where it is in memory. An address in its file is that far from start. */
struct image {
    uintptr_t start, size;
};
struct image executable_image(void);

#endif
