#include "mm_prototypes.h"
#include "mm_team.h"
