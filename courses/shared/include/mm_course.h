/* What mm.h holds for a course's file, unless the course's folder has a header of this name. */
#include "mm_prototypes.h"
