#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* the names of registers */
#endif

#include "frames.h"

#include <signal.h>

/* Elsewhere the compiler's unwinder may have been built for another libc, as musl-gcc's is. */
#if defined(__GLIBC__) || defined(__APPLE__)
#define HAS_UNWINDER
#include <unwind.h>
#endif

#include "launch/heap/sparse.h"
#include "launch/support/process.h"

enum { MAX_UNWOUND_FRAMES = 256 };

static struct failure *report;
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

void mdriver_record_crash(struct failure *failure, const void *context)
{
    if (failure->kind == FAILURE_CRASH && sparse_stray_address()) {
        failure->address = sparse_stray_address();
        failure->has_address = true;
    }
    report = failure;
    executable = executable_image();
    mdriver_record_frames(context);
}
