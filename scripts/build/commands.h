/* The builder's commands that have files of their own. */
#ifndef BUILDER_COMMANDS_H
#define BUILDER_COMMANDS_H

#include "launch/build/request.h"

/* A variant as one file, which needs only a course's mm.h and memlib.h. */
void write_single_file(struct build_request *request, const char *path);

void write_zip(void);

#endif
