#include "manifest.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "driver/support/support.h"
#include "launch/support/files.h"
#include "launch/support/words.h"

static const char HEADING[] = "malloclab manifest 1\n";

enum { DIGEST_DIGITS = 16, LARGEST_READ = 256 << 10 };

/* A line that starts with a tab goes on with the value before it. */
char *manifest_text(const struct words *manifest)
{
    struct transcript text;
    fputs(HEADING, transcript_open(&text));
    for (size_t i = 0; i < manifest->count; i++) {
        for (const char *next = manifest->items[i]; *next; next++)
            fprintf(text.stream, *next == '\n' ? "%c\t" : "%c", *next);
        fputc('\n', text.stream);
    }
    return transcript_close(&text);
}

struct words manifest_parse(const char *text)
{
    struct words manifest = {0};
    if (!text || !starts_with(text, HEADING))
        return manifest;
    char *line = new_string("%s", text);
    int length = 0;
    for (const char *next = text + strlen(HEADING); *next; next++) {
        line[length++] = *next;
        if (*next == '\n' && next[1] == '\t') {
            next++;
        } else if (*next == '\n') {
            words_add(&manifest, "%.*s", length - 1, line);
            length = 0;
        }
    }
    free(line);
    return manifest;
}

static const char *value_at(const struct words *manifest, size_t index, const char *key)
{
    return words_value(&(struct words){manifest->items + index, 1}, key);
}

struct words manifest_values(const struct words *manifest, const char *key)
{
    struct words values = {0};
    for (size_t i = 0; i < manifest->count; i++)
        if (value_at(manifest, i, key))
            words_add(&values, "%s", value_at(manifest, i, key));
    return values;
}

void manifest_note(struct words *manifest, const char *key, const char *path)
{
    char *absolute = absolute_path(path);
    bool is_new = true;
    for (size_t i = 0; i < manifest->count; i++) {
        const char *noted = value_at(manifest, i, key);
        is_new &= !noted || !same_text(noted + DIGEST_DIGITS + 1, absolute);
    }
    if (is_new)
        words_add(manifest, "%s=%0*" PRIx64 " %s", key, DIGEST_DIGITS, digest_path(path), absolute);
    free(absolute);
}

const char *manifest_change(const struct words *manifest, const char *key, bool must_exist)
{
    for (size_t i = 0; i < manifest->count; i++) {
        const char *value = value_at(manifest, i, key);
        char *end = NULL;
        uint64_t noted = value ? strtoull(value, &end, 16) : 0;
        if (end && *end == ' ' && digest_path(end + 1) != noted &&
            (!must_exist || is_file(end + 1)))
            return end + 1;
    }
    return NULL;
}

/* Dates would not do: editors and copies set them as they please. */
static uint64_t digest_bytes(uint64_t digest, const char *bytes, size_t size)
{
    digest += size;
    for (size_t done = 0; done < size; done += sizeof digest) {
        uint64_t word = 0;
        if (size - done >= sizeof word)
            memcpy(&word, bytes + done, sizeof word);
        else
            memcpy(&word, bytes + done, size - done);
        digest = (digest ^ word) * 0x9E3779B97F4A7C15U;
        digest ^= digest >> 29;
    }
    return digest;
}

uint64_t digest_file(const char *path)
{
    size_t size = 0;
    char *bytes = read_file(path, &size);
    uint64_t digest = digest_bytes(1, bytes, size);
    free(bytes);
    return digest;
}

uint64_t digest_text(uint64_t digest, const char *text)
{
    return digest_bytes(digest, text, strlen(text) + 1);
}

uint64_t digest_path(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return 0;
    /* Only compilers are that large, and they change by being installed. */
    if (status.st_size > LARGEST_READ && S_ISREG(status.st_mode) && !has_extension(path, ".c") &&
        !has_extension(path, ".h"))
        return (uint64_t)status.st_mtime << 32 ^ (uint64_t)status.st_size;
    if (!S_ISDIR(status.st_mode))
        return digest_file(path);
    uint64_t digest = 1;
    struct words paths = list_folder(path);
    for (size_t i = 0; i < paths.count; i++)
        if (has_extension(paths.items[i], ".c") || has_extension(paths.items[i], ".h"))
            digest = digest_text(digest, base_name(paths.items[i]));
    words_free(&paths);
    return digest;
}
