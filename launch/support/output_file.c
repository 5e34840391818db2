#include "output_file.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "driver/support/support.h"

struct output_file output_open(const char *path, const char *suffix)
{
    struct output_file file = {.path = new_string("%s%s", path, suffix)};
    struct stat status;
    if (lstat(file.path, &status) != 0 || S_ISREG(status.st_mode))
        file.draft_path = new_string("%s.%ld.tmp", file.path, (long)getpid());
    file.stream = fopen(file.draft_path ? file.draft_path : file.path, "w");
    if (!file.stream)
        die("%s: cannot write: %s", file.path, strerror(errno));
    return file;
}

void output_commit(struct output_file *file)
{
    bool written = !ferror(file->stream);
    written = fclose(file->stream) == 0 && written;
    if (!written || (file->draft_path && rename(file->draft_path, file->path) != 0)) {
        int cause = errno;
        if (file->draft_path)
            remove(file->draft_path);
        die("%s: cannot write: %s", file->path, strerror(cause));
    }
    free(file->path);
    free(file->draft_path);
}

void write_text(const char *path, const char *text)
{
    struct output_file file = output_open(path, "");
    fputs(text, file.stream);
    output_commit(&file);
}

static void do_nothing(int number)
{
    (void)number;
}

/* With a handler, and not SIG_IGN, so that the programs which we start are left as they were. */
void survive_file_limit(void)
{
    sigaction(SIGXFSZ, &(struct sigaction){.sa_handler = do_nothing}, NULL);
}

uint64_t file_size_limit(void)
{
    struct rlimit limit;
    return getrlimit(RLIMIT_FSIZE, &limit) == 0 ? limit.rlim_cur : UINT64_MAX;
}
