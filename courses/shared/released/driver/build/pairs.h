#include "launch/build/pairs.h"
