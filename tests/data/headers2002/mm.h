/* The declarations of the 2002 edition's mm.h, and no more. */
#include <stdio.h>

int mm_init(void);
void *mm_malloc(size_t size);
void mm_free(void *payload);
void *mm_realloc(void *payload, size_t size);

typedef struct {
    char *teamname, *name1, *id1, *name2, *id2;
} team_t;
extern team_t team;
