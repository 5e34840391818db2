#include "store.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "driver/support/support.h"
#include "launch/support/files.h"
#include "launch/support/output_file.h"
#include "manifest.h"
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
            match(base_name(path), "^([0-9a-f]{16}|[0-9]+-[0-9]+)(\\.run|\\.rep)?$").count > 0 &&
            (folder_holds(path, "lock") || folder_holds(path, "stamp") ||
             has_extension(path, ".run") || has_extension(path, ".rep")))
            remove_tree(path);
    }
}

/* For the caller to free. */
static char *seal_of(const char *path)
{
    return new_string("%016" PRIx64 "\n", digest_file(path));
}

void put_in_place(const char *draft, const char *path)
{
    write_text(new_string("%s.sum", path), seal_of(draft));
    if (rename(draft, path) != 0)
        die("%s: cannot write: %s", path, strerror(errno));
}

bool is_intact(const char *path)
{
    char *name = new_string("%s.sum", path);
    char *const seals[] = {read_file(name, NULL), seal_of(path)};
    bool matches = is_file(path) && seals[0] && same_text(seals[0], seals[1]);
    free(seals[0]);
    free(seals[1]);
    free(name);
    return matches;
}
