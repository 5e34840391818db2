#include "collect.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "driver/support/output_file.h"
#include "driver/support/support.h"
#include "spool.h"

static const char EXTENSION[] = ".spool";

static int is_spool(const struct dirent *entry)
{
    const char *dot = strrchr(entry->d_name, '.');
    return dot && strcmp(dot, EXTENSION) == 0;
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

/* Completes a body into a trace. The header's last line is padded to fill its room. */
static FILE *complete_body(const char *path, const char *header, const struct spool *spool)
{
    const struct spool_state *state = &spool->states[spool->current];
    off_t end = SPOOL_HEADER_ROOM + (off_t)state->body_bytes;
    FILE *body = fopen(path, "r+b");
    if (!body || ftruncate(fileno(body), end) != 0 ||
        fprintf(body, "%-*s\n", SPOOL_HEADER_ROOM - 1, header) < 0 ||
        fseeko(body, end, SEEK_SET) != 0 ||
        fwrite(spool->text, 1, state->text_bytes, body) != state->text_bytes || fflush(body) != 0)
        die("%s: cannot complete the recording: %s", path, strerror(errno));
    return body;
}

static void move_body(FILE *body, const char *from, const char *to)
{
    static char buffer[1 << 17];
    struct stat status;
    if ((lstat(to, &status) != 0 || S_ISREG(status.st_mode)) && rename(from, to) == 0)
        return;
    struct output_file file = output_open(to, "");
    rewind(body);
    for (size_t count = 0; (count = fread(buffer, 1, sizeof buffer, body)) > 0;)
        fwrite(buffer, 1, count, file.stream);
    output_commit(&file);
}

static void write_trace(const char *path, const struct spool *spool, const char *folder,
                        const char *name)
{
    const struct spool_state *state = &spool->states[spool->current];
    char *header = new_string("1\n%" PRIu32 "\n%" PRIu32 "\n%" PRIu64, state->ids, state->requests,
                              state->peak_payload);
    if (state->body_bytes > 0) {
        char *from =
            new_string("%s/%.*s.body", folder, (int)(strlen(name) - strlen(EXTENSION)), name);
        FILE *body = complete_body(from, header, spool);
        move_body(body, from, path);
        fclose(body);
        free(from);
    } else {
        struct output_file file = output_open(path, "");
        fprintf(file.stream, "%s\n%.*s", header, (int)state->text_bytes, spool->text);
        output_commit(&file);
    }
    free(header);
    if (spool->error)
        fprintf(stderr, "record: %s ends early: %s\n", path, strerror(spool->error));
    else if (isatty(STDERR_FILENO))
        fprintf(stderr, "record: %s: %" PRIu32 " requests\n", path, state->requests);
}

static char *sibling_path(const char *output, int number, const struct spool *spool)
{
    char program[SPOOL_NAME_SIZE] = "";
    for (size_t i = 0; i + 1 < sizeof program && spool->program[i]; i++)
        program[i] = isalnum((unsigned char)spool->program[i]) ? spool->program[i] : '_';
    size_t length = strlen(output);
    if (length > 4 && strcmp(output + length - 4, ".rep") == 0)
        length -= 4;
    return new_string("%.*s.%d.%s.rep", (int)length, output, number, program);
}

static bool has_requests(struct spool *spool, const char *folder, const char *name)
{
    return read_spool(spool, folder, name) && spool->states[spool->current].requests > 0;
}

bool collect_traces(const char *folder, pid_t main_pid, const char *output)
{
    static struct spool spool;
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_spool, alphasort); /* their names sort by age */
    int chief = -1;
    for (int i = 0; i < count; i++)
        if (has_requests(&spool, folder, entries[i]->d_name) &&
            (chief < 0 || spool.pid == main_pid))
            chief = i;

    bool whole = count > 0;
    for (int i = 0, number = 1; i < count; i++) {
        if (has_requests(&spool, folder, entries[i]->d_name)) {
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
    else if (chief < 0)
        fputs(
            "record: no trace written: the program allocated nothing, or has a malloc of its own\n",
            stderr);
    return whole;
}

void remove_folder(const char *folder)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return;
    for (struct dirent *entry = readdir(listing); entry; entry = readdir(listing))
        unlinkat(dirfd(listing), entry->d_name, 0);
    closedir(listing);
    rmdir(folder);
}
