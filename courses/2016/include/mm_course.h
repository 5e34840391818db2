#include <stdbool.h>

#include "mm_prototypes.h"
