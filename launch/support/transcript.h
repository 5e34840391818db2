/* Text that is printed into memory. */
#ifndef LAUNCH_TRANSCRIPT_H
#define LAUNCH_TRANSCRIPT_H

#include <stdio.h>

/* It must stay where it is while it is open. */
struct transcript {
    FILE *stream;
    char *text;
    size_t length;
};

/* Both die when memory runs out. The text is for the caller to free. */
FILE *transcript_open(struct transcript *transcript);
char *transcript_close(struct transcript *transcript);

#endif
