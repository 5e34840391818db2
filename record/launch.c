/* Runs a command with the recorder preloaded, then collects its traces. scripts/record calls it. */
#include <errno.h>
#include <fcntl.h>
#include <link.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "collect.h"
#include "driver/support/support.h"
#include "launch/support/files.h"
#include "launch/support/output_file.h"

enum { CANNOT_RUN = 126, NOT_FOUND = 127 };

static const int PASSED_SIGNALS[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2};
static volatile sig_atomic_t child;
static char *spool_folder;

static void remove_spools(void)
{
    remove_tree(spool_folder);
}

static bool is_program(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) && access(path, X_OK) == 0;
}

/* The file that execvp would run, for the caller to free, or NULL. */
static char *find_program(const char *name)
{
    if (strchr(name, '/'))
        return access(name, F_OK) == 0 ? new_string("%s", name) : NULL;
    const char *folders = getenv("PATH");
    for (folders = folders ? folders : "/bin:/usr/bin";; folders++) {
        int length = (int)strcspn(folders, ":");
        char *path = new_string("%.*s%s%s", length, folders, length ? "/" : "", name);
        if (is_program(path))
            return path;
        free(path);
        folders += length;
        if (!*folders)
            return NULL;
    }
}

/* Whether it is an executable that names no dynamic loader. */
static bool is_static(const char *path)
{
    int file = open(path, O_RDONLY);
    if (file < 0)
        return false;
    ElfW(Ehdr) header;
    ElfW(Phdr) segment;
    bool result = read(file, &header, sizeof header) == sizeof header &&
                  memcmp(header.e_ident, ELFMAG, SELFMAG) == 0 &&
                  header.e_phentsize == sizeof segment;
    for (size_t i = 0; result && i < header.e_phnum; i++) {
        off_t offset = (off_t)(header.e_phoff + i * sizeof segment);
        result = pread(file, &segment, sizeof segment, offset) == sizeof segment &&
                 segment.p_type != PT_INTERP;
    }
    close(file);
    return result;
}

/* A long run must not be lost to a mistyped path. */
static void check_writable(const char *output)
{
    struct stat status;
    if (stat(output, &status) == 0 && S_ISDIR(status.st_mode))
        die("%s: cannot write: it is a folder", output);
    char *probe = new_string("%s.XXXXXX", output);
    int file = mkstemp(probe);
    if (file < 0)
        die("%s: cannot write: %s", output, strerror(errno));
    close(file);
    unlink(probe);
    free(probe);
}

/* LD_PRELOAD cannot hold a path with spaces or colons, so it gets a link in the spool folder. */
static char *prepare_folder(const char *library)
{
    const char *parent = getenv("TMPDIR");
    if (!parent || *parent != '/' || strpbrk(parent, " :$"))
        parent = "/tmp";
    char *folder = new_string("%s/malloclab-record.XXXXXX", parent);
    if (!mkdtemp(folder))
        die("%s: cannot make a folder on the temporary disk: %s", parent, strerror(errno));
    spool_folder = folder;
    before_dying = remove_spools;
    char *link = new_string("%s/librecord.so", folder);
    if (symlink(library, link) != 0)
        die("%s: cannot make a link: %s", link, strerror(errno));
    const char *others = getenv("LD_PRELOAD");
    char *preload = new_string("%s%s%s", link, others ? ":" : "", others ? others : "");
    setenv("LD_PRELOAD", preload, 1);
    free(preload);
    /* AddressSanitizer would end a program in which any library comes before its own. */
    const char *options = getenv("ASAN_OPTIONS");
    char *lenient = new_string("verify_asan_link_order=0:%s", options ? options : "");
    setenv("ASAN_OPTIONS", lenient, 1);
    free(lenient);
    free(link);
    return folder;
}

/* What the terminal sends has reached the program already. */
static void pass_on(int number, siginfo_t *info, void *context)
{
    (void)context;
    if (child > 0 && info->si_code != SI_KERNEL)
        kill(child, number);
}

/* Outlives the program, whatever signal ends it. Returns its wait status. */
static int run_command(char **command, pid_t *pid)
{
    sigset_t all;
    sigset_t original;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &original);
    child = *pid = fork();
    if (*pid < 0)
        die("cannot start a process: %s", strerror(errno));
    if (*pid == 0) {
        sigprocmask(SIG_SETMASK, &original, NULL);
        execvp(command[0], command);
        fprintf(stderr, "record: %s: %s\n", command[0], strerror(errno));
        _exit(CANNOT_RUN);
    }
    struct sigaction action = {.sa_sigaction = pass_on, .sa_flags = SA_SIGINFO | SA_RESTART};
    for (size_t i = 0; i < sizeof PASSED_SIGNALS / sizeof *PASSED_SIGNALS; i++)
        sigaction(PASSED_SIGNALS[i], &action, NULL);
    sigprocmask(SIG_SETMASK, &original, NULL);
    int status = 0;
    waitpid(*pid, &status, 0);
    child = 0;
    return status;
}

static int end_like(int status)
{
    if (WIFEXITED(status))
        return WEXITSTATUS(status);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    signal(WTERMSIG(status), SIG_DFL);
    raise(WTERMSIG(status));
    return 128 + WTERMSIG(status);
}

int main(int argc, char **argv)
{
    program_name = "record";
    if (argc < 4)
        die("usage: launch LIBRARY OUTPUT COMMAND...");
    const char *output = argv[2];
    char **command = argv + 3;
    char *program = find_program(command[0]);
    if (!program) {
        fprintf(stderr, "record: %s: command not found\n", command[0]);
        return NOT_FOUND;
    }
    if (is_static(program))
        die("%s is statically linked; only dynamically linked programs can be recorded", program);
    free(program);
    check_writable(output);

    char *folder = prepare_folder(argv[1]);
    pid_t pid = 0;
    int status = run_command(command, &pid);
    survive_file_limit();
    bool whole = collect_traces(folder, pid, output);
    remove_tree(folder);
    free(folder);
    return status == 0 && !whole ? STATUS_BAD_INPUT : end_like(status);
}
