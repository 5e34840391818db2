#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* dladdr */
#endif

#include "journal.h"

#include <dlfcn.h>
#include <endian.h>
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

#include "preload/threads.h"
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
    void *pages =
        mmap(NULL, sizeof *process, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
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

static inline const struct spool_state *current_state(void)
{
    const struct spool *spool = process->spool;
    return &spool->states[atomic_load_explicit(&spool->current, memory_order_relaxed)];
}

/* Field by field: a copy in wider words would have to wait for the narrow stores before it. */
static inline void commit(struct spool_state state)
{
    struct spool *spool = process->spool;
    unsigned other = !atomic_load_explicit(&spool->current, memory_order_relaxed);
    volatile struct spool_state *next = &spool->states[other];
    next->peak_payload = state.peak_payload;
    next->body_bytes = state.body_bytes;
    next->text_bytes = state.text_bytes;
    next->ids = state.ids;
    next->requests = state.requests;
    atomic_store_explicit(&spool->current, other, memory_order_release);
}

static void stop_recording(int error)
{
    process->spool->error = error;
    process->spool = NULL;
}

static void move_text_to_body(void)
{
    struct spool_state state = *current_state();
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
__attribute__((always_inline)) static inline bool begin_line(void)
{
    if (!process)
        return false;
    while (!is_single_threaded() &&
           atomic_exchange_explicit(&process->locked, true, memory_order_acquire))
        sched_yield();
    if (!process->started)
        unnoticed(start_trace);
    if (process->spool && current_state()->text_bytes > SPOOL_TEXT_SIZE - MAX_LINE)
        unnoticed(move_text_to_body);
    if (process->spool)
        return true;
    unlock();
    return false;
}

/* The eight digits of a number below 10^8, one to a byte, the first in the lowest. */
static inline uint64_t eight_digits(uint32_t number)
{
    uint64_t fours = number / 10000 | (uint64_t)(number % 10000) << 32;
    uint64_t upper = (fours * 10486 >> 20) & 0x0000007F0000007FU; /* each half / 100 */
    uint64_t pairs = upper | (fours - 100 * upper) << 16;
    upper = (pairs * 103 >> 10) & 0x000F000F000F000FU; /* each quarter / 10 */
    return upper | (pairs - 10 * upper) << 8;
}

/* Writes a space and the number, and returns the end. The usual case takes no branch on length. */
static inline char *put_number(char *text, uint64_t number)
{
    if (number >= 100000000)
        return text + sprintf(text, " %" PRIu64, number);
    uint64_t digits = eight_digits((uint32_t)number);
    int zeros = __builtin_ctzll(digits | (uint64_t)1 << 56) / 8;
    digits = htole64((digits | 0x3030303030303030U) >> 8 * zeros);
    *text = ' ';
    memcpy(text + 1, &digits, sizeof digits);
    return text + 1 + sizeof digits - zeros;
}

__attribute__((always_inline)) static inline void finish_line(char letter,
                                                              const struct entry *entry)
{
    struct spool_state state = *current_state();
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
    struct entry entry = {size ? size : 1, resized ? old->id : current_state()->ids, process->mark};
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
