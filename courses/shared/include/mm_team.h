/* The authors, as the handouts that descend from the self-study one want them. */
#ifndef MM_TEAM_H
#define MM_TEAM_H

typedef struct {
    char *teamname;
    char *name1, *id1;
    char *name2, *id2;
} team_t;
extern team_t team;

#endif
