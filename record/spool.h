/*
 * How a recorded process hands its trace to the launcher, even if it is killed. Each has two files
 * in a shared folder: NAME.spool, mapped into the process, and NAME.body for the older lines.
 */
#ifndef RECORD_SPOOL_H
#define RECORD_SPOOL_H

#include <stdatomic.h>
#include <stdint.h>

enum {
    SPOOL_TEXT_SIZE = 128 * 1024,
    SPOOL_NAME_SIZE = 16,
};

struct spool_state {
    uint64_t peak_payload;
    uint64_t body_bytes;
    uint32_t text_bytes; /* these follow the body */
    uint32_t ids, requests;
    uint32_t unused;
};

struct spool {
    /* A request fills in the other state and then switches over, so the current one is whole. */
    struct spool_state states[2];
    atomic_uint current;
    int32_t pid;
    int32_t error; /* the errno that ended the recording early, or 0 */
    char program[SPOOL_NAME_SIZE];
    char text[SPOOL_TEXT_SIZE];
};

#endif
