typedef struct range_t {
    char *lo, *hi;
    struct range_t *next;
} range_t;

/* Some terms have this in place of the team. */
typedef struct {
    char *name, *id;
} student_t;

#include "mm_prototypes.h"
#include "mm_team.h"
