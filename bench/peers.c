#include "peers.h"

#include <dlfcn.h>
#include <string.h>

/* The build compiles each variant with its own prefix in place of mm. */
#define DECLARE_VARIANT(prefix)                                                                    \
    int prefix##_init(void);                                                                       \
    void *prefix##_malloc(size_t size);                                                            \
    void prefix##_free(void *payload);                                                             \
    void *prefix##_realloc(void *payload, size_t size);                                            \
    static bool prefix##_restart(void)                                                             \
    {                                                                                              \
        return prefix##_init() == 0;                                                               \
    }                                                                                              \
    static const struct peer prefix##_peer = {                                                     \
        #prefix,                                                                                   \
        {NULL, prefix##_restart, prefix##_malloc, prefix##_free, prefix##_realloc, true},          \
        true}

DECLARE_VARIANT(implicit);
DECLARE_VARIANT(explicit);
DECLARE_VARIANT(segregated);
DECLARE_VARIANT(tuned);

static const struct library {
    const char *name, *file;
    const char *malloc, *free, *realloc;
} LIBRARIES[] = {
    {"mimalloc", "libmimalloc.so.2", "mi_malloc", "mi_free", "mi_realloc"},
    {"jemalloc", "libjemalloc.so.2", "malloc", "free", "realloc"},
    {"tcmalloc", "libtcmalloc_minimal.so.4", "tc_malloc", "tc_free", "tc_realloc"},
};

/* ISO C has no cast from a data pointer to a function pointer. */
static bool bind(void *function, void *handle, const char *name)
{
    void *address = dlsym(handle, name);
    memcpy(function, &address, sizeof address);
    return address != NULL;
}

static bool load(const struct library *library, struct peer *peer)
{
    void *handle = dlopen(library->file, RTLD_NOW | RTLD_LOCAL);
    *peer = (struct peer){.name = library->name};
    return handle && bind(&peer->contender.malloc, handle, library->malloc) &&
           bind(&peer->contender.free, handle, library->free) &&
           bind(&peer->contender.realloc, handle, library->realloc);
}

static void *no_malloc(size_t size)
{
    (void)size;
    return NULL;
}

static void no_free(void *payload)
{
    (void)payload;
}

static void *no_realloc(void *payload, size_t size)
{
    (void)size;
    return payload;
}

size_t find_peers(struct peer peers[MAX_PEERS])
{
    size_t count = 0;
    peers[count++] = implicit_peer;
    peers[count++] = explicit_peer;
    peers[count++] = segregated_peer;
    peers[count++] = tuned_peer;
    peers[count++] = (struct peer){.name = "libc", .contender = libc_contender()};
    for (size_t i = 0; i < sizeof LIBRARIES / sizeof *LIBRARIES; i++)
        count += load(&LIBRARIES[i], &peers[count]);
    peers[count++] = (struct peer){
        .name = "loop", .contender = {.malloc = no_malloc, .free = no_free, .realloc = no_realloc}};
    return count;
}
