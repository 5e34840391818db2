/* The benchmark behind `make bench`: our variants against libc and the installed allocators. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "driver/heap/memlib_control.h"
#include "driver/support/support.h"
#include "scaling.h"
#include "traces.h"

/* jemalloc can only be loaded late if glibc was told at start-up to keep room for its TLS. */
static void restart_with_room_for_peers(char **argv)
{
    if (getenv("GLIBC_TUNABLES"))
        return;
    setenv("GLIBC_TUNABLES", "glibc.rtld.optional_static_tls=16384", 1);
    execv(argv[0], argv);
}

int main(int argc, char **argv)
{
    program_name = "bench";
    restart_with_room_for_peers(argv);
    if (argc < 2)
        die("usage: bench [--quick] [FOLDER | --scaling]...");
    if (!mem_init_with((struct mem_settings){.limit = sizeof(void *) > 4 ? UINT32_MAX : INT32_MAX}))
        die("cannot reserve the heap");

    struct peer all_peers[MAX_PEERS];
    struct peer *peers = all_peers;
    size_t count = find_peers(peers);
    bool all_read = true;
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "--quick") == 0)
            for (; strcmp(peers->name, "tuned") != 0; peers++) /* skips the textbook variants */
                count--;
        else if (strcmp(argv[i], "--scaling") == 0)
            bench_scaling(peers, count);
        else
            all_read &= bench_traces(argv[i], peers, count);
    }
    return all_read ? STATUS_VALID : STATUS_BAD_INPUT;
}
