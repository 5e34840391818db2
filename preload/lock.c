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
    bool forking; /* it holds the lock across fork, and other fork handlers may allocate */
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
    thread.holds_lock = !is_single_threaded() && !thread.forking;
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

/* The child must not inherit a heap that another thread is halfway through changing. */
static void before_fork(void)
{
    acquire();
    thread.forking = true;
}

static void after_fork(void)
{
    thread.forking = false;
    release();
}

/* Handlers that are registered first take their locks last, so this runs as early as it can. */
__attribute__((constructor)) static void guard_forks(void)
{
    pthread_atfork(before_fork, after_fork, after_fork);
}
