/* Runs in the watched driver, and plays the runs that have been ordered on the tape. */
#ifndef INSPECT_PLAYER_H
#define INSPECT_PLAYER_H

#include "tape.h"

void play_tape(const char *name);

#endif
