#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* dladdr */
#endif

#include "journal.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <time.h>
#include <unistd.h>

#include "../threads.h"
#include "spool.h"

enum { MAX_LINE = 40, MAX_REQUESTS = INT32_MAX /* the courses' drivers count in an int */ };

/* All zeros in a new process, and wiped in the child of a fork, which so starts its own trace. */
static struct process {
    atomic_bool locked;
    bool started;
    struct spool *spool; /* NULL if there is no recording, or no more */
    uint32_t mark;       /* tells this process's entries from inherited ones */
    uint64_t live_bytes;
    char stem[PATH_MAX];
} * process;

static char folder[PATH_MAX / 2];

static void forget_parent(void)
{
    memset(process, 0, sizeof *process);
}

/* The launcher preloads this library from inside the spool folder. */
void journal_locate(void)
{
    Dl_info self;
    const char *slash = dladdr(folder, &self) ? strrchr(self.dli_fname, '/') : NULL;
    void *pages = mmap(NULL, sizeof *process, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (!slash || pages == MAP_FAILED)
        return;
    snprintf(folder, sizeof folder, "%.*s", (int)(slash - self.dli_fname), self.dli_fname);
    process = pages;
    /* The advice also covers forks that run no handlers, but old kernels do not know it. */
    if (madvise(pages, sizeof *process, MADV_WIPEONFORK) != 0)
        pthread_atfork(NULL, NULL, forget_parent);
}

/* No file stays open: the program may close or reuse any descriptor. */
static int open_file(const char *extension)
{
    char path[PATH_MAX + 8];
    snprintf(path, sizeof path, "%s.%s", process->stem, extension);
    return open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
}

static void start_trace(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    uint64_t birth = (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
    snprintf(process->stem, sizeof process->stem, "%s/%020" PRIu64 "-%d", folder, birth, getpid());
    process->started = true;
    process->mark = (uint32_t)birth | 1;

    int file = open_file("spool");
    if (file < 0)
        return;
    struct spool *spool = MAP_FAILED;
    if (posix_fallocate(file, 0, sizeof *spool) == 0)
        spool = mmap(NULL, sizeof *spool, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    close(file);
    if (spool == MAP_FAILED)
        return;
    spool->pid = getpid();
    prctl(PR_GET_NAME, spool->program);
    process->spool = spool;
}

static struct spool_state current_state(void)
{
    return process->spool->states[atomic_load_explicit(&process->spool->current, memory_order_relaxed)];
}

static void commit(struct spool_state state)
{
    unsigned other = !atomic_load_explicit(&process->spool->current, memory_order_relaxed);
    process->spool->states[other] = state;
    atomic_store_explicit(&process->spool->current, other, memory_order_release);
}

static void stop_recording(int error)
{
    process->spool->error = error;
    process->spool = NULL;
}

static void move_text_to_body(void)
{
    struct spool_state state = current_state();
    bool full = state.requests >= MAX_REQUESTS - SPOOL_TEXT_SIZE;
    int file = full ? -1 : open_file("body");
    if (file < 0) {
        stop_recording(full ? EFBIG : errno);
        return;
    }
    errno = ENOSPC; /* what a short write means */
    if (pwrite(file, process->spool->text, state.text_bytes, (off_t)state.body_bytes) ==
        (ssize_t)state.text_bytes) {
        state.body_bytes += state.text_bytes;
        state.text_bytes = 0;
        commit(state);
    } else {
        stop_recording(errno);
    }
    close(file);
}

/* File calls set errno and are points where a thread can be cancelled. malloc must do neither. */
__attribute__((noinline)) static void unnoticed(void (*work)(void))
{
    int saved = errno;
    int state = 0;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);
    work();
    pthread_setcancelstate(state, &state);
    errno = saved;
}

static void unlock(void)
{
    atomic_store_explicit(&process->locked, false, memory_order_release);
}

/* True with the lock held and room for a line, or false without the lock. */
static inline bool begin_line(void)
{
    if (!process)
        return false;
    while (!is_single_threaded() &&
           atomic_exchange_explicit(&process->locked, true, memory_order_acquire))
        sched_yield();
    if (!process->started)
        unnoticed(start_trace);
    if (process->spool && current_state().text_bytes > SPOOL_TEXT_SIZE - MAX_LINE)
        unnoticed(move_text_to_body);
    if (process->spool)
        return true;
    unlock();
    return false;
}

/* Writes a space and the number, two digits a step. Returns the end. */
static inline char *put_number(char *text, uint64_t number)
{
    static const char PAIRS[] = "00010203040506070809101112131415161718192021222324"
                                "25262728293031323334353637383940414243444546474849"
                                "50515253545556575859606162636465666768697071727374"
                                "75767778798081828384858687888990919293949596979899";
    char *end = text + 2;
    for (uint64_t power = 10; power <= number; power *= 10) /* no block has 10^19 bytes */
        end++;
    for (char *next = end; next > text + 1; number /= 100) {
        next -= 2;
        memcpy(next, PAIRS + 2 * (number % 100), 2);
    }
    *text = ' '; /* over the leading zero of an odd number of digits */
    return end;
}

static inline void finish_line(char letter, const struct entry *entry)
{
    struct spool_state state = current_state();
    char *text = process->spool->text + state.text_bytes;
    *text = letter;
    text = put_number(text + 1, entry->id);
    if (letter != 'f')
        text = put_number(text, entry->size);
    *text++ = '\n';
    state.text_bytes = (uint32_t)(text - process->spool->text);
    state.ids += letter == 'a';
    state.requests++;
    if (process->live_bytes > state.peak_payload)
        state.peak_payload = process->live_bytes;
    commit(state);
}

void journal_touch(void)
{
    if (begin_line())
        unlock();
}

bool journal_knows(const struct entry *entry)
{
    return process && entry->process != 0 && entry->process == process->mark;
}

struct entry journal_allocate(const struct entry *old, uint64_t size)
{
    if (!begin_line())
        return (struct entry){0, 0, 0};
    bool resized = old != NULL;
    /* The courses' drivers take the NULL that their allocators give for size 0 as a failure. */
    struct entry entry = {size ? size : 1, resized ? old->id : current_state().ids, process->mark};
    process->live_bytes += entry.size - (resized ? old->size : 0);
    finish_line(resized ? 'r' : 'a', &entry);
    unlock();
    return entry;
}

void journal_free(const struct entry *entry)
{
    if (!begin_line())
        return;
    process->live_bytes -= entry->size;
    finish_line('f', entry);
    unlock();
}
