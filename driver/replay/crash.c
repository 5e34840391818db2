#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* the names of registers */
#endif

#include "crash.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

/* Elsewhere the compiler's unwinder may have been built for another libc, as musl-gcc's is. */
#if defined(__GLIBC__) || defined(__APPLE__)
#define HAS_UNWINDER
#include <unwind.h>
#endif

#include "check.h"
#include "driver/heap/sparse.h"
#include "driver/support/process.h"
#include "driver/support/support.h"

enum {
    HANDLER_STACK_SIZE = 256 * 1024,
    MAX_STACK_SIZE = 64 << 20, /* so that endless recursion ends before memory does */
    STACK_OVERSHOOT = 1 << 20, /* how far past the limit an overflowing frame may reach */
    MAX_UNWOUND_FRAMES = 256,
};

static struct failure *report;
static uintptr_t stack_top, stack_size;
static struct image executable;

#ifdef HAS_UNWINDER
static _Unwind_Reason_Code note_frame(struct _Unwind_Context *context, void *unwound)
{
    int interrupted = 0;
    uintptr_t address = _Unwind_GetIPInfo(context, &interrupted) - executable.start;
    if (interrupted)
        report->frame_count = 0; /* the frames so far were the handler's */
    else
        address--; /* from the return address back into the call */
    if (address < executable.size)
        report->frames[report->frame_count++] = address;
    bool enough = report->frame_count == MAX_FRAMES || ++*(int *)unwound == MAX_UNWOUND_FRAMES;
    return enough ? _URC_END_OF_STACK : _URC_NO_REASON;
}

static void mdriver_record_frames(const ucontext_t *interrupted)
{
    (void)interrupted;
    int unwound = 0;
    _Unwind_Backtrace(note_frame, &unwound);
}
#else
/* Only the interrupted instruction, and only on machines whose registers are known here. */
static void mdriver_record_frames(const ucontext_t *interrupted)
{
    uintptr_t address = 0;
#if defined(__linux__) && defined(__x86_64__)
    address = interrupted ? (uintptr_t)interrupted->uc_mcontext.gregs[REG_RIP] : 0;
#elif defined(__linux__) && defined(__aarch64__)
    address = interrupted ? (uintptr_t)interrupted->uc_mcontext.pc : 0;
#endif
    if (interrupted && address != 0 && address - executable.start < executable.size)
        report->frames[report->frame_count++] = address - executable.start;
}
#endif

/* Safest first: with the stack or stdio in ruins, a later step may kill the process. */
static void mdriver_record_end(enum failure_kind kind, const ucontext_t *interrupted)
{
    report->kind = kind;
    check_note_state(report);
    mdriver_record_frames(interrupted);
    fflush(stdout); /* not safe in a handler, but the last words are the useful ones */
}

static bool is_stack_overflow(uintptr_t address)
{
    uintptr_t depth = stack_top - address;
    return depth > stack_size / 2 && depth < stack_size + STACK_OVERSHOOT;
}

static void mdriver_on_signal(int number, siginfo_t *info, void *context)
{
    enum failure_kind kind = FAILURE_CRASH;
    report->code = number;
    if (number == SIGSEGV || number == SIGBUS) {
        report->address =
            sparse_stray_address() ? sparse_stray_address() : (uintptr_t)info->si_addr;
        /* For an address that no page could have, x86-64 reports neither of these. */
        report->has_address =
            sparse_stray_address() || info->si_code == SEGV_MAPERR || info->si_code == SEGV_ACCERR;
        if (report->has_address && is_stack_overflow(report->address))
            kind = FAILURE_STACK_OVERFLOW;
    } else if (number == SIGABRT) {
        kind = FAILURE_ABORT;
    } else if (number == SIGNAL_STUCK) {
        kind = FAILURE_HANG;
    }
    mdriver_record_end(kind, context);
    _exit(STATUS_ALLOCATOR_FAILED);
}

static void mdriver_on_exit(void)
{
    mdriver_record_end(FAILURE_EXIT, NULL);
}

static void limit_stack_and_core(void)
{
    struct rlimit limit = {0, 0};
    setrlimit(RLIMIT_CORE, &limit);
    getrlimit(RLIMIT_STACK, &limit);
    if (limit.rlim_cur > MAX_STACK_SIZE) {
        limit.rlim_cur = MAX_STACK_SIZE;
        setrlimit(RLIMIT_STACK, &limit);
    }
    stack_size = (uintptr_t)limit.rlim_cur;
    stack_top = (uintptr_t)__builtin_frame_address(0);
}

/* A negative number loses nothing by it. */
void crash_note_cut(uint64_t value, const void *code)
{
    if (value <= UINT32_MAX || value > INT64_MAX || !report)
        return;
    struct narrowing cut = {(uintptr_t)code - 1 - executable.start, value};
    struct narrowing *cuts = report->cuts;
    size_t place = 0;
    while (place < MAX_CUTS && cuts[place].code && cuts[place].code != cut.code)
        place++;
    if (place < MAX_CUTS && !cuts[place].code)
        cuts[place] = cut;
}

void crash_catch(struct failure *failure)
{
    static const int SIGNALS[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT, SIGNAL_STUCK};
    report = failure;
    executable = executable_image();
    limit_stack_and_core();

    stack_t stack = {.ss_sp = map_pages(HANDLER_STACK_SIZE, PAGES_PRIVATE),
                     .ss_size = HANDLER_STACK_SIZE};
    sigaltstack(&stack, NULL);
    struct sigaction action = {.sa_sigaction = mdriver_on_signal,
                               .sa_flags = SA_SIGINFO | SA_ONSTACK};
    sigfillset(&action.sa_mask);
    for (size_t i = 0; i < sizeof SIGNALS / sizeof *SIGNALS; i++)
        sigaction(SIGNALS[i], &action, NULL);
    atexit(mdriver_on_exit);
}
