#include "turns.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "driver/support/support.h"

enum lock { LOCK_MACHINE, LOCK_QUEUE }; /* each is one byte of the file */

struct record {
    uint64_t key;
    double seconds; /* an offer, or the mean of those, negated */
};

static const char MARK[sizeof(struct record)] = "malloclab turns";
static int file = -1;

/* Where the file system has no locks, the drivers go on without them. */
static void set_lock(enum lock lock, short type)
{
    struct flock range = {.l_type = type, .l_start = (off_t)lock, .l_len = 1};
    while (file >= 0 && fcntl(file, F_SETLKW, &range) != 0 && errno == EINTR)
        continue;
}

void turns_join(const char *path)
{
    file = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    char mark[sizeof MARK] = "";
    ssize_t length = file < 0 ? -1 : pread(file, mark, sizeof mark, 0);
    if (length > 0 && memcmp(mark, MARK, (size_t)length) != 0)
        die("--turns would overwrite %s; name a new file", path);
    if (length < 0 || pwrite(file, MARK, sizeof MARK, 0) != sizeof MARK)
        die("%s: cannot write: %s", path, strerror(errno));
    turns_work();
}

bool takes_turns(void)
{
    return file >= 0;
}

void turns_rest(void)
{
    set_lock(LOCK_MACHINE, F_UNLCK);
}

void turns_work(void)
{
    set_lock(LOCK_MACHINE, F_RDLCK);
}

void turns_run_alone(void)
{
    set_lock(LOCK_QUEUE, F_RDLCK);
    turns_rest(); /* two that kept their share would wait for each other */
    set_lock(LOCK_MACHINE, F_WRLCK);
}

static uint64_t key_of(const struct trace *trace)
{
    uint64_t key = sizeof(void *);
    for (const struct request *it = trace->requests; it < trace->requests + trace->request_count;
         it++)
        key = (key ^ it->size ^ (uint64_t)it->block << 32 ^ (uint64_t)it->kind << 30) *
              0x100000001B3U;
    return key;
}

static void add_record(struct record record)
{
    (void)!pwrite(file, &record, sizeof record, lseek(file, 0, SEEK_END));
}

void turns_offer_libc(const struct trace *trace, double seconds)
{
    add_record((struct record){key_of(trace), seconds});
}

static double agree_on(uint64_t key)
{
    double logs = 0;
    double offers = 0;
    struct record record;
    for (off_t at = sizeof MARK; pread(file, &record, sizeof record, at) == sizeof record;
         at += (off_t)sizeof record) {
        if (record.key == key && record.seconds < 0)
            return -record.seconds;
        logs += record.key == key ? log(record.seconds) : 0;
        offers += record.key == key;
    }
    if (offers == 0)
        return 0;
    add_record((struct record){key, -exp(logs / offers)});
    return exp(logs / offers);
}

double turns_resume(const struct trace *trace)
{
    if (file < 0)
        return 0;
    set_lock(LOCK_QUEUE, F_WRLCK);
    double agreed = agree_on(key_of(trace));
    set_lock(LOCK_QUEUE, F_UNLCK);
    turns_work();
    return agreed;
}
