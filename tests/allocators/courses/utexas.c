/* Never resets its statics, since its course starts a new process for each trace. */
#include "classes.h"
#include "csbrk.h"
#include "umalloc.h"

#include "ansicolors.h"

const char author[] = ANSI_BOLD "nobody" ANSI_RESET;
int starts_left = 1;

static void *grow(size_t size)
{
    return extend(size);
}

memory_block_t *extend(size_t size)
{
    return csbrk((intptr_t)ALIGN(size));
}

int uinit(void)
{
    return starts_left-- > 0 ? 0 : -1;
}

void *umalloc(size_t size)
{
    return take(size);
}

void ufree(void *payload)
{
    give(payload);
}
