/* Turns the text of a trace file into a trace. docs/traces.md describes the format. */
#ifndef DRIVER_READER_H
#define DRIVER_READER_H

#include <stdio.h>

#include "trace.h"

/*
 * Reads path, or standard input for "-". Returns NULL, or on failure "file:line: cause" for the
 * caller to free. Warnings are written to the stream given.
 */
char *trace_read(struct trace *trace, const char *path, FILE *warnings);

/* Whether the file starts the way that traces do. */
bool looks_like_trace(const char *path);

#endif
