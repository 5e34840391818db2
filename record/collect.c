#include "collect.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "driver/support/support.h"
#include "launch/support/files.h"
#include "launch/support/output_file.h"
#include "spool.h"

static const char EXTENSION[] = ".spool";

static int is_spool(const struct dirent *entry)
{
    return has_extension(entry->d_name, EXTENSION);
}

static bool read_spool(struct spool *spool, const char *folder, const char *name)
{
    char *path = new_string("%s/%s", folder, name);
    FILE *file = fopen(path, "rb");
    free(path);
    if (!file)
        return false;
    bool whole = fread(spool, sizeof *spool, 1, file) == 1;
    fclose(file);
    return whole && spool->current <= 1 &&
           spool->states[spool->current].text_bytes <= SPOOL_TEXT_SIZE;
}

static void copy_body(FILE *to, const char *path, uint64_t bytes)
{
    static char buffer[1 << 17];
    FILE *body = bytes > 0 ? fopen(path, "rb") : NULL;
    for (size_t count = 0; bytes > 0; bytes -= count) {
        count = body ? fread(buffer, 1, (size_t)smaller(bytes, sizeof buffer), body) : 0;
        if (count == 0)
            die("%s: the recording cannot be read back", path);
        fwrite(buffer, 1, count, to);
    }
    if (body)
        fclose(body);
}

static const char *describe_error(int error)
{
    return error == ENOSPC || error == EDQUOT ? "the temporary disk is full; TMPDIR names another"
                                              : strerror(error);
}

static void write_trace(const char *path, const struct spool *spool, const char *folder,
                        const char *name)
{
    const struct spool_state *state = &spool->states[spool->current];
    char *body = new_string("%s/%.*s.body", folder, (int)(strlen(name) - strlen(EXTENSION)), name);
    struct output_file file = output_open(path, "");
    fprintf(file.stream, "1\n%" PRIu32 "\n%" PRIu32 "\n%" PRIu64 "\n", state->ids, state->requests,
            state->peak_payload);
    copy_body(file.stream, body, state->body_bytes);
    remove(body); /* the next trace may need the room */
    fwrite(spool->text, 1, state->text_bytes, file.stream);
    output_commit(&file);
    free(body);
    if (spool->error)
        fprintf(stderr, "record: %s ends early: %s\n", path, describe_error(spool->error));
    else
        fprintf(stderr, "record: %s: %" PRIu32 " requests\n", path, state->requests);
}

static size_t stem_length(const char *output)
{
    size_t length = strlen(output);
    return length > 4 && strcmp(output + length - 4, ".rep") == 0 ? length - 4 : length;
}

/* Whether this is how sibling_path ends a name. */
static bool is_sibling_ending(const char *ending)
{
    int length = 0;
    sscanf(ending, ".%*[0-9].%*15[A-Za-z0-9_].rep%n", &length);
    return length > 0 && !ending[length];
}

static void remove_if_regular(int folder, const char *name)
{
    struct stat status;
    if (fstatat(folder, name, &status, AT_SYMLINK_NOFOLLOW) == 0 && S_ISREG(status.st_mode))
        unlinkat(folder, name, 0);
}

/* What an earlier run wrote under this name would pass for part of this one's result. */
static void remove_older_traces(const char *output)
{
    const char *name = base_name(output);
    char *folder = new_string("%.*s.", (int)(name - output), output);
    DIR *listing = opendir(folder);
    free(folder);
    remove_if_regular(AT_FDCWD, output);
    if (!listing)
        return;
    size_t length = stem_length(name);
    for (struct dirent *entry = readdir(listing); entry; entry = readdir(listing))
        if (strncmp(entry->d_name, name, length) == 0 && is_sibling_ending(entry->d_name + length))
            remove_if_regular(dirfd(listing), entry->d_name);
    closedir(listing);
}

static char *sibling_path(const char *output, int number, const struct spool *spool)
{
    char program[SPOOL_NAME_SIZE] = "";
    for (size_t i = 0; i + 1 < sizeof program && spool->program[i]; i++)
        program[i] = isalnum((unsigned char)spool->program[i]) ? spool->program[i] : '_';
    return new_string("%.*s.%d.%s.rep", (int)stem_length(output), output, number, program);
}

static bool has_requests(const struct spool *spool)
{
    return spool->states[spool->current].requests > 0;
}

bool collect_traces(const char *folder, pid_t main_pid, const char *output)
{
    static struct spool spool;
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_spool, alphasort); /* their names sort by age */
    remove_older_traces(output);
    int lost = 0; /* the processes that could not get room for a spool */
    int chief = -1;
    for (int i = 0; i < count; i++) {
        if (!read_spool(&spool, folder, entries[i]->d_name))
            lost++;
        else if (has_requests(&spool) && (chief < 0 || spool.pid == main_pid))
            chief = i;
    }
    if (lost > 0)
        fprintf(stderr, "record: %d of the processes could not be recorded: %s\n", lost,
                describe_error(ENOSPC));

    bool whole = count > 0 && lost == 0;
    for (int i = 0, number = 1; i < count; i++) {
        if (read_spool(&spool, folder, entries[i]->d_name) && has_requests(&spool)) {
            char *path =
                i == chief ? new_string("%s", output) : sibling_path(output, number++, &spool);
            write_trace(path, &spool, folder, entries[i]->d_name);
            whole &= spool.error == 0;
            free(path);
        }
        free(entries[i]);
    }
    free(entries);
    if (count <= 0)
        fputs("record: no trace written: the program did not load the recorder. It may be static, "
              "setuid, or built for another word size.\n",
              stderr);
    else if (chief < 0 && lost == 0)
        fputs(
            "record: no trace written: the program allocated nothing, or has a malloc of its own\n",
            stderr);
    return whole;
}
