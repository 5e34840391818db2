/* The authors that a file names. */
#ifndef LAUNCH_TEAM_H
#define LAUNCH_TEAM_H

#include <stdbool.h>

enum { TEAM_NAME, FIRST_MEMBER, FIRST_ID, SECOND_MEMBER, SECOND_ID, TEAM_FIELDS };

struct team {
    char fields[TEAM_FIELDS][128];
};

/* False if the variable is not the usual five strings. Some courses have changed its layout. */
bool team_read(struct team *team, const void *variable);

#endif
