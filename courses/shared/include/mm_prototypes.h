/* The file's functions as it defines them itself, so that it can call them in any order. */
#ifndef MM_PROTOTYPES_H
#define MM_PROTOTYPES_H

#include <stdint.h>
#include <stdio.h>

#ifdef MM_PROTOTYPES
MM_PROTOTYPES
#endif

#endif
