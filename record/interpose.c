/*
 * The malloc family of a recorded program. Each call goes to the allocator that the program would
 * have used, for a few bytes more: a trailer at the end of the block holds its id. Ids never come
 * from addresses, so it does not matter which thread reuses an address, or when.
 */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* RTLD_NEXT */
#endif

#include <dlfcn.h>
#include <errno.h>
#include <link.h>
#include <malloc.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "journal.h"

enum { TRAILER = sizeof(struct entry), EARLY_UNIT = 16, EARLY_BLOCKS = 64 };

static struct {
    void *(*malloc)(size_t);
    void (*free)(void *);
    void *(*calloc)(size_t, size_t);
    void *(*realloc)(void *, size_t);
    void *(*memalign)(size_t, size_t);
    void *(*aligned_alloc)(size_t, size_t);
    int (*posix_memalign)(void **, size_t, size_t);
    void *(*reallocarray)(void *, size_t, size_t);
    void *(*valloc)(size_t);
    void *(*pvalloc)(size_t);
    size_t (*usable_size)(void *);
    bool is_glibc;
} real;

/* ASIDE passes every call on as it is. */
static enum { ASLEEP, WAKING, AWAKE, ASIDE } stage;

/* dlsym may allocate while it is finding the real functions. These blocks serve it. */
static struct {
    _Alignas(EARLY_UNIT) unsigned char memory[16 * 1024];
    size_t used;
    struct early_block {
        void *payload; /* NULL once freed */
        size_t size;
        struct entry entry;
    } blocks[EARLY_BLOCKS];
    size_t count;
} early;

static void *early_allocate(size_t size)
{
    if (early.count == EARLY_BLOCKS || size >= sizeof early.memory - early.used)
        return NULL;
    void *payload = early.memory + early.used;
    early.used += (size / EARLY_UNIT + 1) * EARLY_UNIT;
    early.blocks[early.count++] = (struct early_block){.payload = payload, .size = size};
    return payload;
}

static struct early_block *early_block_of(const void *payload)
{
    if ((uintptr_t)payload - (uintptr_t)early.memory >= sizeof early.memory)
        return NULL;
    for (size_t i = 0; i < early.count; i++)
        if (early.blocks[i].payload == payload)
            return &early.blocks[i];
    return NULL;
}

/* ISO C has no cast from a data pointer to a function pointer. */
static void bind(void *function, const char *name)
{
    void *address = dlsym(RTLD_NEXT, name);
    memcpy(function, &address, sizeof address);
}

static bool in_same_library(const char *first, const char *second)
{
    Dl_info a;
    Dl_info b;
    return dladdr(dlsym(RTLD_NEXT, first), &a) && dladdr(dlsym(RTLD_NEXT, second), &b) &&
           a.dli_fbase == b.dli_fbase;
}

/* A program that only takes malloc's address has the symbol too, but as an undefined one. */
static bool program_has_own_malloc(void)
{
    Dl_info own;
    Dl_info first;
    const ElfW(Sym) *symbol = NULL;
    return dladdr(&real, &own) &&
           dladdr1(dlsym(RTLD_DEFAULT, "malloc"), &first, (void **)&symbol, RTLD_DL_SYMENT) &&
           first.dli_fbase != own.dli_fbase && symbol && symbol->st_shndx != SHN_UNDEF;
}

/* A sanitizer allocates while it sets up its stand-ins for libc, which do not work till then. */
__attribute__((weak)) size_t
sanitizer_hook(void) __asm__("__sanitizer_get_current_allocated_bytes");

/* Trailers need one allocator that makes every block and can tell its size. */
static bool can_record(void)
{
    static const char *const NEEDED[] = {
        "free",          "calloc",         "realloc",           "memalign",
        "aligned_alloc", "posix_memalign", "malloc_usable_size"};
    for (size_t i = 0; i < sizeof NEEDED / sizeof *NEEDED; i++)
        if (!in_same_library("malloc", NEEDED[i]))
            return false;
    return !sanitizer_hook && !program_has_own_malloc();
}

