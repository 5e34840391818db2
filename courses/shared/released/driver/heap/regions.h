#include "launch/heap/regions.h"
