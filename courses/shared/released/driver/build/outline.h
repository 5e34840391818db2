#include "launch/build/outline.h"
