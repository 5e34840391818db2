#include "output_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support.h"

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
