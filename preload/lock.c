#include "lock.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <time.h>

#include "threads.h"

enum { YIELDS = 8, NAP_NANOSECONDS = 50000 };

static atomic_bool taken;

/* The other models of thread-local storage may call malloc. */
__attribute__((tls_model("initial-exec"))) static _Thread_local struct {
    bool inside;
    bool holds_lock;
    unsigned forks; /* that it holds the lock across; a signal handler may fork within one */
} thread;

/* Sleeping is a point where a thread can be cancelled, and malloc must not be one. */
static void nap(void)
{
    int state = 0;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);
    clock_nanosleep(CLOCK_MONOTONIC, 0, &(struct timespec){0, NAP_NANOSECONDS}, NULL);
    pthread_setcancelstate(state, &state);
}

/* A waiter keeps out of the way: handing the heap from core to core costs more than waiting. */
static void acquire(void)
{
    for (int tries = 0; atomic_exchange_explicit(&taken, true, memory_order_acquire); tries++) {
        if (tries < YIELDS)
            sched_yield();
        else
            nap();
    }
}

static void release(void)
{
    atomic_store_explicit(&taken, false, memory_order_release);
}

bool lock_heap(void)
{
    if (thread.inside)
        return false;
    thread.inside = true;
    thread.holds_lock = !is_single_threaded() && thread.forks == 0;
    if (thread.holds_lock)
        acquire();
    return true;
}

void unlock_heap(void)
{
    if (thread.holds_lock)
        release();
    thread.inside = false;
}

/* glibc's lock on its list of streams, which a thread may take more than once. */
__attribute__((weak)) void lock_streams(void) __asm__("_IO_list_lock");
__attribute__((weak)) void unlock_streams(void) __asm__("_IO_list_unlock");
__attribute__((weak)) void reset_streams_lock(void) __asm__("_IO_list_resetlock");

/*
 * The child must not inherit a heap that another thread is halfway through changing. Threads
 * allocate while they hold other locks, so the heap's must come last, as it does in glibc: after
 * those of all fork handlers, and after the streams', which fork itself takes after the handlers.
 * Without threads no lock is taken, so that a signal handler may fork at any time.
 */
static void before_fork(void)
{
    if (is_single_threaded() || thread.forks++ > 0)
        return;
    if (lock_streams)
        lock_streams();
    acquire();
}

static void after_fork(void (*free_streams)(void))
{
    if (thread.forks == 0 || --thread.forks > 0)
        return;
    release();
    if (free_streams)
        free_streams();
}

static void after_fork_in_parent(void)
{
    after_fork(unlock_streams);
}

static void after_fork_in_child(void)
{
    after_fork(reset_streams_lock);
}

/* The handler that is registered first runs last. The library is linked to be set up first. */
__attribute__((constructor)) static void guard_forks(void)
{
    pthread_atfork(before_fork, after_fork_in_parent, after_fork_in_child);
}
