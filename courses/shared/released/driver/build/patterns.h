#include "launch/build/patterns.h"
