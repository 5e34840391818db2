/* Stands in for the handout's header. */
#include <assert.h>
#include <stdlib.h>

#include "mm_prototypes.h"