static void start_journal(void)
{
    journal_locate();
    stage = AWAKE;
    journal_touch();
    for (struct early_block *block = early.blocks; block < early.blocks + early.count; block++) {
        block->entry = journal_allocate(NULL, block->size);
        if (!block->payload)
            journal_free(&block->entry);
    }
}

/* The first call comes before any second thread, since starting one allocates. */
static void wake(void)
{
    if (stage != ASLEEP)
        return;
    int saved = errno;
    stage = WAKING;
    bind(&real.malloc, "malloc");
    bind(&real.free, "free");
    bind(&real.calloc, "calloc");
    bind(&real.realloc, "realloc");
    bind(&real.memalign, "memalign");
    bind(&real.aligned_alloc, "aligned_alloc");
    bind(&real.posix_memalign, "posix_memalign");
    bind(&real.reallocarray, "reallocarray");
    bind(&real.valloc, "valloc");
    bind(&real.pvalloc, "pvalloc");
    bind(&real.usable_size, "malloc_usable_size");
    real.is_glibc = in_same_library("malloc", "gnu_get_libc_version");
    if (can_record())
        start_journal();
    else
        stage = ASIDE;
    errno = saved;
}

/* Even a process that is not recorded leaves a spool, to show that it was reached. */
__attribute__((constructor)) static void announce(void)
{
    wake();
    if (stage != ASIDE)
        return;
    int saved = errno;
    journal_locate();
    journal_touch();
    errno = saved;
}

static inline bool is_awake(void)
{
    if (stage == ASLEEP)
        wake();
    return stage == AWAKE;
}

/* An allocator's calloc or realloc may call malloc, which comes back here and is no new request. */
__attribute__((tls_model("initial-exec"))) static _Thread_local volatile bool is_in_allocator;

static inline bool stands_aside(void)
{
    return is_awake() ? is_in_allocator : stage == ASIDE;
}

/* For the result of a call that was made with is_in_allocator set. */
static inline void *leave_allocator(void *result)
{
    is_in_allocator = false;
    return result;
}

/* A size that would overflow becomes one that the real allocator refuses. */
static size_t padded(size_t size)
{
    return size > SIZE_MAX - TRAILER ? SIZE_MAX : size + TRAILER;
}

/* glibc keeps the size in the word before a block. Its own function costs a cache miss more. */
static inline size_t real_size(void *payload)
{
    enum { MAPPED = 2, FLAGS = 7 };
    if (!real.is_glibc)
        return real.usable_size(payload);
    size_t word = ((size_t *)payload)[-1];
    return (word & ~(size_t)FLAGS) - sizeof word - (word & MAPPED ? sizeof word : 0);
}

/* A block from elsewhere may be too small to have one. */
static inline unsigned char *trailer_of(void *payload)
{
    size_t size = real_size(payload);
    return size < TRAILER ? NULL : (unsigned char *)payload + size - TRAILER;
}

/* Ties an entry to its block, so that stray or damaged bytes never pass for one. Its own inverse.
 */
static inline struct entry sealed(struct entry entry, const void *payload)
{
    uint64_t mixed =
        ((uintptr_t)payload + entry.size + ((uint64_t)entry.id << 32)) * 0x9E3779B97F4A7C15U;
    entry.process ^= (uint32_t)(mixed >> 32);
    return entry;
}

static inline void attach(void *payload, struct entry entry)
{
    entry = sealed(entry, payload);
    *(struct entry *)trailer_of(payload) = entry;
}

/* An allocator may not be able to tell a size yet, as tcmalloc before its constructor has run. */
static inline bool has_room(void *payload, size_t size)
{
    return real.is_glibc || real_size(payload) >= padded(size);
}

static inline void *record(void *payload, size_t size)
{
    if (payload && has_room(payload, size))
        attach(payload, journal_allocate(NULL, size));
    return payload;
}

/* False if the block is not in this trace. The trailer is wiped, so a double free cannot be. */
static inline bool detach(void *payload, struct entry *entry)
{
    unsigned char *trailer = trailer_of(payload);
    if (!trailer)
        return false;
    memcpy(entry, trailer, TRAILER);
    *entry = sealed(*entry, payload);
    if (!journal_knows(entry))
        return false;
    memset(trailer, 0, TRAILER);
    return true;
}

