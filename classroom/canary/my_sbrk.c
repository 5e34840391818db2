/* The assignment's 8 KiB of memory. The course's tests replace this file. */
#include <errno.h>

#include "my_malloc.h"

#ifndef CANARY_HEAP_SIZE
#define CANARY_HEAP_SIZE 8192
#endif

void *my_sbrk(int increment)
{
    static _Alignas(16) unsigned char heap[CANARY_HEAP_SIZE];
    static int used;
    if (increment < 0 || increment > (CANARY_HEAP_SIZE)-used) {
        errno = ENOMEM;
        return (void *)-1;
    }
    used += increment;
    return heap + used - increment;
}
