#include "heap_info.h"
#include "mm_prototypes.h"
