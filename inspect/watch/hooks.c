/*
 * What the compiler's instrumentation calls, and what takes the place of libc's functions in a
 * watched, counting or sparse build. In launch/build, compile.c has the flags and symbols.c the
 * renamings; no runtime library is used.
 */
#include "hooks.h"

#include <stdlib.h>

#include "launch/heap/sparse.h"
#include "launch/run/handover.h"
#include "memlib.h"

/* The compiler fixes these names, so there is one function for each size. */
#define ACCESS_HOOK(name, kind, size)                                                              \
    void __tsan_##name##size(const void *address)                                                  \
    {                                                                                              \
        note_access(kind, address, size, CALLER);                                                  \
    }
#define ACCESS_HOOKS(size)                                                                         \
    ACCESS_HOOK(read, EVENT_LOAD, size)                                                            \
    ACCESS_HOOK(write, EVENT_STORE, size)                                                          \
    ACCESS_HOOK(unaligned_read, EVENT_LOAD, size)                                                  \
    ACCESS_HOOK(unaligned_write, EVENT_STORE, size)

ACCESS_HOOKS(1)
ACCESS_HOOKS(2)
ACCESS_HOOKS(4)
ACCESS_HOOKS(8)
ACCESS_HOOKS(16)

void __tsan_read_range(const void *address, size_t size)
{
    note_access(EVENT_LOAD, address, size, CALLER);
}

void __tsan_write_range(const void *address, size_t size)
{
    note_access(EVENT_STORE, address, size, CALLER);
}

void __tsan_init(void)
{
}

/* These see only the functions that were not inlined. The next two see all, and cost more. */
void __tsan_func_entry(const void *call)
{
    if (recorder_skims)
        record_skimmed_entry(call);
}

void __tsan_func_exit(void)
{
    if (recorder_skims)
        record_skimmed_exit();
}

void mdriver_watched_entry(const void *function, const void *call)
{
    (void)function;
    record_entry(call, CALLER);
}

void mdriver_watched_exit(const void *function, const void *call)
{
    (void)function;
    (void)call;
    record_exit();
}

void mdriver_watched_branch(void)
{
    meter_block();
    record_branch(CALLER);
}

void mdriver_note_cut(uint64_t value)
{
    note_cut(value, CALLER);
}

void *mdriver_watched_copy(void *to, const void *from, size_t size)
{
    meter_bytes(size);
    record_copy(to, from, size, CALLER);
    return sparse_move(to, from, size);
}

void *mdriver_watched_fill(void *to, int byte, size_t size)
{
    meter_bytes(size);
    record_fill(to, byte, size, CALLER);
    return sparse_fill(to, byte, size);
}

void mdriver_watched_zero(void *to, size_t size)
{
    meter_bytes(size);
    record_fill(to, 0, size, CALLER);
    sparse_fill(to, 0, size);
}

uint64_t mdriver_watched_read(const void *from, size_t size)
{
    note_access(EVENT_LOAD, from, size, CALLER);
    return mem_read(mdriver_sparse_at((void *)from, size, false), size);
}

void mdriver_watched_write(void *to, uint64_t value, size_t size)
{
    note_access(EVENT_STORE, to, size, CALLER);
    mem_write(mdriver_sparse_at(to, size, true), value, size);
}

void *mdriver_watched_malloc(size_t size)
{
    void *block = malloc(size);
    record_libc(block, size, CALLER);
    return block;
}

void *mdriver_watched_calloc(size_t count, size_t size)
{
    void *block = calloc(count, size);
    record_libc(block, count * size, CALLER);
    return block;
}

void *mdriver_watched_realloc(void *old, size_t size)
{
    void *block = realloc(old, size);
    record_libc(block, size, CALLER);
    return block;
}
