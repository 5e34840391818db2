#include "store.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "driver/support/files.h"
#include "driver/support/support.h"
#include "patterns.h"

enum { KEPT_SECONDS = 30 * 24 * 60 * 60 };

char *find_cache(void)
{
    char *usual = environment_or("XDG_CACHE_HOME", NULL)
                      ? path_in(environment_or("XDG_CACHE_HOME", ""), "malloclab")
                      : path_in(environment_or("HOME", "/dev/null"), ".cache/malloclab");
    char *cache = absolute_path(environment_or("MALLOCLAB_CACHE", usual));
    free(usual);
    if (make_folders(cache))
        return cache;
    free(cache);
    /* Programs are run from there, so a folder in a shared place must be the user's alone. */
    cache = new_string("%s/malloclab-cache-%ld", environment_or("TMPDIR", "/tmp"), (long)getuid());
    mkdir(cache, S_IRWXU);
    struct stat status;
    if (lstat(cache, &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == getuid() &&
        (status.st_mode & 0777) == S_IRWXU)
        return cache;
    free(cache);
    return NULL;
}

void claim_folder(const char *folder)
{
    make_folders(folder);
    int lock = open(path_in(folder, "lock"), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (lock < 0)
        die("%s: cannot write: %s", folder, strerror(errno));
    /* Where the file system has no locks, the build goes on without one. */
    fcntl(lock, F_SETLKW, &(struct flock){.l_type = F_WRLCK});
}

/* The cache may be a folder with other things in it. Earlier releases left a "stamp". */
void forget_old_products(const char *cache)
{
    struct words paths = list_folder(cache);
    for (size_t i = 0; i < paths.count; i++) {
        const char *path = paths.items[i];
        struct stat status;
        if (lstat(path, &status) == 0 && status.st_mtime < time(NULL) - KEPT_SECONDS &&
            match(base_name(path), "^([0-9a-f]{16}|[0-9]+-[0-9]+)(\\.run)?$").count > 0 &&
            (folder_holds(path, "lock") || folder_holds(path, "stamp") ||
             has_extension(path, ".run")))
            remove_tree(path);
    }
}
