#include "toolchain.h"

#include <limits.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "driver/support/support.h"
#include "launch/support/files.h"
#include "launch/support/output_file.h"
#include "launch/support/process.h"
#include "manifest.h"
#include "patterns.h"

enum { COMPILER_SECONDS = 30 };

const char *way_to_32_bits(bool is_x86_linux)
{
    return is_x86_linux
               ? "install the 32-bit C library (gcc-multilib on Debian and Ubuntu, "
                 "glibc-devel.i686 on Fedora)"
               : "this machine cannot build 32-bit x86 programs; make room for 8-byte "
                 "pointers or store 4-byte offsets from mem_heap_lo(), or else work in x86 "
                 "Linux (docker run --platform linux/amd64) with gcc-multilib";
}

static const char *obstacle_to_32_bits(const struct toolchain *tools)
{
    char *macros = NULL;
    run_quietly(words_of("%w -dM -E -x c /dev/null", tools->cc), &macros);
    return way_to_32_bits(strstr(macros, "#define __x86_64__ ") &&
                          !strstr(macros, "#define __APPLE__ "));
}

/* Every match on the PATH counts, since the first may be a wrapper such as ccache. */
uint64_t compiler_identity(const char *name)
{
    struct words command = split(name ? name : "cc gcc clang");
    struct words seen = {0};
    uint64_t identity = 1;
    for (size_t i = 0; i < command.count; i++) {
        const char *folders = strchr(command.items[i], '/') ? "" : environment_or("PATH", "");
        do {
            int length = (int)strcspn(folders, ":");
            char *path =
                new_string("%.*s%s%s", length, folders, length ? "/" : "", command.items[i]);
            char real[PATH_MAX];
            if (is_file(path) && realpath(path, real) && !words_hold(&seen, real)) {
                words_add(&seen, "%s", real);
                identity = digest_text(identity ^ digest_path(real), real);
            }
            free(path);
            folders += length;
        } while (*folders++);
    }
    words_free(&seen);
    words_free(&command);
    return identity;
}

static _Noreturn void reject_compiler(const struct toolchain *tools, const char *messages)
{
    print_message(stderr, "%s", messages);
    struct words command = words_of("%w %w", tools->cc, tools->cflags);
    if (words_hold(&command, "-m32"))
        die("cannot use 32 bits: %s", obstacle_to_32_bits(tools));
    die("'%s' cannot build a C program", words_join(&command, " "));
}

static bool ask_for_macros(struct toolchain *tools)
{
    return run_merged(words_of("%w %w -dM -E -include errno.h -x c /dev/null", tools->cc,
                               tools->driver_flags),
                      &tools->macros) == 0;
}

struct toolchain toolchain_open(const struct build_request *request)
{
    static const char FOR_ALL[] = "^-(m32|m64|mx32|mabi=.*|mmacos.*|-target=.*|-sysroot=.*|"
                                  "fsanitize=.*|fno-sanitize-recover.*|f(un)?signed-char)$";
    /* A file can keep a compiler busy for ever, and a grader must get past it. */
    setrlimit(RLIMIT_CPU, &(struct rlimit){COMPILER_SECONDS, COMPILER_SECONDS});
    const char *cflags = request->cflags ? request->cflags : request->usual_cflags;
    struct toolchain tools = {split(request->cc ? request->cc : "cc"),
                              split(cflags ? cflags : "-O2"), split(request->driver_cflags),
                              split(request->ldflags),
                              .emulator = request->emulator ? request->emulator : ""};
    for (size_t i = 0; i < tools.cflags.count; i++) {
        const char *flag = tools.cflags.items[i];
        bool has_value = list_holds("-arch -target -isysroot --sysroot", flag);
        if (has_value || match(flag, FOR_ALL).count > 0)
            words_add(&tools.driver_flags, "%s", flag);
        if (has_value && i + 1 < tools.cflags.count)
            words_add(&tools.driver_flags, "%s", tools.cflags.items[++i]);
    }
    if (!ask_for_macros(&tools)) {
        if (request->bits == 32)
            words_add(&tools.cflags, "-m32");
        reject_compiler(&tools, tools.macros);
    }
    return tools;
}

static bool link_probe(const struct toolchain *tools, const char *probe, char **messages)
{
    char *source = new_string("%s.c", probe);
    write_text(source, "#include <errno.h>\nint main(void) { return errno * 0; }\n");
    return run_merged(words_of("%w %w %w -w %s -o %s", tools->cc, tools->cflags, tools->ldflags,
                               source, probe),
                      messages) == 0;
}

void toolchain_check(const struct toolchain *tools, const char *folder)
{
    char *messages = NULL;
    if (!link_probe(tools, path_in(folder, "probe"), &messages))
        reject_compiler(tools, messages);
}

static bool runs_with(struct toolchain *tools, const char *emulator, const char *probe)
{
    tools->emulator = emulator;
    return run_quietly(words_of("%t %s", emulator, probe), NULL) == 0;
}

const char *toolchain_use_bits(struct toolchain *tools, unsigned bits, const char *folder)
{
    const char *probe = path_in(folder, "probe");
    if (bits == toolchain_bits(tools) && (bits == 64 || *tools->emulator))
        return NULL;
    if (bits != toolchain_bits(tools)) {
        const char *flag = bits == 32 ? "-m32" : "-m64";
        tools->cflags = words_of("%w %s", tools->cflags, flag);
        tools->driver_flags = words_of("%w %s", tools->driver_flags, flag);
    }
    if (!ask_for_macros(tools) || toolchain_bits(tools) != bits ||
        !link_probe(tools, probe, NULL)) {
        tools->macros = NULL;
        return bits == 32 ? obstacle_to_32_bits(tools) : "the compiler cannot build such programs";
    }
    if (runs_with(tools, tools->emulator, probe) || runs_with(tools, "", probe))
        return NULL;
    if (strstr(words_join(&tools->driver_flags, " "), "address"))
        return "this system does not run such programs, and AddressSanitizer hangs under qemu-user";
    if (runs_with(tools, "qemu-i386", probe))
        return NULL;
    tools->emulator = "";
    return "this system does not run such programs, unless qemu-user is installed";
}

bool predefines(const struct toolchain *tools, const char *macro)
{
    return tools->macros && strstr(tools->macros, new_string("#define %s ", macro));
}

unsigned toolchain_bits(const struct toolchain *tools)
{
    return tools->macros && strstr(tools->macros, "__SIZEOF_POINTER__ 4") ? 32 : 64;
}
