/* Writes a zip archive, uncompressed, of the files whose paths come on standard input. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "commands.h"
#include "driver/support/support.h"
#include "launch/support/files.h"

enum {
    LOCAL_MARK = 0x04034B50,
    DIRECTORY_MARK = 0x02014B50,
    END_MARK = 0x06054B50,
    VERSION = 10,
    MADE_ON_UNIX = 3 << 8, /* so that the permissions count */
    FIRST_DATE = 0x21,     /* 1980-01-01, so that the same files give the same archive */
};

struct member {
    char *path;
    uint32_t mode, crc, size, offset;
};

static uint64_t written;

static void put_bytes(const void *bytes, size_t count)
{
    written += count;
    if (written >= UINT32_MAX)
        die("the archive would be larger than 4 GiB");
    if (fwrite(bytes, 1, count, stdout) != count)
        die("cannot write the archive: %s", strerror(errno));
}

static void put_number(uint64_t number, size_t width)
{
    for (size_t i = 0; i < width; i++)
        put_bytes(&(unsigned char){(unsigned char)(number >> 8 * i)}, 1);
}

static uint32_t crc_of(const unsigned char *bytes, size_t count)
{
    uint32_t crc = UINT32_MAX;
    for (size_t i = 0; i < count; i++) {
        crc ^= bytes[i];
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320U : 0);
    }
    return ~crc;
}

/* What a member's two headers have in common. */
static void put_description(const struct member *member)
{
    put_number(VERSION, 2);
    put_number(0, 6); /* flags, method, time of day */
    put_number(FIRST_DATE, 2);
    put_number(member->crc, 4);
    put_number(member->size, 4);
    put_number(member->size, 4);
    put_number(strlen(member->path), 2);
    put_number(0, 2); /* no extra field */
}

static struct member put_member(const char *path)
{
    struct stat status;
    size_t size = 0;
    unsigned char *bytes = (unsigned char *)read_file(path, &size);
    if (!bytes || stat(path, &status) != 0 || size != (size_t)status.st_size)
        die("%s: cannot read it whole", path);

    struct member member = {new_string("%s", path), status.st_mode, crc_of(bytes, size),
                            (uint32_t)size, (uint32_t)written};
    put_number(LOCAL_MARK, 4);
    put_description(&member);
    put_bytes(path, strlen(path));
    put_bytes(bytes, size);
    free(bytes);
    return member;
}

static void put_directory(const struct member *members, size_t count)
{
    uint64_t start = written;
    for (const struct member *member = members; member < members + count; member++) {
        put_number(DIRECTORY_MARK, 4);
        put_number(MADE_ON_UNIX | VERSION, 2);
        put_description(member);
        put_number(0, 8); /* comment, disk, and attributes for other systems */
        put_number(member->mode, 2);
        put_number(member->offset, 4);
        put_bytes(member->path, strlen(member->path));
    }
    uint64_t size = written - start;
    put_number(END_MARK, 4);
    put_number(0, 4); /* one disk */
    put_number(count, 2);
    put_number(count, 2);
    put_number(size, 4);
    put_number(start, 4);
    put_number(0, 2); /* no comment */
}

void write_zip(void)
{
    struct member *members = new_array(UINT16_MAX, sizeof *members);
    size_t count = 0;
    char path[4096];
    while (fgets(path, sizeof path, stdin)) {
        if (count == UINT16_MAX)
            die("an archive holds no more than %d files", UINT16_MAX);
        path[strcspn(path, "\n")] = '\0';
        members[count++] = put_member(path);
    }
    put_directory(members, count);
    free(members);
}