void *malloc(size_t size)
{
    if (stands_aside())
        return real.malloc(size);
    return is_awake() ? record(real.malloc(padded(size)), size) : early_allocate(size);
}

void *calloc(size_t count, size_t size)
{
    if (stands_aside())
        return real.calloc(count, size);
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes))
        bytes = SIZE_MAX;
    if (!is_awake())
        return early_allocate(bytes);
    is_in_allocator = true;
    return record(leave_allocator(real.calloc(1, padded(bytes))), bytes);
}

void free(void *payload)
{
    struct early_block *block = early_block_of(payload);
    if (block) {
        block->payload = NULL;
        if (journal_knows(&block->entry))
            journal_free(&block->entry);
    } else if (stands_aside()) {
        real.free(payload);
    } else if (payload && is_awake()) {
        struct entry entry;
        if (detach(payload, &entry))
            journal_free(&entry);
        real.free(payload);
    }
}

static void *resize_early_block(const struct early_block *block, size_t size)
{
    void *moved = malloc(size);
    if (moved) {
        memcpy(moved, block->payload, size < block->size ? size : block->size);
        free(block->payload);
    }
    return moved;
}

void *realloc(void *payload, size_t size)
{
    if (stands_aside() && !early_block_of(payload))
        return real.realloc(payload, size);
    if (!payload)
        return malloc(size);
    if (size == 0) {
        free(payload);
        return NULL;
    }
    if (early_block_of(payload))
        return resize_early_block(early_block_of(payload), size);

    struct entry old;
    bool ours = is_awake() && detach(payload, &old);
    is_in_allocator = true;
    void *resized = leave_allocator(real.realloc(payload, padded(size)));
    if (resized && has_room(resized, size))
        attach(resized, journal_allocate(ours ? &old : NULL, size));
    else if (resized && ours)
        journal_free(&old);
    else if (ours)
        attach(payload, old);
    return resized;
}

void *reallocarray(void *payload, size_t count, size_t size)
{
    if (stands_aside())
        return real.reallocarray(payload, count, size);
    size_t bytes = 0;
    return realloc(payload, __builtin_mul_overflow(count, size, &bytes) ? SIZE_MAX : bytes);
}

/* By its address, since the real function may only be bound during this call. */
static void *allocate_aligned(void *(*const *allocate)(size_t, size_t), size_t alignment,
                              size_t size)
{
    if (stands_aside())
        return (*allocate)(alignment, size);
    if (!is_awake())
        return NULL;
    is_in_allocator = true;
    return record(leave_allocator((*allocate)(alignment, padded(size))), size);
}

void *memalign(size_t alignment, size_t size)
{
    return allocate_aligned(&real.memalign, alignment, size);
}

void *aligned_alloc(size_t alignment, size_t size)
{
    return allocate_aligned(&real.aligned_alloc, alignment, size);
}

int posix_memalign(void **result, size_t alignment, size_t size)
{
    if (stands_aside())
        return real.posix_memalign(result, alignment, size);
    if (!is_awake())
        return ENOMEM;
    is_in_allocator = true;
    int error = real.posix_memalign(result, alignment, padded(size));
    is_in_allocator = false;
    if (!error)
        record(*result, size);
    return error;
}

void *valloc(size_t size)
{
    if (stands_aside())
        return real.valloc(size);
    return memalign((size_t)sysconf(_SC_PAGESIZE), size);
}

void *pvalloc(size_t size)
{
    if (stands_aside())
        return real.pvalloc(size);
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    return memalign(page, size > SIZE_MAX - page ? SIZE_MAX : (size + page - 1) / page * page);
}

size_t malloc_usable_size(void *payload)
{
    if (early_block_of(payload))
        return early_block_of(payload)->size;
    if (stands_aside())
        return real.usable_size(payload);
    unsigned char *trailer = payload && is_awake() ? trailer_of(payload) : NULL;
    return trailer ? (size_t)(trailer - (unsigned char *)payload) : 0;
}
