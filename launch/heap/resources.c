#include "resources.h"

#include <fcntl.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdlib.h>
#include <unistd.h>

#include "driver/support/support.h"

static struct resource {
    enum resource_kind { RESOURCE_DESCRIPTOR, RESOURCE_STREAM, RESOURCE_KEY } kind;
    uintptr_t value;
} * resources;
static size_t resource_count;

static void add_resource(enum resource_kind kind, uintptr_t value)
{
    resources = resize_array(resources, resource_count + 1, sizeof *resources);
    resources[resource_count++] = (struct resource){kind, value};
}

static int give_back(enum resource_kind kind, uintptr_t value)
{
    for (size_t i = 0; i < resource_count; i++)
        if (resources[i].kind == kind && resources[i].value == value)
            resources[i] = resources[--resource_count];
    if (kind == RESOURCE_KEY)
        return pthread_key_delete((pthread_key_t)value);
    return kind == RESOURCE_STREAM ? fclose((FILE *)value) : close((int)value);
}

void resources_reset(void)
{
    while (resource_count > 0)
        give_back(resources->kind, resources->value);
}

int mdriver_simulated_open(const char *path, int flags, ...)
{
    va_list rest;
    va_start(rest, flags);
    int descriptor = open(path, flags, flags & O_CREAT ? va_arg(rest, int) : 0);
    va_end(rest);
    if (descriptor >= 0)
        add_resource(RESOURCE_DESCRIPTOR, (uintptr_t)descriptor);
    return descriptor;
}

/* As mmap ignores the file, any descriptor will do for this and for shm_open. */
int mdriver_simulated_memfd_create(void)
{
    FILE *stream = tmpfile();
    int descriptor = stream ? dup(fileno(stream)) : -1;
    if (stream)
        fclose(stream);
    if (descriptor >= 0)
        add_resource(RESOURCE_DESCRIPTOR, (uintptr_t)descriptor);
    return descriptor;
}

int mdriver_simulated_close(int descriptor)
{
    return give_back(RESOURCE_DESCRIPTOR, (uintptr_t)descriptor);
}

FILE *mdriver_simulated_fopen(const char *path, const char *mode)
{
    FILE *stream = fopen(path, mode);
    if (stream)
        add_resource(RESOURCE_STREAM, (uintptr_t)stream);
    return stream;
}

int mdriver_simulated_fclose(FILE *stream)
{
    return give_back(RESOURCE_STREAM, (uintptr_t)stream);
}

/* No thread ends here, so a destructor would never run. */
int mdriver_simulated_pthread_key_create(pthread_key_t *key)
{
    int error = pthread_key_create(key, NULL);
    if (!error)
        add_resource(RESOURCE_KEY, *key);
    return error;
}

int mdriver_simulated_pthread_key_delete(pthread_key_t key)
{
    return give_back(RESOURCE_KEY, key);
}

/* A handler for the end or for a fork would run in the driver, and speak of its blocks. */
int mdriver_simulated_atexit(void)
{
    return 0;
}
