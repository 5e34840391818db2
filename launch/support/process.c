#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* dl_iterate_phdr */
#endif

#include "process.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __ELF__
#include <link.h>
#endif
#ifdef __APPLE__
#include <mach-o/dyld.h>
#include <mach-o/loader.h>
#include <sys/sysctl.h>
#endif

#include "driver/support/support.h"
#include "files.h"

static char executable[PATH_MAX];

void name_executable(const char *program)
{
#ifdef __APPLE__
    char path[PATH_MAX];
    program = _NSGetExecutablePath(path, &(uint32_t){sizeof path}) == 0 ? path : program;
#endif
    if (!realpath("/proc/self/exe", executable) && !realpath(program, executable))
        snprintf(executable, sizeof executable, "%s", program);
}

const char *executable_path(void)
{
    return executable;
}

#ifdef __ELF__
/* The first object listed is the executable. */
static int note_image(struct dl_phdr_info *object, size_t size, void *result)
{
    (void)size;
    struct image *image = result;
    *image = (struct image){object->dlpi_addr, 0};
    for (size_t i = 0; i < object->dlpi_phnum; i++)
        image->size = (uintptr_t)larger(image->size, object->dlpi_phdr[i].p_vaddr +
                                                         object->dlpi_phdr[i].p_memsz);
    return 1;
}
#endif

struct image executable_image(void)
{
    struct image image = {0, UINTPTR_MAX};
#ifdef __ELF__
    dl_iterate_phdr(note_image, &image);
#elif defined(__APPLE__)
    const struct mach_header_64 *header = (const void *)_dyld_get_image_header(0);
    uintptr_t slide = (uintptr_t)_dyld_get_image_vmaddr_slide(0);
    const struct segment_command_64 *segment = (const void *)(header + 1);
    image = (struct image){(uintptr_t)header, 0};
    for (uint32_t i = 0; i < header->ncmds; i++) {
        if (segment->cmd == LC_SEGMENT_64 && segment->vmaddr + slide >= image.start)
            image.size =
                larger(image.size, segment->vmaddr + slide + segment->vmsize - image.start);
        segment = (const void *)((const char *)segment + segment->cmdsize);
    }
#endif
    return image;
}

bool is_being_debugged(void)
{
#ifdef __APPLE__
    int name[] = {CTL_KERN, KERN_PROC, KERN_PROC_PID, getpid()};
    struct kinfo_proc self = {0};
    size_t size = sizeof self;
    return sysctl(name, 4, &self, &size, NULL, 0) == 0 && (self.kp_proc.p_flag & P_TRACED);
#else
    /* The tracer's name matters, since strace and its like must see an ordinary run. */
    char *tracer = read_field("/proc/self/status", "TracerPid");
    char *status = new_string("/proc/%s/status", tracer);
    char *name = read_field(status, "Name");
    bool is_debugger = strstr(name, "gdb") || strstr(name, "lldb");
    free(name);
    free(status);
    free(tracer);
    return is_debugger;
#endif
}

void process_become(const struct process *process)
{
    fflush(NULL);
    for (size_t i = 0; i < process->environment.count; i++)
        putenv(process->environment.items[i]);
    if (process->function) {
        process->function(process->argument);
        _exit(STATUS_VALID);
    }
    execvp(process->words.items[0], process->words.items);
}

static char *read_all(int descriptor)
{
    size_t length = 0;
    size_t capacity = 4096;
    char *text = new_array(capacity, 1);
    for (ssize_t count = 1; count > 0 || (count < 0 && errno == EINTR);) {
        if (length + 1 == capacity)
            text = resize_array(text, capacity *= 2, 1);
        count = read(descriptor, text + length, capacity - length - 1);
        length += count > 0 ? (size_t)count : 0;
    }
    text[length] = '\0';
    return text;
}

static int start_process(const void *argument)
{
    const struct process *process = argument;
    if (process->is_quiet || process->merges_errors)
        dup2(process->is_quiet ? open_null() : STDOUT_FILENO, STDERR_FILENO);
    process_become(process);
    return STATUS_NOT_FOUND;
}

struct child process_start(const struct process *process)
{
    return child_start(start_process, process);
}

int child_wait(struct child child)
{
    int status = 0;
    while (waitpid(child.id, &status, 0) < 0 && errno == EINTR)
        continue;
    return status;
}

int process_finish(struct child child, char **output)
{
    enum { SIGNALLED = 128 };
    *output = read_all(child.output);
    close(child.output);
    int status = child_wait(child);
    return WIFEXITED(status) ? WEXITSTATUS(status) : SIGNALLED + WTERMSIG(status);
}

int process_run(const struct process *process, char **output)
{
    return process_finish(process_start(process), output);
}

static int run_and_free(struct process process, char **output)
{
    char *ignored = NULL;
    int status = process_run(&process, output ? output : &ignored);
    free(ignored);
    process_free(&process);
    return status;
}

int run_merged(struct words command, char **output)
{
    return run_and_free((struct process){command, .merges_errors = true}, output);
}

int run_quietly(struct words command, char **output)
{
    return run_and_free((struct process){command, .is_quiet = true}, output);
}

void process_free(struct process *process)
{
    words_free(&process->words);
    words_free(&process->environment);
}
