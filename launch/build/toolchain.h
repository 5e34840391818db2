/* The compiler, its flags, and the word size. */
#ifndef LAUNCH_TOOLCHAIN_H
#define LAUNCH_TOOLCHAIN_H

#include <stdint.h>

#include "request.h"

struct toolchain {
    struct words cc;
    struct words cflags;       /* for the allocator */
    struct words driver_flags; /* with those of CFLAGS that all of a program must share */
    struct words ldflags;
    char *macros;         /* the predefined ones, which show the version, the machine and libc */
    const char *emulator; /* that runs the programs, or "" */
};

/* Tells installed compilers apart without running them. NULL means all that may be tried. */
uint64_t compiler_identity(const char *name);

/* Dies with advice if the compiler does not work. It also limits the CPU time of what follows. */
struct toolchain toolchain_open(const struct build_request *request);

/* The same, unless a program also links, in that folder. */
void toolchain_check(const struct toolchain *tools, const char *folder);

/* Changes to that word size, and finds an emulator if need be. Returns why it cannot, or NULL. */
const char *toolchain_use_bits(struct toolchain *tools, unsigned bits, const char *folder);

/* What to do where 32 bits cannot be built. */
const char *way_to_32_bits(bool is_x86_linux);

bool predefines(const struct toolchain *tools, const char *macro);
unsigned toolchain_bits(const struct toolchain *tools);

#endif
