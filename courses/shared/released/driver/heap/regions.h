#pragma once
#include "launch/heap/regions.h"

static inline size_t regions_size(void)
{
    return regions_holdings().size;
}
